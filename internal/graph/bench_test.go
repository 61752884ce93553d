package graph_test

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/graph/spectral"
)

var shapes = []struct {
	name string
	make func() graphtest.Graph
}{
	{"dense", func() graphtest.Graph { return graphtest.Random(graphtest.Rand(1), 1024, 262000) }},
	{"cycle", func() graphtest.Graph { return graphtest.Cycle(100000) }},
	{"grid", func() graphtest.Graph { return graphtest.Grid(316, 316) }},
	{"torus", func() graphtest.Graph { return graphtest.Torus(315, 315) }},
	{"tube", func() graphtest.Graph { return graphtest.Torus(20001, 5) }},
	{"hypercube", func() graphtest.Graph { return graphtest.Hypercube(15) }},
	{"regular", func() graphtest.Graph { return graphtest.Regular(graphtest.Rand(1), 100000, 2) }},
	{"cliques", func() graphtest.Graph { return graphtest.CliqueChain(1000, 21, 15) }},
	{"random", func() graphtest.Graph { return graphtest.Random(graphtest.Rand(1), 100000, 300000) }},
	{"skewed", func() graphtest.Graph { return graphtest.Skewed(graphtest.Rand(1), 16, 900000) }},
}

// onShapes times run on each shape, with its vertices in random order and whole weights up to most.
func onShapes(b *testing.B, most int, run func(*testing.B, *graph.Adjacency)) {
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			rng := graphtest.Rand(2)
			a := graphtest.Build(graphtest.Shuffled(rng, shape.make().Simple().Weighted(rng, most)), graph.Total)
			for b.Loop() {
				run(b, a)
			}
		})
	}
}

func minCut(b *testing.B, a *graph.Adjacency)   { graphtest.Must(cut.Minimum(b.Context(), a)) }
func heaviest(b *testing.B, a *graph.Adjacency) { graphtest.Must(match.Heaviest(b.Context(), a)) }

func BenchmarkMinCut(b *testing.B)                   { onShapes(b, 1, minCut) }
func BenchmarkWeightedMinCut(b *testing.B)           { onShapes(b, 3, minCut) }
func BenchmarkWeightedMatching(b *testing.B)         { onShapes(b, 1000000, heaviest) }
func BenchmarkWeightedMatchingWithTies(b *testing.B) { onShapes(b, 3, heaviest) }

func BenchmarkMatching(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) { graphtest.Must(match.Maximum(b.Context(), a, nil)) })
}

func BenchmarkTriangles(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		graphtest.Must(count.NewRanked(a.Len(), graph.Listed(a.Edges())).Triangles(b.Context(), 1))
	})
}

func BenchmarkPatterns(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		graphtest.Must(count.NewRanked(a.Len(), graph.Listed(a.Edges())).Patterns(b.Context(), 1))
	})
}

func BenchmarkResistance(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		far := a.Neighbours(a.To[0])[0]
		if r := graphtest.Must(graphtest.Must(spectral.NewLaplacian(b.Context(), a)).Resistance(b.Context(), a.To[0], far)); !r.Converged {
			b.Errorf("%+v", r)
		}
	})
}

func BenchmarkAlgebraicConnectivity(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		if r := graphtest.Must(graphtest.Must(spectral.NewLaplacian(b.Context(), a)).AlgebraicConnectivity(b.Context())); !r.Converged {
			b.Errorf("%+v", r)
		}
	})
}
