package window

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

const damageWarning = "an edge that the window kept was deleted; the damage ends when that edge leaves the window, and a larger exact= avoids it"

// isSpanning reports whether the forests settle a topic, whatever k is.
func isSpanning(topic summary.Topic) bool {
	return topic == summary.Vertices || topic == summary.Bipartite || topic == summary.ForestTable ||
		slices.Contains(summary.ComponentTopics, topic)
}

// isSmallCut reports whether the forests settle a topic if k is large enough.
func isSmallCut(topic summary.Topic) bool {
	return topic == summary.KConnected || topic == summary.MinCut || topic == summary.MinCutTable || topic == summary.BridgesTable
}

func isMatching(topic summary.Topic) bool {
	return topic == summary.Matching || topic == summary.MatchingTable
}

func (w *window) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	end := w.newest
	if w.clock {
		end = max(end, q.Now)
	}
	v := w.viewAbove(w.cutoff(q.Span, end))
	switch {
	case v.whole:
		return v.inner.Answer(ctx, q)
	case v.doubtful:
		return w.answerInDoubt(ctx, v, q)
	case q.Threshold.Set && q.Topic != summary.Vertices && !v.settledByAbsence(ctx, q):
		return w.outgrown(nil, nil), nil
	}
	answer, err := w.answerPast(ctx, v, q)
	if answer.Table != nil && !isMatching(q.Topic) {
		answer.Table = answer.Table.Weighing(math.NaN()) // a heavier copy may be in the past
	}
	return answer, err
}

// answerPast answers for a window that reaches back beyond the log.
func (w *window) answerPast(ctx context.Context, v *view, q summary.Question) (summary.Answer, error) {
	switch {
	case isMatching(q.Topic):
		return w.matching(ctx, v, q)
	case v.settledByAbsence(ctx, q):
		return v.outer.Answer(ctx, q)
	case !isSpanning(q.Topic) && !isSmallCut(q.Topic):
		return w.forgotten(ctx, v, q)
	case v.damaged():
		answer, err := w.bracket(ctx, v, q)
		if answer.Unsettled {
			answer.Warnings = []string{damageWarning}
		}
		return answer, err
	case isSmallCut(q.Topic):
		answer, err := v.inner.AnswerSkeleton(ctx, q, w.k)
		if answer.Unsettled {
			answer.Note += "; declare the window with a larger k= or exact="
		}
		return answer, err
	}
	return v.inner.Answer(ctx, q)
}

// count returns the answer to a topic that is a whole number and cannot fail.
func count(ctx context.Context, g *solve.Graph, topic summary.Topic, vertices ...uint32) int64 {
	answer, _ := g.Answer(ctx, summary.Question{Topic: topic, Vertices: vertices})
	n, _ := answer.Value.(int64)
	return n
}

// settledByAbsence reports whether a question names a vertex that is not in the window,
// or two that are not connected.
func (v *view) settledByAbsence(ctx context.Context, q summary.Question) bool {
	switch {
	case q.Topic == summary.CutWeight || len(q.Vertices) == 0:
		return false
	case len(q.Vertices) == 1:
		return count(ctx, v.outer, summary.ComponentSize, q.Vertices[0]) == 0
	}
	answer, _ := v.outer.Answer(ctx, summary.Question{Topic: summary.Connected, Vertices: q.Vertices})
	return answer.Value == false
}

// uncertainVertices is the number of vertices that only lost edges touch.
func (v *view) uncertainVertices(ctx context.Context) int64 {
	return count(ctx, v.outer, summary.Vertices) - count(ctx, v.inner, summary.Vertices)
}

// bracket answers what undamaged forests would have settled.
func (w *window) bracket(ctx context.Context, v *view, q summary.Question) (summary.Answer, error) {
	both := skeleton.Bracket{Inner: v.inner, Outer: v.outer, K: w.k}
	sure, unsure := count(ctx, v.inner, summary.Vertices), v.uncertainVertices(ctx)
	switch {
	case q.Topic == summary.Vertices && unsure == 0:
		return summary.Exactly(sure), nil
	case q.Topic == summary.Vertices:
		return skeleton.Doubtful(sure, sure+unsure), nil
	case unsure == 0, q.Topic == summary.Bipartite, q.Topic == summary.LargestComponent, q.Topic == summary.ComponentSize,
		q.Topic == summary.Connected && len(q.Vertices) == 2:
		return both.Answer(ctx, q)
	case q.Topic == summary.Components:
		// A component that may come or go has two uncertain vertices or more.
		lower := max(min(sure, 1), count(ctx, v.outer, q.Topic)-unsure/2)
		upper := count(ctx, v.inner, q.Topic) + unsure/2
		if lower == upper {
			return summary.Exactly(lower), nil
		}
		return skeleton.Doubtful(lower, upper), nil
	case q.Topic == summary.Connected, q.Topic == summary.KConnected:
		return skeleton.Doubtful(false, true), nil
	case q.Topic == summary.MinCut:
		return skeleton.Doubtful(int64(0), sure+unsure-1), nil
	}
	return skeleton.Doubtful(nil, nil), nil
}

// forgotten answers a question that needs every edge. The past keeps no weights.
func (w *window) forgotten(ctx context.Context, v *view, q summary.Question) (summary.Answer, error) {
	var known summary.Answer
	switch q.Topic {
	case summary.Edges, summary.Distance, summary.Path, summary.Triangles:
		if v.uncertainVertices(ctx) > 0 {
			break
		}
		var err error
		if known, err = v.inner.AnswerSubgraph(ctx, q); err != nil || !known.Unsettled {
			return known, err
		}
		if most, ok := known.Upper.(int64); ok && q.Topic == summary.Edges && w.span.Count > 0 {
			if known.Upper = min(most, w.newest-max(v.cutoff, 0)); known.Upper == known.Lower {
				return summary.Exactly(known.Lower), nil
			}
		}
	}
	return w.outgrown(known.Lower, known.Upper), nil
}

func (w *window) outgrown(lower, upper any) summary.Answer {
	return summary.Unknown(lower, upper,
		"the window has outgrown exact=%d and no longer holds every edge; declare it with a larger exact=, or ask about a shorter window", w.exact)
}

func (w *window) matching(ctx context.Context, v *view, q summary.Question) (summary.Answer, error) {
	w.addMatchings(v)
	found, err := v.matchable.Answer(ctx, summary.Question{Topic: summary.MatchingTable})
	if err != nil {
		return found, err
	}
	h, size := &w.past.matchings, int64(len(found.Table.Edges))
	promised := func(size int64) int64 { return int64((3+w.epsilon)*float64(size) + 1e-9) }
	upper := count(ctx, v.outer, summary.Vertices) / 2
	if h.unseen <= v.cutoff {
		upper = min(upper, v.cover)
		if h.late <= v.cutoff {
			upper = min(upper, promised(size+v.doubted))
		}
	}
	answer := summary.Between(size, size, upper)
	if upper > promised(size) {
		answer.Unsettled = true
		answer.Note = "edges came late, or by MERGE, so only these bounds hold; a larger exact= takes in more disorder"
		if v.doubted > 0 {
			answer.Note, answer.Warnings = "a matched edge was deleted, so only these bounds hold", []string{damageWarning}
		}
	}
	if q.Topic == summary.MatchingTable {
		answer.Value, answer.Lower, answer.Upper, answer.Table = nil, nil, nil, found.Table
	}
	return answer, nil
}

func (w *window) State() string {
	cutoff := w.expiry()
	if w.past.horizon <= cutoff {
		return "exact"
	}
	state := fmt.Sprintf("past exact=%d: %s and %s", w.exact, value.Counted(w.k, "forest"), value.Counted(len(w.past.matchings.buckets), "matching"))
	if _, lost := w.certificate(cutoff); len(lost) > 0 {
		return "damaged by a deletion; " + state
	}
	return state
}
