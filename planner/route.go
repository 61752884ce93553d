package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// route settles the query's scope and lines up the summaries for each question.
func route(query *plan.Query, stream *plan.Stream) error {
	allowed := stream.Candidates
	using := query.Select.Using
	if using != nil {
		var err error
		if allowed, err = Match(*using, stream); err != nil {
			return err
		}
	}
	if err := settleScope(query, stream, allowed); err != nil {
		return err
	}
	for i := range query.Asks {
		ask := &query.Asks[i]
		for _, c := range stream.Candidates {
			if excluded(query, ask.Topic, c, allowed) == "" {
				ask.Line = append(ask.Line, c)
			}
		}
		slices.SortStableFunc(ask.Line, func(a, b *plan.Candidate) int {
			order, _ := compare(ask.Topic, a, b)
			return order
		})
		if ask.Line != nil {
			continue
		}
		if using != nil {
			return problem.Try(problem.At(ask.Pos, "%s does not answer %s", allowed[0].Label, ask.Name), "leave out USING")
		}
		return problem.Try(problem.At(ask.Pos, "no summary of %s answers %s", stream.Name, ask.Name), "%s", Remedy(*ask, stream))
	}
	return nil
}

func isWindow(c *plan.Candidate) bool { return c.Spec.Kind.Role == summary.Windowed }

func settleScope(query *plan.Query, stream *plan.Stream, allowed []*plan.Candidate) error {
	clause, using := query.Select.Window, query.Select.Using
	query.Windowed = clause != nil || using == nil && stream.WindowOnly || using != nil && isWindow(allowed[0])
	if !query.Windowed {
		return nil
	}
	pos := query.Select.Stream.Pos
	if clause != nil {
		pos, query.Span = clause.Pos, clause.Span
	}
	var windows []string
	sameSort := false
	for _, c := range allowed {
		if !isWindow(c) {
			continue
		}
		if query.Span.IsZero() {
			query.Span = c.Spec.Span
		}
		if covers(c.Spec.Span, query.Span) {
			return nil
		}
		windows, sameSort = append(windows, c.Label), sameSort || (c.Spec.Span.Count > 0) == (query.Span.Count > 0)
	}
	wanted := "WINDOW " + cmp.Or(query.Span, value.Span{Count: 10000}).String()
	remedy := declaring(stream, []string{wanted})
	switch {
	case windows == nil && using != nil:
		return problem.Try(problem.At(using.Pos, "%s knows the whole stream, not a window of it", allowed[0].Label), "leave out USING or WINDOW")
	case windows == nil:
		return problem.Try(problem.At(pos, "%s has no window", stream.Name), "%s", remedy)
	case sameSort:
		return problem.Try(problem.At(pos, "%s is longer than the declared %s", wanted, strings.Join(windows, " and ")), "ask for less, or %s", remedy)
	}
	return problem.Try(problem.At(pos, "%s cannot answer for %s: one counts insertions and the other time", strings.Join(windows, " or "), wanted), "%s", remedy)
}

func covers(declared, asked value.Span) bool {
	return asked.Count <= declared.Count && asked.Micros <= declared.Micros
}

// excluded says why c is not in line for a topic, or "" if it is.
func excluded(query *plan.Query, topic summary.Topic, c *plan.Candidate, allowed []*plan.Candidate) string {
	offer, offered := c.Offers[topic]
	switch {
	case !offered:
		return "it does not answer this"
	case query.Windowed && !isWindow(c):
		return "it knows the whole stream, and the question is about the window"
	case !query.Windowed && isWindow(c):
		return "it knows only the window, and the question is about the whole stream"
	case query.Windowed && !covers(c.Spec.Span, query.Span):
		return "it does not cover the window that was asked for"
	case c.Spec.Kind.Role == summary.Implicit && offer.Guarantee == summary.Exact:
		return "" // counting vertices goes with any USING
	case query.Select.Using != nil && !slices.Contains(allowed, c):
		return "USING names another summary"
	}
	return ""
}

// compare orders two summaries that both offer a topic, and says why the later one comes later.
func compare(topic summary.Topic, a, b *plan.Candidate) (order int, why string) {
	offerA, offerB := a.Offers[topic], b.Offers[topic]
	if tierA, tierB := tier(a, offerA), tier(b, offerB); tierA != tierB {
		return tierA - tierB, tierReasons[max(tierA, tierB)]
	}
	switch {
	case offerA.Guarantee != offerB.Guarantee:
		return int(offerA.Guarantee - offerB.Guarantee), "its guarantee is weaker"
	case offerA.Slack != offerB.Slack:
		return cmp.Compare(offerA.Slack, offerB.Slack), "its bounds are wider"
	case offerA.Cost != offerB.Cost:
		return offerA.Cost - offerB.Cost, "it costs more"
	}
	return 0, "it is no better, and was declared later"
}

var tierReasons = []string{
	1: "a deletion damaged it, and no reserve can rebuild it",
	2: "a sized reserve is the last resort",
	3: "it serves only when nothing holds all the edges",
	4: "it stands by until the exact graph no longer fits",
}

func tier(c *plan.Candidate, offer summary.Offer) int {
	switch {
	case c.Damaged:
		return 1
	case c.Standby:
		return 4
	case c.LastResort:
		return 2
	case c.Spec.Kind.Role == summary.Implicit && offer.Guarantee != summary.Exact:
		return 3
	}
	return 0
}
