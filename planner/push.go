package planner

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// optimize rewrites a query, and those inside it. One that reads an outer row is repeated for each.
func (p *planner) optimize(query *plan.Subquery, ordered bool) {
	if p.done[query] {
		return
	}
	if p.done == nil {
		p.done = map[*plan.Subquery]bool{}
	}
	p.done[query] = true
	query.Root = p.push(query.Root, nil, len(query.Outer) > 0)
	p.relax(query.Root, ordered)
	prune(query.Root, query.Columns)
	p.optimizeInside(query.Root)
}

func (p *planner) optimizeInside(node *plan.Node) {
	for e := range node.Expressions {
		e.Any(func(x *ast.Expr) bool {
			if sub, ok := x.Value.(*plan.Subquery); ok {
				p.optimize(sub, false)
			}
			return false
		})
	}
	if node.Op == plan.Use {
		p.optimize(&node.Common.Subquery, true)
	}
	for _, input := range node.Inputs {
		p.optimizeInside(input)
	}
}

// reads reports whether e reads any of the columns.
func reads(e *ast.Expr, ids []int) bool {
	return e.Any(func(x *ast.Expr) bool { return x.Kind == ast.Column && slices.Contains(ids, x.Index) })
}

// readsOnly reports whether e reads no other columns.
func readsOnly(e *ast.Expr, ids []int) bool {
	return !e.Any(func(x *ast.Expr) bool { return x.Kind == ast.Column && !slices.Contains(ids, x.Index) })
}

// split parts the conditions, and keeps their order.
func split(conditions []*ast.Expr, holds func(*ast.Expr) bool) (these, others []*ast.Expr) {
	for _, e := range conditions {
		if holds(e) {
			these = append(these, e)
		} else {
			others = append(others, e)
		}
	}
	return these, others
}

// push returns the rows of node that meet the conditions, each of which it tests as early as it can.
func (p *planner) push(node *plan.Node, conditions []*ast.Expr, repeated bool) *plan.Node {
	if repeated && (node.Op != plan.Compute || node.Inputs != nil) && len(node.Outer()) == 0 {
		return p.lookup(node, conditions)
	}
	var below []*ast.Expr
	switch node.Op {
	case plan.Filter:
		return p.push(node.Inputs[0], slices.Concat(node.Exprs, conditions), repeated)
	case plan.Join:
		return p.pushIntoJoin(node, conditions, repeated)
	case plan.Use:
		if node.Common.Uses == 1 {
			return p.push(node.Common.Root, conditions, repeated)
		}
	case plan.Scan:
		if node.Around = p.around(node, conditions); node.Around != nil {
			node.Rows = 1
		}
	case plan.Compute, plan.Aggregate:
		if node.Inputs != nil && (node.Op == plan.Compute || node.Keys != nil) {
			below, conditions = split(conditions, func(e *ast.Expr) bool { return !reads(e, node.Made) })
		}
	case plan.Sort, plan.Distinct:
		below, conditions = conditions, nil
	}
	for i, input := range node.Inputs {
		node.Inputs[i] = p.push(input, below, repeated)
	}
	return filtered(node, conditions)
}

// lookup keeps the rows of a part of a repeated query that is the same each time.
func (p *planner) lookup(node *plan.Node, conditions []*ast.Expr) *plan.Node {
	own := node.Output
	fixed, varying := split(conditions, func(e *ast.Expr) bool { return readsOnly(e, own) })
	lookup := above(p.push(node, fixed, false), plan.Lookup, &plan.Details{})
	lookup.Match, varying = p.matches(varying, own)
	return filtered(lookup, varying)
}

// matches takes out the conditions that a hash table of the held columns can test.
func (p *planner) matches(conditions []*ast.Expr, held []int) (matches []plan.Match, rest []*ast.Expr) {
	_, rest = split(conditions, func(e *ast.Expr) bool {
		for i := 0; i < 2 && e.Is("="); i++ {
			x, y := e.Args[i], e.Args[1-i]
			if reads(x, held) && readsOnly(x, held) && !reads(y, held) && plan.Reads(nil, y) != nil && hashAlike(p.typeOf(x), p.typeOf(y)) {
				matches = append(matches, plan.Match{Held: x, Sought: y})
				return true
			}
		}
		return false
	})
	return matches, rest
}

// hashAlike reports whether equal values of two types have one hash. A date does not have that of its time.
func hashAlike(a, b value.Type) bool {
	return a == b || a != value.TimeType && b != value.TimeType && a != value.BoolType && b != value.BoolType
}
