// Package forest holds the insert-only summaries that keep spanning forests.
package forest

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{connectivityKind, bipartiteKind, mstKind, thresholdsKind}

var connectivityKind = &summary.Kind{
	Name: "CONNECTIVITY",
	Help: "components, and cuts of fewer than k edges, from k spanning forests",
	Params: []summary.Param{{
		Name: "k", Help: "the number of forests: cuts of fewer edges are exact",
		Default: int64(1), Whole: true, Min: 1, Max: 1_000_000,
	}},
	InsertOnly: true,
	Offers:     connectivityOffers,
	Merge:      summary.Always(summary.MergeKeeps),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		k := spec.Int("k")
		return &connectivity{names: env.Names, k: k, kept: skeleton.New(k)}, nil
	},
	Shrink: "lower k; at k=1 it holds one edge for each vertex",
	Trials: []summary.Trial{{}, {Params: summary.Params{"k": int64(2)}}, {Params: summary.Params{"k": int64(6)}}},
}

func connectivityOffers(spec summary.Spec) []summary.Offer {
	k := spec.Int("k")
	offers := slices.Concat(
		summary.Offering(summary.Offer{Cost: 1}, summary.ComponentTopics...),
		summary.Offering(summary.Offer{Cost: 1}, summary.ForestTable),
		summary.Offering(summary.Offer{Cost: 2, Partial: true, Promise: fmt.Sprintf("up to k=%d", k)}, summary.KConnected),
		summary.Offering(summary.Offer{Cost: 2, Partial: true, Promise: fmt.Sprintf("for a cut below %d", k)}, summary.MinCut, summary.MinCutTable),
	)
	if k >= 2 {
		offers = append(offers, summary.Offer{Topic: summary.BridgesTable, Cost: 2})
	}
	return offers
}

var bipartiteKind = &summary.Kind{
	Name:       "BIPARTITE",
	Help:       "bipartiteness and components, from a spanning forest and one odd edge",
	InsertOnly: true,
	Offers:     withComponents(2, summary.Bipartite),
	Merge:      summary.Always(summary.MergeKeeps),
	New: func(_ summary.Spec, env summary.Env) (summary.Summary, error) {
		return &bipartite{forest: connectivity{names: env.Names, k: 1, kept: skeleton.New(1)}}, nil
	},
	Shrink: "it holds one edge for each vertex, so load fewer vertices",
	Trials: []summary.Trial{{}},
}

var mstKind = &summary.Kind{
	Name:       "MST",
	Help:       "a minimum spanning forest, its weight, and components",
	InsertOnly: true,
	Offers:     withComponents(4, summary.MSTWeight, summary.MSTTable),
	Merge:      summary.Always(summary.MergeKeeps),
	New: func(_ summary.Spec, env summary.Env) (summary.Summary, error) {
		return newMST(env.Names), nil
	},
	Shrink: "it holds a few edges for each vertex, so load fewer vertices",
	Trials: []summary.Trial{{}},
}

func withComponents(cost int, topics ...summary.Topic) func(summary.Spec) []summary.Offer {
	return func(summary.Spec) []summary.Offer {
		return summary.Offering(summary.Offer{Cost: cost}, slices.Concat(topics, summary.ComponentTopics)...)
	}
}
