// Package spanner holds the summaries of distances.
package spanner

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{onlineKind, weightedKind, derivedKind}

const maxT = 1_000_000

var (
	tParam = summary.Param{
		Name: "t", Help: "distances are at most 2t-1 times too long", Default: int64(2), Whole: true, Min: 1, Max: maxT,
	}
	stretchParam = summary.Param{
		Name: "stretch", Help: "instead of t: how many times too long a distance may be", Min: 1, Max: 2 * maxT,
	}
)

var onlineKind = &summary.Kind{
	Name: "SPANNER",
	Help: "distances and paths within a fixed factor, from few of the edges",
	Params: []summary.Param{tParam, stretchParam, {
		Name: "method", Help: "'greedy' is slower, and keeps no edge that has a short detour",
		Default: "quick", Choices: []string{"quick", "greedy"},
	}},
	InsertOnly: true,
	Offers:     hopOffers,
	Merge:      summary.Always(summary.MergeKeeps),
	New:        newOnline,
	Shrink:     "raise t",
	Trials: []summary.Trial{
		{},
		{Params: summary.Params{"t": int64(3), "method": "greedy"}},
		{Params: summary.Params{"stretch": 2.5}},
	},
}

var weightedKind = &summary.Kind{
	Name: "WEIGHTED SPANNER",
	Help: "weighted distances within a fixed factor, from few of the edges",
	Params: []summary.Param{tParam, {
		Name: "epsilon", Help: "distances may be a further 1+epsilon times too long", Default: 0.1, Min: 0.0001, Max: 100,
	}},
	InsertOnly: true,
	Offers: func(spec summary.Spec) []summary.Offer {
		promise := fmt.Sprintf("at most %.6g times too long", weightedStretchOf(spec))
		return summary.Offering(summary.Offer{Guarantee: summary.Bounded, Slack: weightedStretchOf(spec), Cost: 5, Promise: promise},
			summary.WeightedDistance, summary.SpannerTable)
	},
	Merge:  summary.Always(summary.MergeKeeps),
	New:    newWeighted,
	Shrink: "raise t or epsilon",
	Trials: []summary.Trial{{}, {Params: summary.Params{"t": int64(1), "epsilon": 0.5}}},
}

var derivedKind = &summary.Kind{
	Name: "SPANNER",
	Help: "a read-only stream with few of the edges of a stream or file, and nearly its distances",
	Role: summary.Derived,
	Params: []summary.Param{tParam, stretchParam, {
		Name: "additive", Help: "instead of t: distances are at most 2, 4 or 6 hops too long", Whole: true, Min: 2, Max: 6,
	}},
	Offers: func(spec summary.Spec) []summary.Offer {
		listed := summary.Offer{Cost: 1, Promise: "the edges that were kept"}
		return append(hopOffers(spec), summary.Offering(listed, summary.Edges, summary.EdgesTable)...)
	},
	Merge:  summary.Always(summary.MergeRefused),
	New:    newDerived,
	Shrink: "raise t",
	Trials: []summary.Trial{
		{},
		{Params: summary.Params{"t": int64(3)}},
		{Params: summary.Params{"additive": int64(2)}},
		{Params: summary.Params{"additive": int64(6)}},
	},
}

func weightedStretchOf(spec summary.Spec) float64 {
	return (1 + spec.Float("epsilon")) * float64(2*spec.Int("t")-1)
}

// stretchOf returns the most hops that a dropped edge's detour may have.
func stretchOf(spec summary.Spec) (int, error) {
	if !spec.Has("stretch") {
		return 2*spec.Int("t") - 1, nil
	}
	if spec.Has("t") {
		return 1, problem.Try(problem.New("%s takes t or stretch, not both", spec.Kind.Name), "leave one out: t means stretch=2t-1")
	}
	return int(spec.Float("stretch")), nil
}

func hopOffers(spec summary.Spec) []summary.Offer {
	stretch, _ := stretchOf(spec)
	paths := summary.Offer{
		Guarantee: summary.Bounded, Slack: float64(stretch), Cost: 4, Promise: fmt.Sprintf("at most %d times too long", stretch),
	}
	if spec.Has("additive") {
		paths.Promise = fmt.Sprintf("at most %d hops too long", spec.Int("additive"))
	} else if stretch == 1 {
		paths.Guarantee, paths.Slack, paths.Promise = summary.Exact, 0, "keeps every edge"
	}
	return slices.Concat(
		summary.Offering(paths, summary.Distance, summary.Path, summary.SpannerTable),
		summary.Offering(summary.Offer{Cost: 6, Promise: "exact"}, summary.ComponentTopics...),
	)
}
