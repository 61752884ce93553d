package exec

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// tally is one aggregate at work.
type tally struct {
	expr.Accumulator
	call *ast.Expr
	args *view
	seen index // under DISTINCT: the pairs of a group and a value
}

func (p *Program) aggregate(node *plan.Node) operator {
	layout, all := node.Inputs[0].Output, slices.Concat(node.Keys, node.Made)
	args := make([]*view, len(node.Exprs))
	input, keys, view := p.compile(node.Inputs[0]), newView(layout, node.Keys), newView(all, node.Output)
	for i, call := range node.Exprs {
		var ids []int
		for _, arg := range call.Args {
			ids = append(ids, arg.Index)
		}
		args[i] = newView(layout, ids)
	}
	order := sortKeys(node.Order, all)
	var groups []int32
	return func(emit Sink) error {
		held := account{Program: p, what: "grouping", pos: -1}
		defer held.release()
		var found index
		if node.Keys == nil {
			found.keys.Len = 1 // without GROUP BY there is one group, even of no rows
		}
		tallies := make([]tally, len(node.Exprs))
		for i, call := range node.Exprs {
			tallies[i] = tally{Accumulator: expr.NewAccumulator(call.Name), call: call, args: args[i]}
			tallies[i].Grow(found.keys.Len)
		}
		err := input(func(b *batch.Batch) error {
			if node.Keys == nil {
				groups = append(groups[:0], make([]int32, b.Len)...)
			} else {
				groups = found.group(groups[:0], keys.of(b))
			}
			bytes := found.groupBytes()
			for i := range tallies {
				t := &tallies[i]
				t.Grow(found.keys.Len)
				if err := t.add(groups, t.args.of(b)); err != nil {
					return problem.Place(t.call.Pos, err)
				}
				bytes += t.Bytes() + t.seen.groupBytes()
			}
			return held.hold(bytes)
		})
		if err != nil || found.keys.Len == 0 {
			return err
		}
		result := &found.keys
		for i := range tallies {
			column, err := tallies[i].Result()
			if err != nil {
				return problem.Place(tallies[i].call.Pos, err)
			}
			result.Columns = append(result.Columns, column)
		}
		if node.Unordered || result.Len == 1 {
			return p.pieces(view.of(result), emit)
		}
		rows, err := p.sorted(result, order)
		if err != nil {
			return err
		}
		return p.inOrder(view.of(result), rows, emit)
	}
}

func (t *tally) add(groups []int32, args *batch.Batch) error {
	if !t.call.Distinct {
		return t.Add(groups, args.Columns)
	}
	numbers := make([]int64, len(groups))
	for i, group := range groups {
		numbers[i] = int64(group)
	}
	rows := t.seen.fresh(nil, &batch.Batch{Len: args.Len, Columns: []batch.Column{{Kind: batch.Ints, Ints: numbers}, args.Columns[0]}})
	var fresh batch.Batch
	fresh.Gather(args, rows)
	for i, row := range rows {
		rows[i] = groups[row]
	}
	return t.Add(rows, fresh.Columns)
}

func (p *Program) distinct(node *plan.Node) operator {
	layout := node.Inputs[0].Output
	input, keys, view := p.compile(node.Inputs[0]), newView(layout, node.Keys), newView(layout, node.Output)
	var rows []int32
	var spare batch.Batch
	return func(emit Sink) error {
		held := account{Program: p, what: "search for distinct rows", pos: -1}
		defer held.release()
		var seen index
		return input(func(b *batch.Batch) error {
			rows = seen.fresh(rows[:0], keys.of(b))
			if err := held.hold(seen.groupBytes()); err != nil {
				return err
			}
			return p.pieces(some(&spare, view.of(b), rows), emit)
		})
	}
}

// set holds the distinct rows of an operator.
func (a *account) set(run operator) (*index, error) {
	found := &index{heads: make([]int32, 1)}
	var groups []int32
	return found, run(func(b *batch.Batch) error {
		groups = found.group(groups[:0], b)
		return a.hold(found.groupBytes())
	})
}

// intersect is also EXCEPT.
func (p *Program) intersect(node *plan.Node) operator {
	left, right := p.columns(node.Inputs[0], node.Operands[0]), p.columns(node.Inputs[1], node.Operands[1])
	view := newView(node.Made, node.Output)
	var rows []int32
	var spare batch.Batch
	return func(emit Sink) error {
		held := account{Program: p, what: "set operation", pos: node.Pos}
		defer held.release()
		others, err := held.set(right)
		if err != nil {
			return err
		}
		return left(func(b *batch.Batch) error {
			if err := others.checkTypes(b); err != nil {
				return problem.Place(node.Pos, err)
			}
			others.seek(b)
			rows = rows[:0]
			for row := range b.Len {
				if others.first(row) >= 0 == (node.Op == plan.Intersect) {
					rows = append(rows, int32(row))
				}
			}
			return p.pieces(some(&spare, view.of(b), rows), emit)
		})
	}
}
