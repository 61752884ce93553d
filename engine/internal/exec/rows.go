package exec

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// The operators that hold no rows.

func (p *Program) scan(node *plan.Node) operator {
	args, around, view := p.values(node.Exprs, nil), p.values(node.Around, nil), newView(node.Made, node.Output)
	return func(emit Sink) error {
		given, err := args.cells()
		if err != nil {
			return err
		}
		hints, _ := around.cells() // the filter above reports what is wrong with them
		return p.graphs.Scan(node, given, hints, func(b *batch.Batch) error { return p.pieces(view.of(b), emit) })
	}
}

func (p *Program) read(node *plan.Node) operator {
	wanted, view := make([]bool, len(node.Made)), newView(node.Made, node.Output)
	for _, at := range view.positions {
		wanted[at] = true
	}
	return func(emit Sink) error {
		var above error // which must come back as it is, and not as a fault of the file
		err := node.File.Scan(wanted, func(b *batch.Batch) error {
			above = p.pieces(view.of(b), emit)
			return above
		})
		return cmp.Or(above, problem.Place(node.Pos, err))
	}
}

// step is the work of an operator that takes each row on its own. Its result may have no rows.
type step func(*batch.Batch) (*batch.Batch, error)

// each applies a step. Where that fails it goes row by row, since a LIMIT may end before the bad one.
func each(input operator, apply step) operator {
	return func(emit Sink) error {
		var take Sink
		take = func(b *batch.Batch) error {
			result, err := apply(b)
			switch {
			case err == nil && result.Len > 0:
				return emit(result)
			case err == nil || b.Len == 1:
				return err
			}
			for row := range b.Len {
				if err := take(b.Slice(row, row+1)); err != nil {
					return err
				}
			}
			return err
		}
		return input(take)
	}
}

func (p *Program) compute(node *plan.Node) operator {
	if node.Inputs == nil {
		values := p.values(node.Exprs, nil)
		return func(emit Sink) error {
			row, err := values.of(oneEmptyRow)
			if err != nil {
				return err
			}
			return emit(row)
		}
	}
	layout := node.Inputs[0].Output
	values, view := p.values(node.Exprs, layout), newView(slices.Concat(layout, node.Made), node.Output)
	var wider batch.Batch
	return each(p.compile(node.Inputs[0]), func(b *batch.Batch) (*batch.Batch, error) {
		made, err := values.of(b)
		if err != nil {
			return nil, err
		}
		wider.Len, wider.Columns = b.Len, append(append(wider.Columns[:0], b.Columns...), made.Columns...)
		return view.of(&wider), nil
	})
}

func (p *Program) filter(node *plan.Node) operator {
	layout := node.Inputs[0].Output
	tests, view := p.tests(node.Exprs, layout), newView(layout, node.Output)
	var chosen batch.Batch
	return each(p.compile(node.Inputs[0]), func(b *batch.Batch) (*batch.Batch, error) {
		rows, err := tests.choose(b)
		return some(&chosen, view.of(b), rows), err
	})
}

// some returns the listed rows of b, which are in order and distinct. It uses spare unless they are all of them.
func some(spare, b *batch.Batch, rows []int32) *batch.Batch {
	if len(rows) == b.Len {
		return b
	}
	spare.Gather(b, rows)
	return spare
}

// errEnough stops the input of an operator that needs no more rows.
var errEnough = errors.New("no more rows are needed")

// until runs an operator until take says that it is done.
func until(run operator, take func(*batch.Batch) (done bool, err error)) error {
	stopped := false // by this call, and not by another above it
	err := run(func(b *batch.Batch) error {
		done, err := take(b)
		if stopped = done && err == nil; stopped {
			return errEnough
		}
		return err
	})
	if stopped {
		return nil
	}
	return err
}

func (p *Program) limit(node *plan.Node) operator {
	input, end := p.columns(node.Inputs[0], node.Output), node.Offset+node.Limit
	if node.Limit < 0 {
		end = math.MaxInt64
	}
	return func(emit Sink) error {
		var seen int64
		if node.Limit == 0 {
			return nil
		}
		return until(input, func(b *batch.Batch) (done bool, err error) {
			from, to := max(node.Offset-seen, 0), min(end-seen, int64(b.Len))
			if seen += int64(b.Len); to-from == int64(b.Len) {
				err = emit(b)
			} else if from < to {
				err = emit(b.Slice(int(from), int(to)))
			}
			return seen >= end, err
		})
	}
}

func (p *Program) union(node *plan.Node) operator {
	var inputs [2]operator
	for side := range inputs {
		var ids []int
		for _, id := range node.Output {
			ids = append(ids, node.Operands[side][slices.Index(node.Made, id)])
		}
		inputs[side] = p.columns(node.Inputs[side], ids)
	}
	return func(emit Sink) error {
		if err := inputs[0](emit); err != nil {
			return err
		}
		return inputs[1](emit)
	}
}
