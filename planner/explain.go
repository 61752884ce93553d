package planner

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
)

// Explain returns, for each question of a planned query, the summary that was
// chosen, those next in line, and why each other one lost.
func Explain(query *plan.Query, stream *plan.Stream) (columns []string, rows [][]any) {
	for _, ask := range query.Asks {
		item := ask.String()
		for place, c := range ask.Line {
			offer := c.Offers[ask.Topic]
			choice, why, guarantee := "chosen", offer.Promise, offer.Guarantee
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
				guarantee = max(guarantee, summary.Bounded)
				why = tierReasons[1]
			}
			rows = append(rows, []any{item, c.Label, choice, guarantee.String(), why})
		}
		for _, c := range stream.Candidates {
			if !slices.Contains(ask.Line, c) && c.Spec.Kind.Role != summary.Implicit {
				rows = append(rows, []any{item, c.Label, "not used", nil, excluded(query, ask.Topic, c, ask.Line)})
			}
		}
	}
	return []string{"item", "summary", "choice", "guarantee", "reason"}, rows
}
