// Package densest holds the summary of dense spots: a uniform sample of the edges.
package densest

import (
	"math"

	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{{
	Name: "DENSEST",
	Help: "the densest subgraph, cores and degrees, from a sample of the edges once they pass a budget",
	Params: []summary.Param{{
		Name: "edges", Help: "the most distinct edges that it keeps", Default: int64(1_000_000), Whole: true, Min: 1, Max: 1 << 40,
	}},
	Offers: func(spec summary.Spec) []summary.Offer {
		edges := spec.Int("edges")
		like := summary.Offer{
			Guarantee: summary.Estimate, Slack: 1 / math.Sqrt(float64(edges)), Cost: 6,
			Promise: "exact up to " + value.Counted(edges, "edge") + ", then within 95% intervals",
		}
		return summary.Offering(like, summary.Densest, summary.DensestTable, summary.Core, summary.Degree)
	},
	// Without deletions a merge is identical to one pass. With them, the rate depends on how large each shard once was.
	Merge: summary.Always(summary.MergeKeeps),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return &sample{names: env.Names, budget: spec.Int("edges"), limit: everything}, nil
	},
	Shrink: "lower edges",
	Trials: []summary.Trial{{}, {Params: summary.Params{"edges": int64(15)}}, {Params: summary.Params{"edges": int64(300)}}},
}}
