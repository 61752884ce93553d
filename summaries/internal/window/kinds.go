// Package window holds the sliding window.
package window

import (
	"fmt"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{{
	Name: "WINDOW",
	Help: "the last n insertions, or the latest stretch of event time, and any shorter window",
	Role: summary.Windowed,
	Params: []summary.Param{
		{Name: "k", Help: "past its exact size, cuts of fewer edges than this stay exact", Default: int64(1), Whole: true, Min: 1, Max: 1_000_000},
		{Name: "epsilon", Help: "past its exact size, the matching is within 3+epsilon", Default: 0.1, Min: 0.001, Max: 1},
		{Name: "exact", Help: "the most insertions for which it answers everything", Default: int64(1_000_000), Whole: true, Min: 0, Max: 1_000_000_000},
		{Name: "clock", Help: "whether it ends at the clock's time, not the newest insertion's", Default: "false", Choices: []string{"true", "false"}},
	},
	InsertOnly: true,
	Offers:     offers,
	Merge: func(spec summary.Spec) summary.MergeRule {
		if spec.Span.Count > 0 {
			return summary.MergeRefused
		}
		return summary.MergeWeakens
	},
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		if spec.FollowsClock() && spec.Span.Count > 0 {
			return nil, problem.Try(problem.New("clock=true needs a window of time"), "for example WINDOW 1 HOUR (clock=true)")
		}
		return newWindow(spec, env), nil
	},
	Shrink: "lower exact or k, or shorten the window",
	Trials: []summary.Trial{
		{Span: value.Span{Count: 50}},
		{Span: value.Span{Count: 300}, Params: summary.Params{"exact": int64(0), "k": int64(2)}},
		{Span: value.Span{Micros: 3600e6}},
		{Span: value.Span{Micros: 3600e6}, Params: summary.Params{"exact": int64(10), "k": int64(3)}},
	},
}}

// offers lists every topic. Those that the forests do not settle are partial, unless
// the window can never pass its exact size.
func offers(spec summary.Spec) []summary.Offer {
	all := solve.Offers(summary.Offer{Cost: 8})
	exact, k := int64(spec.Int("exact")), spec.Int("k")
	if spec.Span.Count > 0 && spec.Span.Count <= exact {
		return all
	}
	limit := "up to " + value.Counted(exact, "insertion")
	for i := range all {
		switch offer := &all[i]; {
		case isMatching(offer.Topic):
			offer.Guarantee, offer.Slack = summary.Bounded, 3+spec.Float("epsilon")
			offer.Promise = fmt.Sprintf("exact %s, then within %.4g times", limit, offer.Slack)
		case isSmallCut(offer.Topic):
			offer.Partial, offer.Promise = true, fmt.Sprintf("%s, then as far as k=%d tells", limit, k)
		case !isSpanning(offer.Topic):
			offer.Partial, offer.Promise = true, limit
		}
	}
	return all
}
