package engine

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// A script or a service asks the same few questions over and over, of other vertices each time.
// So a stream keeps the last such queries that it was asked, ready to run.

// recentQueries is how many it keeps.
const recentQueries = 8

// prepareRecent is prepare for a query that runs at once, and only once.
func (r *run) prepareRecent(sel *ast.Select) (*prepared, error) {
	name, plain := onlyAsks(sel)
	e := r.lookup(name)
	if !plain || e == nil || len(r.damaged) > 0 {
		return r.prepare(sel)
	}
	at := slices.IndexFunc(e.recent, func(p *prepared) bool { return asksAlike(p.source, sel) })
	if at >= 0 && !e.recent[at].rerouted() {
		p := e.recent[at]
		if p.reuse(r, sel); name.Text != "" {
			r.current = e
		}
		return p, r.inPlace.planned(p)
	}
	if at >= 0 {
		e.recent = slices.Delete(e.recent, at, at+1)
	}
	p, err := r.prepare(sel)
	if err == nil && p.hasAskForEachItem() {
		p.rerouted()
		e.recent = append(e.recent[max(0, len(e.recent)+1-recentQueries):], p)
	}
	return p, err
}

// onlyAsks reports whether a query is nothing but a few different calls on written values, and names their stream.
func onlyAsks(sel *ast.Select) (from ast.Name, plain bool) {
	const fewItems = 16
	if len(sel.From) == 1 {
		source := &sel.From[0]
		if from = source.Stream; from.Text == "" || source.Table.Text != "" || source.Args != nil || source.Alias != "" {
			return from, false
		}
	}
	if len(sel.From) > 1 || len(sel.Items) > fewItems || sel.With != nil || sel.Distinct || sel.Scope != (ast.Scope{}) || sel.Where != nil ||
		sel.GroupBy != nil || sel.Having != nil || sel.OrderBy != nil || sel.Limit >= 0 || sel.Offset > 0 || sel.When != nil {
		return from, false
	}
	for i, item := range sel.Items {
		e := item.Expr
		if e.Kind != ast.Word && e.Kind != ast.Call || e.Distinct || e.Qualifier.Text != "" ||
			slices.ContainsFunc(e.Args, func(arg *ast.Expr) bool { return writtenName(arg) == "" }) ||
			slices.ContainsFunc(sel.Items[:i], func(other ast.Item) bool { return sameCall(other.Expr, e) }) {
			return from, false
		}
	}
	return from, true
}

func writtenName(arg *ast.Expr) (name string) {
	if arg.Kind == ast.Literal {
		name, _ = expr.NameOf(arg, arg.Value)
	}
	return name
}

func sameCall(a, b *ast.Expr) bool {
	return a.Name == b.Name && slices.EqualFunc(a.Args, b.Args, func(x, y *ast.Expr) bool { return writtenName(x) == writtenName(y) })
}

// asksAlike reports whether two queries that only ask differ in nothing but their arguments.
func asksAlike(a, b *ast.Select) bool {
	return slices.EqualFunc(a.Items, b.Items, func(x, y ast.Item) bool {
		return x.Name == y.Name && x.Aliased == y.Aliased && x.Expr.Name == y.Expr.Name && len(x.Expr.Args) == len(y.Expr.Args)
	})
}

// hasAskForEachItem reports whether the arguments of the items went nowhere but into their questions' vertices.
func (p *prepared) hasAskForEachItem() bool {
	return slices.EqualFunc(p.Asks, p.source.Items, func(ask plan.Ask, item ast.Item) bool {
		return ask.Name == item.Expr.Name && len(ask.Vertices) == len(item.Expr.Args)
	})
}

func (p *prepared) reuse(r *run, sel *ast.Select) {
	p.run, p.source = r, sel
	for i, item := range sel.Items {
		p.Asks[i].Pos = item.Expr.Pos
		for j, arg := range item.Expr.Args {
			p.Asks[i].Vertices[j] = plan.Vertex{Name: writtenName(arg), Pos: arg.Pos}
		}
	}
}
