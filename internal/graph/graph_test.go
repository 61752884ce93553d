package graph_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/graph/spectral"
)

func TestAdjacencyMergesParallelEdges(t *testing.T) {
	for seed := range 200 {
		g := graphtest.Multigraph(graphtest.Rand(seed), 20)
		copies := map[graph.Pair][]float64{}
		for _, e := range g.Edges {
			copies[graph.PairOf(e.U, e.V)] = append(copies[graph.PairOf(e.U, e.V)], e.Weight)
		}
		for rule := range graph.Total + 1 {
			a := graphtest.Build(g, rule)
			if a.EdgeCount() != len(copies) {
				t.Fatalf("seed %d: %d edges, want %d", seed, a.EdgeCount(), len(copies))
			}
			for pair, weights := range copies {
				sum := 0.0
				for _, w := range weights {
					sum += w
				}
				want := [...]float64{1, slices.Min(weights), slices.Max(weights), sum}[rule]
				u, v := pair.Ends()
				there, foundThere := a.Arc(u, v)
				back, foundBack := a.Arc(v, u)
				if !foundThere || !foundBack || a.Weight(there) != want || a.Weight(back) != want {
					t.Fatalf("seed %d, rule %d: edge %d-%d is missing or does not weigh %v", seed, rule, u, v, want)
				}
			}
		}
	}
}

func TestLongLoopsWatchTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := graphtest.Regular(graphtest.Rand(1), 101, 3).Weighted(graphtest.Rand(2), 9)
	a, ranked := graphtest.Build(g, graph.Total), count.NewRanked(g.N, graph.Listed(g.Edges))
	errs := map[string]error{}
	_, errs["min cut"] = cut.Minimum(ctx, a)
	_, errs["matching"] = match.Maximum(ctx, a, nil)
	_, errs["weighted matching"] = match.Heaviest(ctx, a)
	_, errs["patterns"] = ranked.Patterns(ctx, 1)
	_, errs["factor"] = spectral.NewLaplacian(ctx, a)
	_, errs["resistance"] = graphtest.Must(spectral.NewLaplacian(t.Context(), a)).Resistance(ctx, 0, 1)
	_, errs["eigenvalue"] = graphtest.Must(spectral.NewLaplacian(t.Context(), a)).AlgebraicConnectivity(ctx)
	_, errs["triangles"] = ranked.Triangles(ctx, 1)
	_, errs["length"] = new(path.Dijkstra).Length(ctx, a, 0, 50)
	for name, err := range errs {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
