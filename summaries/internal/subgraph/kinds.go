// Package subgraph holds the summaries that count triangles and other patterns.
package subgraph

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{trianglesKind, subgraphsKind}

var trianglesKind = &summary.Kind{
	Name: "TRIANGLES",
	Help: "counts triangles, from a sample of the edges once they pass a budget",
	Params: []summary.Param{budget(3), {
		Name: "method", Help: "'moments' sketches the triples of vertices instead; its error is additive, it takes no repeats, and to notice them it holds an adjacency matrix",
		Default: "sample", Choices: []string{"sample", "moments"},
	}, {
		Name: "vertices", Help: "for method='moments', the most vertices that the stream will have", Whole: true, Min: 3, Max: 1 << 40,
	}},
	Offers: func(spec summary.Spec) []summary.Offer {
		if byMoments(spec) {
			return []summary.Offer{{
				Topic: summary.Triangles, Guarantee: summary.Estimate, Slack: 1, Cost: 2, Partial: true,
				Promise: "the total, within about 1% of edges * vertices, if no edge is repeated; it holds an adjacency matrix",
			}}
		}
		return summary.Offering(sampleOffer(spec), summary.Triangles, summary.Clustering, summary.TrianglesTable)
	},
	Merge: func(spec summary.Spec) summary.MergeRule {
		if byMoments(spec) {
			return summary.MergeRefused
		}
		return sampleMerge
	},
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		if byMoments(spec) {
			return newMoments(spec, env)
		}
		if spec.Has("vertices") {
			return nil, problem.Try(problem.New("TRIANGLES: only method='moments' takes vertices"), "leave out vertices")
		}
		return &triangles{sample: sample{names: env.Names, budget: spec.Int("edges"), threads: env.Threads}}, nil
	},
	Shrink: "lower edges, or with method='moments' lower vertices",
	Trials: []summary.Trial{
		{},
		{Params: summary.Params{"edges": int64(20)}},
		{Params: summary.Params{"edges": int64(300)}, NoRepeats: true},
		{Params: summary.Params{"method": "moments", "vertices": int64(64)}, NoRepeats: true},
	},
}

var subgraphsKind = &summary.Kind{
	Name:   "SUBGRAPHS",
	Help:   "counts the induced patterns on three and four vertices, from a sample of the edges once they pass a budget",
	Params: []summary.Param{budget(6)},
	Offers: func(spec summary.Spec) []summary.Offer {
		return summary.Offering(sampleOffer(spec), summary.SubgraphsTable)
	},
	Merge: summary.Always(sampleMerge),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return &patterns{sample: sample{names: env.Names, budget: spec.Int("edges"), threads: env.Threads}}, nil
	},
	Shrink: "lower edges",
	Trials: []summary.Trial{{}, {Params: summary.Params{"edges": int64(60)}}},
}

// sampleMerge is what can be promised of every stream. Without deletions a merge is
// identical to one pass. With them, the colouring depends on how large each shard once was.
const sampleMerge = summary.MergeKeeps

func byMoments(spec summary.Spec) bool { return spec.Text("method") == "moments" }

// budget is the parameter of a sample that must have room for a pattern of so many edges.
func budget(least float64) summary.Param {
	return summary.Param{Name: "edges", Help: "the most distinct edges that it keeps", Default: int64(1_000_000), Whole: true, Min: least, Max: 1 << 40}
}

func sampleOffer(spec summary.Spec) summary.Offer {
	edges := spec.Int("edges")
	return summary.Offer{
		Guarantee: summary.Estimate, Slack: 1 / math.Sqrt(float64(edges)), Cost: 6,
		Promise: "exact up to " + value.Counted(edges, "edge") + ", then unbiased",
	}
}
