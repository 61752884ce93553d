package spanner

import (
	"cmp"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func dense() graphtest.Graph  { return graphtest.Random(graphtest.Rand(1), 1024, 262_000) }
func skewed() graphtest.Graph { return graphtest.Skewed(graphtest.Rand(1), 18, 3_800_000) }

var shapes = []struct {
	name string
	make func() graphtest.Graph
}{
	{"dense", dense},
	{"skewed", skewed},
	{"sorted", func() graphtest.Graph {
		g := skewed()
		slices.SortFunc(g.Edges, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
		return g
	}},
	{"sparse", func() graphtest.Graph { return graphtest.Random(graphtest.Rand(1), 1<<18, 2_000_000) }},
}

func BenchmarkIngest(b *testing.B) {
	for _, method := range []struct {
		name   string
		kind   *summary.Kind
		params summary.Params
	}{
		{"quick", onlineKind, nil},
		{"greedy", onlineKind, summary.Params{"method": "greedy"}},
		{"weighted", weightedKind, nil},
	} {
		for _, shape := range shapes {
			b.Run(method.name+"/"+shape.name, func(b *testing.B) {
				g := shape.make().Weighted(graphtest.Rand(2), 100)
				h, batch := declare(b, method.kind, method.params, g.N, 1), graphtest.Batch(g.Inserts())
				for b.Loop() {
					h = graphtest.NewIn(b, h.Spec, h.Env)
					h.Summary.Apply(batch)
				}
				b.ReportMetric(float64(b.N*len(g.Edges))/b.Elapsed().Seconds(), "edges/s")
				b.ReportMetric(float64(len(spannerOf(h).Edges)), "kept")
			})
		}
	}
}

func BenchmarkDerived(b *testing.B) {
	g := dense()
	for _, params := range []summary.Params{
		{"t": int64(2)}, {"t": int64(3)}, {"additive": int64(2)}, {"additive": int64(4)}, {"additive": int64(6)},
	} {
		h := declare(b, derivedKind, params, g.N, 1)
		b.Run(h.Spec.String(), func(b *testing.B) {
			for updates := g.Inserts(); b.Loop(); {
				h = derive(b, params, g.N, 1, updates)
			}
			b.ReportMetric(float64(len(spannerOf(h).Edges)), "kept")
		})
	}
}

func BenchmarkInsertThenDistance(b *testing.B) {
	g, rng := graphtest.Skewed(graphtest.Rand(1), 16, 900_000), graphtest.Rand(2)
	h := declare(b, onlineKind, nil, g.N, 1)
	h.Feed(g.Inserts()...)
	for b.Loop() {
		x, y := g.Edges[rng.IntN(len(g.Edges))], g.Edges[rng.IntN(len(g.Edges))]
		if x.U != y.U {
			h.Feed(change(update.Insert, x.U, y.U, 1))
		}
		h.Ask(summary.Distance, x.V, y.V)
	}
}
