package planner

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// grouping rewrites expressions so that they read a group's keys and aggregates, not its rows.
type grouping struct {
	*block
	rows  []int // the columns before grouping
	keys  []made
	calls []made
}

// group adds GROUP BY, the aggregates and HAVING, if the query has any, and rewrites last to read their result.
func (b *block) group(last *lastClauses) {
	aggregates := func(e *ast.Expr) bool { return e != nil && e.Any(expr.IsAggregate) }
	if b.sel.GroupBy == nil && !slices.ContainsFunc(last.items, aggregates) && !slices.ContainsFunc(last.keys, aggregates) && !aggregates(last.having) {
		if last.having != nil {
			refuse(b.sel.Having.Pos, "use WHERE to choose rows", "HAVING needs GROUP BY or an aggregate")
		}
		b.forEachRow(last.when, "WHEN")
		return
	}
	var keys []*ast.Expr
	for _, written := range b.sel.GroupBy {
		keys = append(keys, b.forEachRow(b.key(written, "GROUP BY"), "GROUP BY"))
	}
	g := grouping{block: b, rows: b.rows().Output}
	details := &plan.Details{}
	for i, id := range b.compute(keys) {
		if g.keys = append(g.keys, made{keys[i], id}); !slices.Contains(details.Keys, id) {
			details.Keys = append(details.Keys, id)
			details.Order = append(details.Order, plan.Order{Column: id, Pos: b.sel.GroupBy[i].Pos})
		}
	}
	last.having = g.lift(last.having)
	for _, list := range [][]*ast.Expr{last.items, last.keys} {
		for i, e := range list {
			list[i] = g.lift(e)
		}
	}
	last.when = g.lift(last.when)
	node := g.aggregate(details)
	b.node, b.made = node, nil
	b.filter(last.having.Conjuncts(nil))
}

func (g *grouping) lift(e *ast.Expr) *ast.Expr {
	if e == nil || e.Kind == ast.Literal {
		return e
	}
	for _, known := range [][]made{g.keys, g.calls} {
		if at := slices.IndexFunc(known, func(m made) bool { return ast.Same(m.from, e) }); at >= 0 {
			return columnOf(known[at].id, e.Pos)
		}
	}
	if expr.IsAggregate(e) {
		id := g.newColumn("", g.typeOf(e))
		g.calls = append(g.calls, made{e, id})
		return columnOf(id, e.Pos)
	}
	if e.Kind == ast.Column && slices.Contains(g.rows, e.Index) {
		name := g.query.Catalog[e.Index].Name
		refuse(e.Pos, "add it to GROUP BY, or use an aggregate such as min("+name+")", "%s has no single value in a group of rows", name)
	}
	lifted := *e
	lifted.Args = make([]*ast.Expr, len(e.Args))
	for i, arg := range e.Args {
		lifted.Args[i] = g.lift(arg)
	}
	return &lifted
}

// aggregate first computes the arguments of the calls.
func (g *grouping) aggregate(details *plan.Details) *plan.Node {
	node := &plan.Node{Op: plan.Aggregate, Details: details}
	var all []*ast.Expr
	for _, call := range g.calls {
		args, err := expr.AggregateArguments(call.from)
		check(err)
		for _, arg := range args {
			all = append(all, g.forEachRow(arg, "another aggregate"))
		}
		over := *call.from
		over.Args = slices.Clone(args)
		node.Exprs, node.Made = append(node.Exprs, &over), append(node.Made, call.id)
	}
	ids := g.compute(all)
	for _, call := range node.Exprs {
		for i, arg := range call.Args {
			call.Args[i], ids = columnOf(ids[0], arg.Pos), ids[1:]
		}
	}
	node.Inputs, node.Output = []*plan.Node{g.node}, slices.Concat(details.Keys, node.Made)
	return node
}
