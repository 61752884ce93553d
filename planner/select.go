// Package planner turns a query into a tree of operators, and routes each of its questions to
// the summaries that can answer it. It does no I/O. It serves the engine; programs use package engine.
package planner

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Select plans a query of a stream, or of all that its Catalog has. The stream is nil if there is none to ask.
func Select(sel *ast.Select, stream *plan.Stream) (query *plan.Query, err error) {
	defer func() {
		switch reason := recover().(type) {
		case nil:
		case refusal:
			query, err = nil, reason.err
		default:
			panic(reason)
		}
	}()
	p := &planner{catalog: oneStream{stream}}
	if stream != nil && stream.Catalog != nil {
		p.catalog = stream.Catalog
	}
	top := p.block(sel, nil, nil)
	query = &p.query
	query.Subquery, query.Headings = top.result, make([]string, len(top.items))
	for i, item := range top.items {
		query.Headings[i] = item.Name
		if e := item.bound; item.Aliased && e.Kind == ast.Answer && query.Params[e.Index].Facet == plan.Value {
			ask := &query.Asks[query.Params[e.Index].Ask]
			ask.Alias = cmp.Or(ask.Alias, item.Name)
		}
	}
	if query.Stream == nil && query.Asks != nil {
		query.Stream = query.Asks[0].Stream
	}
	if root := query.Root; root.Op != plan.Compute || root.Inputs != nil || p.nested {
		p.optimize(&query.Subquery, true)
	}
	return query, nil
}

// planner is what the blocks of one query share.
type planner struct {
	catalog plan.Catalog
	query   plan.Query
	scopes  []knownScope
	parts   int  // of expressions, with aliases written out
	nested  bool // it has a subquery
	done    map[*plan.Subquery]bool
}

// refusal is the panic that carries the first error up to Select.
type refusal struct{ err error }

func check(err error) {
	if err != nil {
		panic(refusal{err})
	}
}

func refuse(pos int, remedy, format string, args ...any) {
	check(problem.Try(problem.At(pos, format, args...), "%s", remedy))
}

// newColumn returns a new id.
func (p *planner) newColumn(name string, t value.Type) int {
	p.query.Catalog = append(p.query.Catalog, plan.Column{Name: name, Type: t})
	return len(p.query.Catalog) - 1
}

func columnOf(id, pos int) *ast.Expr { return &ast.Expr{Kind: ast.Column, Index: id, Pos: pos} }

// block is one SELECT, while it is planned.
type block struct {
	*planner
	sel   *ast.Select
	outer *block // the query whose current row it can read
	with  *common

	sources []*source
	columns []column  // those of *, which a word alone can name
	clauses ast.Scope // for what has no scope of its own
	scoped  bool      // something took clauses
	inline  ast.Scope // of the parentheses around what is being bound

	items  []item
	node   *plan.Node // the rows so far; nil is one empty row
	made   []made     // what has been computed from them
	result plan.Subquery
}

type item struct {
	ast.Item
	bound *ast.Expr
	parts int
}

type made struct {
	from *ast.Expr
	id   int
}

func (p *planner) block(sel *ast.Select, outer *block, with *common) *block {
	b := &block{planner: p, sel: sel, outer: outer, with: with, clauses: sel.Scope}
	for i := range sel.With {
		b.with = &common{Common: &sel.With[i], outer: outer, earlier: b.with}
	}
	b.from()
	b.selectList()
	b.where()
	last := b.lastClauses()
	b.group(last)
	b.finish(last)
	b.checkScopeWasUsed()
	return b
}

// lastClauses is what reads the rows after any grouping.
type lastClauses struct {
	items, keys  []*ast.Expr
	having, when *ast.Expr
}

func (b *block) lastClauses() *lastClauses {
	last := &lastClauses{items: make([]*ast.Expr, len(b.items)), having: b.bind(b.sel.Having, aliasFirst)}
	for i, item := range b.items {
		last.items[i] = item.bound
	}
	for _, order := range b.sel.OrderBy {
		last.keys = append(last.keys, b.key(order.Expr, "ORDER BY"))
	}
	last.when = b.bind(b.sel.When, aliasFirst)
	return last
}

// finish computes the items as late as it can, which is only for the rows that LIMIT leaves.
func (b *block) finish(last *lastClauses) {
	sel := b.sel
	if sel.Distinct {
		keys := b.compute(last.items)
		b.add(plan.Distinct, &plan.Details{Keys: keys})
	}
	if sel.OrderBy != nil {
		sort := &plan.Details{Limit: -1}
		for i, id := range b.compute(last.keys) {
			order := sel.OrderBy[i]
			sort.Order = append(sort.Order, plan.Order{Column: id, Descending: order.Descending, FlipNulls: order.FlipNulls, Pos: order.Expr.Pos})
		}
		if b.add(plan.Sort, sort); sel.Limit >= 0 {
			sort.Limit = sel.Limit + sel.Offset
		}
	}
	if sel.Limit >= 0 || sel.Offset > 0 {
		b.add(plan.Limit, &plan.Details{Limit: sel.Limit, Offset: sel.Offset})
	}
	b.filter(last.when.Conjuncts(nil))
	b.result.Columns = b.compute(last.items)
	if b.result.Root = b.rows(); b.outer != nil {
		b.result.Outer = b.result.Root.Outer()
	}
}

// rows returns the node that gives the rows so far.
func (b *block) rows() *plan.Node {
	if b.node == nil {
		b.node = &plan.Node{Op: plan.Compute}
	}
	return b.node
}

// add puts an operator that keeps the columns on top of the rows so far.
func (b *block) add(op plan.Op, details *plan.Details) { b.node = above(b.rows(), op, details) }

func above(input *plan.Node, op plan.Op, details *plan.Details) *plan.Node {
	return &plan.Node{Op: op, Inputs: []*plan.Node{input}, Output: slices.Clip(input.Output), Details: details}
}

func (b *block) filter(conditions []*ast.Expr) {
	if conditions != nil {
		b.node = filtered(b.rows(), conditions)
	}
}

func filtered(input *plan.Node, conditions []*ast.Expr) *plan.Node {
	if len(conditions) == 0 {
		return input
	}
	filter := above(input, plan.Filter, nil)
	filter.Exprs = conditions
	return filter
}

// fewMade bounds the search for an expression that was computed before.
const fewMade = 256

// compute returns a column for each expression, and adds those that the rows lack.
func (b *block) compute(exprs []*ast.Expr) []int {
	ids := make([]int, len(exprs))
	var node *plan.Node
	for i, e := range exprs {
		if e.Kind == ast.Column && b.node != nil && slices.Contains(b.node.Output, e.Index) {
			ids[i] = e.Index
			continue
		}
		if at := slices.IndexFunc(b.made, func(m made) bool { return ast.Same(m.from, e) }); at >= 0 {
			ids[i] = b.made[at].id
			continue
		}
		if node == nil && b.node == nil {
			node = &plan.Node{Op: plan.Compute}
		} else if node == nil {
			node = above(b.node, plan.Compute, nil)
		}
		ids[i] = b.newColumn("", b.typeOf(e))
		node.Exprs, node.Made = append(node.Exprs, e), append(node.Made, ids[i])
		if b.node != nil && len(b.made) < fewMade {
			b.made = append(b.made, made{e, ids[i]})
		}
	}
	if node != nil && node.Inputs == nil {
		b.node, node.Output = node, node.Made
	} else if node != nil {
		b.node, node.Output = node, append(node.Output, node.Made...)
	}
	return ids
}

func (p *planner) typeOf(e *ast.Expr) value.Type {
	return expr.TypeOf(e, func(leaf *ast.Expr) value.Type {
		switch {
		case leaf.Kind == ast.Column:
			return p.query.Catalog[leaf.Index].Type
		case leaf.Kind == ast.Answer:
			return p.answerType(p.query.Params[leaf.Index])
		case leaf.Kind != ast.Subquery:
			return value.AnyType
		case leaf.Name == "value":
			return p.query.Catalog[leaf.Value.(*plan.Subquery).Columns[0]].Type
		}
		return value.BoolType
	})
}
