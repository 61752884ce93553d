// Package counters counts vertices and estimates edges for every stream.
package counters

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{{
	Name: "COUNTERS",
	Help: "counts vertices, and estimates distinct edges once nothing holds them all",
	Role: summary.Implicit,
	Offers: func(summary.Spec) []summary.Offer {
		return []summary.Offer{
			{Topic: summary.Vertices, Guarantee: summary.Exact, Cost: 1, Weighted: true, Promise: "every name is kept"},
			{Topic: summary.Edges, Guarantee: summary.Estimate, Slack: 0.02, Cost: 1, Promise: "within about 2%"},
		}
	},
	Merge: summary.Always(summary.MergeIdentical),
	Bytes: func(_ summary.Spec, degrees []uint32) int64 {
		ends := uint64(0)
		for _, degree := range degrees {
			ends += uint64(degree)
		}
		return 2 * width * int64(bits.Len64(ends))
	},
	New: func(_ summary.Spec, env summary.Env) (summary.Summary, error) {
		return &counters{names: env.Names}, nil
	},
	Trials: []summary.Trial{{}},
}}
