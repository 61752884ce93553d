// Package spanner holds the summaries of distances.
package spanner

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/problem"
	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{onlineKind}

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
	paths := summary.Offer{Guarantee: summary.Bounded, Cost: 4, Promise: fmt.Sprintf("at most %d times too long", stretch)}
	if stretch == 1 {
		paths.Guarantee, paths.Promise = summary.Exact, "keeps every edge"
	}
	return slices.Concat(
		summary.Offering(paths, summary.Distance, summary.Path, summary.SpannerTable),
		summary.Offering(summary.Offer{Cost: 6, Promise: "exact"}, summary.ComponentTopics...),
	)
}
