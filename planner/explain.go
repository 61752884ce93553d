package planner

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
)

// Explain returns, for each question of a planned query, the summary that was
// chosen, those next in line, and why each other one lost. A query of tables
// then has a row for each operator, whose choice is "step". Each question knows its own stream.
func Explain(query *plan.Query, _ *plan.Stream) (columns []string, rows [][]any) {
	for _, ask := range query.Asks {
		item := ask.String()
		for place, c := range ask.Line {
			offer := c.Offers[ask.Topic]
			choice, why, guarantee := "chosen", offer.Promise, guaranteeOf(c, ask.Topic)
			if place > 0 {
				choice = "next in line"
				_, why = compare(ask.Topic, ask.Line[0], c)
			} else if c.LastResort {
				why = "no declared summary answers this"
			}
			if offer.Partial && place == 0 && len(ask.Line) > 1 {
				why += "; what it cannot settle goes to the next in line"
			}
			if c.Damaged {
				why = tierReasons[1]
			}
			rows = append(rows, []any{item, c.Label, choice, guarantee.String(), why})
		}
		for _, c := range ask.Stream.Candidates {
			if !slices.Contains(ask.Line, c) && c.Spec.Kind.Role != summary.Implicit {
				rows = append(rows, []any{item, c.Label, "not used", nil, excluded(ask.Scope, ask.Topic, c)})
			}
		}
	}
	t := tree{query: query, rows: rows, shown: map[*plan.Subquery]bool{}}
	if readsTables(query.Root) {
		for i, id := range query.Columns {
			query.Catalog[id].Name = cmp.Or(query.Catalog[id].Name, query.Headings[i])
		}
		t.node(query.Root, 0)
	}
	return []string{"item", "summary", "choice", "guarantee", "reason"}, t.rows
}

func guaranteeOf(c *plan.Candidate, topic summary.Topic) summary.Guarantee {
	if c.Damaged {
		return max(c.Offers[topic].Guarantee, summary.Bounded)
	}
	return c.Offers[topic].Guarantee
}

func readsTables(node *plan.Node) bool {
	for e := range node.Expressions {
		if e.Any(func(x *ast.Expr) bool { return x.Kind == ast.Subquery }) {
			return true
		}
	}
	return node.Op != plan.Compute && len(node.Inputs) != 1 || slices.ContainsFunc(node.Inputs, readsTables)
}
