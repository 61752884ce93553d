package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// newScope settles which part of a stream is asked, and which summaries may answer.
func newScope(stream *plan.Stream, clauses ast.Scope, pos int) (scope *plan.Scope, err error) {
	scope = &plan.Scope{Stream: stream, Using: clauses.Using, Allowed: stream.Candidates}
	if clauses.Threshold != nil {
		scope.Threshold = summary.Threshold{Set: true, Weight: clauses.Threshold.Weight}
	}
	if scope.Using != nil {
		if scope.Allowed, err = Match(*scope.Using, stream); err != nil {
			return nil, err
		}
	}
	return scope, settleWindow(scope, clauses.Window, pos)
}

// route lines up the summaries for a question.
func route(ask *plan.Ask) error {
	for _, c := range ask.Stream.Candidates {
		if excluded(ask.Scope, ask.Topic, c) == "" {
			ask.Line = append(ask.Line, c)
		}
	}
	slices.SortStableFunc(ask.Line, func(a, b *plan.Candidate) int {
		order, _ := compare(ask.Topic, a, b)
		return order
	})
	if ask.Line != nil {
		return nil
	}
	what := ask.Name
	if ask.Threshold.Set {
		what += " at a threshold"
	}
	if ask.Using != nil {
		return problem.Try(problem.At(ask.Pos, "%s does not answer %s", ask.Allowed[0].Label, what), "leave out USING")
	}
	return problem.Try(problem.At(ask.Pos, "no summary of %s answers %s", ask.Stream.Name, what), "%s", Remedy(*ask, ask.Stream))
}

func isWindow(c *plan.Candidate) bool { return c.Spec.Kind.Role == summary.Windowed }

func settleWindow(scope *plan.Scope, clause *ast.Window, pos int) error {
	stream, allowed, using := scope.Stream, scope.Allowed, scope.Using
	scope.Windowed = clause != nil || using == nil && stream.WindowOnly || using != nil && isWindow(allowed[0])
	if !scope.Windowed {
		return nil
	}
	if clause != nil {
		pos, scope.Span = clause.Pos, clause.Span
	}
	var windows []string
	sameSort := false
	for _, c := range allowed {
		if !isWindow(c) {
			continue
		}
		if scope.Span.IsZero() {
			scope.Span = c.Spec.Span
		}
		if covers(c.Spec.Span, scope.Span) {
			return nil
		}
		windows, sameSort = append(windows, c.Label), sameSort || (c.Spec.Span.Count > 0) == (scope.Span.Count > 0)
	}
	wanted := "WINDOW " + cmp.Or(scope.Span, value.Span{Count: 10000}).String()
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
func excluded(scope *plan.Scope, topic summary.Topic, c *plan.Candidate) string {
	offer, offered := c.Offers[topic]
	switch {
	case !offered:
		return "it does not answer this"
	case scope.Windowed && !isWindow(c):
		return "it knows the whole stream, and the question is about the window"
	case !scope.Windowed && isWindow(c):
		return "it knows only the window, and the question is about the whole stream"
	case scope.Windowed && !covers(c.Spec.Span, scope.Span):
		return "it does not cover the window that was asked for"
	case scope.Threshold.Set && !offer.Weighted:
		return "it does not know the weights that THRESHOLD needs"
	case c.Spec.Kind.Role == summary.Implicit && offer.Guarantee == summary.Exact:
		return "" // counting vertices goes with any USING
	case scope.Using != nil && !slices.Contains(scope.Allowed, c):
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
