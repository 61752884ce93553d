// Package matching holds the summaries of matchings.
package matching

import (
	"fmt"

	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{greedyKind, weightedKind}

const damageWarning = "a deletion took an edge that the matching relied on, so it may be smaller than promised"

var greedyKind = &summary.Kind{
	Name: "MATCHING",
	Help: "a large matching, and a bound on the largest, from a few edges at each vertex",
	Params: []summary.Param{{
		Name: "spares", Help: "how many edges a vertex keeps beside its matched one", Default: int64(8), Whole: true, Max: 1024,
	}},
	InsertOnly: true,
	Offers: func(summary.Spec) []summary.Offer {
		offer := summary.Offer{Guarantee: summary.Bounded, Slack: 2, Cost: 5, Promise: "at least half the maximum"}
		return summary.Offering(offer, summary.Matching, summary.MatchingTable)
	},
	Merge:  summary.Always(summary.MergeWeakens),
	New:    newGreedy,
	Shrink: "lower spares",
	Trials: []summary.Trial{{}, {Params: summary.Params{"spares": int64(0)}}, {Params: summary.Params{"spares": int64(2)}}},
}

var weightedKind = &summary.Kind{
	Name: "WEIGHTED MATCHING",
	Help: "a heavy matching, and a bound on the heaviest, from a few edges at each vertex",
	Params: []summary.Param{{
		Name: "epsilon", Help: "the matching weighs at least 1/(2+epsilon) of the best", Default: 0.1, Min: 0.001, Max: 100,
	}, {
		Name: "method", Help: "'replace' keeps only a matching, which weighs at least 1/6 of the best",
		Default: "stack", Choices: []string{"stack", "replace"},
	}},
	InsertOnly: true,
	Offers: func(spec summary.Spec) []summary.Offer {
		offer := summary.Offer{
			Guarantee: summary.Bounded, Slack: ratioOf(spec), Cost: 6, Promise: fmt.Sprintf("at least 1/%.6g of the best", ratioOf(spec)),
		}
		return summary.Offering(offer, summary.WeightedMatching, summary.MatchingTable)
	},
	Merge:  summary.Always(summary.MergeWeakens),
	New:    newWeighted,
	Shrink: "raise epsilon, or use method='replace'",
	Trials: []summary.Trial{{}, {Params: summary.Params{"epsilon": 2.0}}, {Params: summary.Params{"method": "replace"}}},
}

// ratioOf returns how many times heavier than a weighted summary's matching the best can be.
func ratioOf(spec summary.Spec) float64 {
	if spec.Text("method") == "replace" {
		return 6
	}
	return 2 + spec.Float("epsilon")
}
