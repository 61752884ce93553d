package planner

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// relax lets tables and groups skip the sorting that nothing above them needs.
func (p *planner) relax(node *plan.Node, ordered bool) {
	switch node.Op {
	case plan.Scan:
		node.Unordered = !ordered
	case plan.Aggregate:
		node.Unordered = !ordered
		ordered = slices.ContainsFunc(node.Exprs, func(call *ast.Expr) bool { return call.Name == "string_agg" })
	case plan.Limit:
		ordered = true
	case plan.Sort:
		// A stable sort of ordered rows is one sort, with the keys of their order last.
		natural := p.naturalOrder(node.Inputs[0])
		for _, id := range natural {
			if !slices.ContainsFunc(node.Order, func(o plan.Order) bool { return o.Column == id }) {
				node.Order = append(node.Order, plan.Order{Column: id, Pos: node.Order[0].Pos})
			}
		}
		ordered = natural == nil
		p.noteLargest(node)
	case plan.Distinct:
		// Which of equal rows is first shows only in their other columns, which a sort may read.
		ordered = ordered || node.Inputs[0].Op == plan.Compute
	case plan.Join, plan.Intersect, plan.Except:
		pairs := node.Op == plan.Join && (node.Kind == plan.Inner || node.Kind == plan.Left)
		// No order is promised for pairs, and putting millions of rows in that of their names costs more than the join.
		const millions = 1 << 20
		ordered = ordered && !(pairs && size(node.Inputs[0]) > millions)
		p.relax(node.Inputs[0], ordered)
		p.relax(node.Inputs[1], ordered && pairs && !p.unique(node.Inputs[1], node.Match))
		return
	}
	for _, input := range node.Inputs {
		p.relax(input, ordered)
	}
}

// noteLargest tells g.components if a sort wants only its largest rows.
func (p *planner) noteLargest(sort *plan.Node) {
	scan, first := sort.Inputs[0], sort.Order[0]
	if scan.Op == plan.Scan && p.query.Asks[scan.Ask].Topic == summary.ComponentsTable && first.Column == scan.Made[1] && first.Descending {
		scan.Largest = int(min(max(sort.Limit, 0), math.MaxInt32))
	}
}

// naturalOrder returns the columns by which the rows of node come sorted, and which tell them apart.
func (p *planner) naturalOrder(node *plan.Node) []int {
	switch node.Op {
	case plan.Aggregate:
		// Other keys can tie, as the fields 0.5 and 0.50 do.
		if all(node.Keys, func(id int) bool { t := p.query.Catalog[id].Type; return t == value.VertexType || t == value.IntType }) {
			return node.Keys
		}
	case plan.Scan:
		table := p.query.Asks[node.Ask].Table
		switch {
		case table.Arguments != summary.NoArguments || p.query.Catalog[node.Made[0]].Type != value.VertexType:
		case table.Columns[0] == "src":
			return node.Made[:2]
		default:
			return node.Made[:1]
		}
	case plan.Filter, plan.Compute:
		if node.Inputs != nil {
			return p.naturalOrder(node.Inputs[0])
		}
	}
	return nil
}

// unique reports whether no two rows of node are alike in the held sides of the matches.
func (p *planner) unique(node *plan.Node, matches []plan.Match) bool {
	natural := p.naturalOrder(node)
	return natural != nil && all(natural, func(id int) bool {
		return slices.ContainsFunc(matches, func(m plan.Match) bool { return m.Held.Kind == ast.Column && m.Held.Index == id })
	})
}

// prune makes each node give only the wanted columns, and compute no others.
func prune(node *plan.Node, wanted []int) {
	var needed []int
	switch node.Op {
	case plan.Compute, plan.Aggregate:
		var exprs []*ast.Expr
		var ids []int
		for i, id := range node.Made {
			if slices.Contains(wanted, id) {
				exprs, ids = append(exprs, node.Exprs[i]), append(ids, id)
			}
		}
		node.Exprs, node.Made = exprs, ids
	case plan.Union, plan.Intersect, plan.Except:
		needed = slices.Concat(node.Operands[0], node.Operands[1])
	}
	for e := range node.Expressions {
		needed = plan.Reads(needed, e)
	}
	if node.Details != nil {
		needed = append(needed, node.Keys...)
		for _, order := range node.Order {
			needed = append(needed, order.Column)
		}
		if node.Lateral {
			needed = append(needed, node.Inputs[1].Outer()...)
		}
	}
	needed = append(needed, wanted...)
	var available []int
	for _, input := range node.Inputs {
		prune(input, needed)
		available = append(available, input.Output...)
	}
	node.Output = slices.DeleteFunc(union(available, node.Made), func(id int) bool { return !slices.Contains(wanted, id) })
}
