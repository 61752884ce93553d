package planner

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

func (p *planner) pushIntoJoin(join *plan.Node, conditions []*ast.Expr, repeated bool) *plan.Node {
	if join.Kind == plan.Inner && !join.Lateral {
		tables, on := flatten(join, nil, nil)
		return p.order(tables, append(on, conditions...), join.Pos, repeated)
	}
	left, right := join.Inputs[0], join.Inputs[1]
	before, after := split(conditions, func(e *ast.Expr) bool { return !reads(e, right.Output) })
	if join.Inputs[0] = p.push(left, before, repeated); join.Lateral {
		return filtered(join, after)
	}
	own, between := split(join.Exprs, func(e *ast.Expr) bool { return !reads(e, left.Output) })
	join.Match, join.Exprs = p.matches(between, right.Output)
	join.Inputs[1] = p.held(right, own, repeated)
	return filtered(join, after)
}

// held is push for the second input of a join, which the join itself keeps from one run to the next.
func (p *planner) held(node *plan.Node, conditions []*ast.Expr, repeated bool) *plan.Node {
	return p.push(node, conditions, repeated && len(filtered(node, conditions).Outer()) > 0)
}

// flatten appends the tables and the conditions of a run of inner joins.
func flatten(node *plan.Node, tables []*plan.Node, conditions []*ast.Expr) ([]*plan.Node, []*ast.Expr) {
	if node.Op != plan.Join || node.Kind != plan.Inner || node.Lateral {
		return append(tables, node), conditions
	}
	tables, conditions = flatten(node.Inputs[0], tables, conditions)
	return append(tables, node.Inputs[1]), append(conditions, node.Exprs...)
}

// order joins tables one after another: first the one that streams, and then, while there
// is any, one that an equality links to those before it.
func (p *planner) order(tables []*plan.Node, conditions []*ast.Expr, pos int, repeated bool) *plan.Node {
	var waiting []int // the columns of the tables that are not joined yet
	for _, table := range tables {
		waiting = append(waiting, table.Output...)
	}
	var node *plan.Node
	for next := streamed(tables); len(tables) > 0; next = p.linked(tables, conditions, waiting) {
		table := tables[next]
		tables = slices.Delete(tables, next, next+1)
		waiting = slices.DeleteFunc(waiting, func(id int) bool { return slices.Contains(table.Output, id) })
		var ready []*ast.Expr
		ready, conditions = split(conditions, func(e *ast.Expr) bool { return !reads(e, waiting) })
		if node == nil {
			node = p.push(table, ready, repeated)
			continue
		}
		own, between := split(ready, func(e *ast.Expr) bool { return !reads(e, node.Output) })
		matches, rest := p.matches(between, table.Output)
		node = joined(plan.Inner, node, p.held(table, own, repeated), pos)
		node.Match, node.Exprs = matches, rest
	}
	return node
}

// streamed chooses the table that is not held in memory: the first, unless another is far larger.
func streamed(tables []*plan.Node) (best int) {
	const manyRows = 100_000
	for i, table := range tables {
		if rows := size(table); rows > manyRows && rows > 2*size(tables[best]) {
			best = i
		}
	}
	return best
}

func (p *planner) linked(tables []*plan.Node, conditions []*ast.Expr, waiting []int) int {
	return max(0, slices.IndexFunc(tables, func(table *plan.Node) bool {
		matches, _ := p.matches(conditions, table.Output)
		return slices.ContainsFunc(matches, func(m plan.Match) bool { return !reads(m.Sought, waiting) })
	}))
}

// size guesses how many rows a node gives.
func size(node *plan.Node) (rows int64) {
	switch {
	case node.Op == plan.Scan || node.Op == plan.Read || node.Op == plan.Use:
		return node.Rows
	case node.Op == plan.Aggregate && node.Keys == nil:
		return 1
	case node.Op == plan.Limit && node.Limit >= 0:
		return min(node.Limit, size(node.Inputs[0]))
	case node.Op == plan.Union:
		return min(size(node.Inputs[0])+size(node.Inputs[1]), math.MaxInt64/4)
	case node.Inputs == nil:
		return 1
	}
	return size(node.Inputs[0])
}
