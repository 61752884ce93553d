package planner

import (
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/value"
)

// Explain returns, for each question of a planned query, the summary that was
// chosen, those next in line, and why each other one lost.
func Explain(query *plan.Query, stream *plan.Stream) (columns []string, rows [][]any) {
	for _, ask := range query.Asks {
		item := spell(ask, stream)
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

// spell writes a question as it could be typed.
func spell(ask plan.Ask, stream *plan.Stream) string {
	var args []string
	for _, v := range ask.Vertices {
		if value.IsWholeNumber(v.Name) {
			args = append(args, v.Name)
		} else {
			args = append(args, value.Quote(v.Name))
		}
	}
	switch {
	case ask.Topic[0] == '.':
		return stream.Name + string(ask.Topic)
	case ask.K > 0:
		return ask.Name + "(" + strconv.Itoa(ask.K) + ")"
	case args != nil:
		return ask.Name + "(" + strings.Join(args, ", ") + ")"
	}
	return ask.Name
}
