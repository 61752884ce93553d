package graph_test

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

var shapes = []struct {
	name string
	make func() graphtest.Graph
}{
	{"dense", func() graphtest.Graph { return graphtest.Random(graphtest.Rand(1), 1024, 262000) }},
	{"cycle", func() graphtest.Graph { return graphtest.Cycle(100000) }},
	{"grid", func() graphtest.Graph { return graphtest.Grid(316, 316) }},
	{"torus", func() graphtest.Graph { return torus(315, 315) }},
	{"tube", func() graphtest.Graph { return torus(20001, 5) }},
	{"hypercube", func() graphtest.Graph { return graphtest.Hypercube(15) }},
	{"regular", func() graphtest.Graph { return regular(graphtest.Rand(1), 100000, 2) }},
	{"cliques", func() graphtest.Graph { return graphtest.CliqueChain(1000, 21, 15) }},
	{"random", func() graphtest.Graph { return graphtest.Random(graphtest.Rand(1), 100000, 300000) }},
	{"skewed", func() graphtest.Graph { return graphtest.Skewed(graphtest.Rand(1), 16, 900000) }},
}

// onShapes times run on each shape, with its vertices in random order and whole weights up to most.
func onShapes(b *testing.B, most int, run func(*testing.B, *graph.Adjacency)) {
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			rng := graphtest.Rand(2)
			a := build(shuffled(rng, shape.make().Simple().Weighted(rng, most)), graph.Total)
			for b.Loop() {
				run(b, a)
			}
		})
	}
}

func minCut(b *testing.B, a *graph.Adjacency)   { must(a.MinCut(b.Context())) }
func heaviest(b *testing.B, a *graph.Adjacency) { must(a.MaxWeightMatching(b.Context())) }

func BenchmarkMinCut(b *testing.B)                   { onShapes(b, 1, minCut) }
func BenchmarkWeightedMinCut(b *testing.B)           { onShapes(b, 3, minCut) }
func BenchmarkWeightedMatching(b *testing.B)         { onShapes(b, 1000000, heaviest) }
func BenchmarkWeightedMatchingWithTies(b *testing.B) { onShapes(b, 3, heaviest) }

func BenchmarkMatching(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) { must(a.MaxMatching(b.Context(), nil)) })
}

func BenchmarkTriangles(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		must(graph.NewRanked(a.Len(), graph.Listed(a.Edges())).Triangles(b.Context(), 1))
	})
}

func BenchmarkPatterns(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		must(graph.NewRanked(a.Len(), graph.Listed(a.Edges())).Patterns(b.Context(), 1))
	})
}

func BenchmarkResistance(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		far := a.Neighbours(a.To[0])[0]
		if r := must(must(graph.NewLaplacian(b.Context(), a)).Resistance(b.Context(), a.To[0], far)); !r.Converged {
			b.Errorf("%+v", r)
		}
	})
}

func BenchmarkAlgebraicConnectivity(b *testing.B) {
	onShapes(b, 1, func(b *testing.B, a *graph.Adjacency) {
		if r := must(must(graph.NewLaplacian(b.Context(), a)).AlgebraicConnectivity(b.Context())); !r.Converged {
			b.Errorf("%+v", r)
		}
	})
}
