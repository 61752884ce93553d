package cut_test

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func checkMinCut(t *testing.T, label any, g graphtest.Graph, want float64) {
	t.Helper()
	cut := graphtest.Must(cut.Minimum(t.Context(), graphtest.Build(g, graph.Total)))
	across := g.CutWeight(func(v uint32) bool { return cut.Side[v] })
	if !graphtest.Near(cut.Weight, want, 1e-12) || !graphtest.Near(across, want, 1e-12) || !slices.Contains(cut.Side, !cut.Side[0]) {
		t.Fatalf("%v: the cut claims %v and has %v, want %v", label, cut.Weight, across, want)
	}
}

// rewired joins two copies of g by swapping the ends of some edges, which keeps every degree.
func rewired(g graphtest.Graph, swaps int) graphtest.Graph {
	both, n := graphtest.Graph{N: 2 * g.N}, uint32(g.N)
	for i, e := range g.Edges {
		shift := uint32(0)
		if i < swaps {
			shift = n
		}
		both.Edges = append(both.Edges,
			graph.Edge{U: e.U, V: e.V + shift, Weight: e.Weight}, graph.Edge{U: e.U + n, V: e.V + n - shift, Weight: e.Weight})
	}
	return both
}

func TestMinCutAgainstStoerWagner(t *testing.T) {
	for seed := range graphtest.Runs(1500, 40000) {
		rng := graphtest.Rand(seed)
		var g graphtest.Graph
		switch seed % 5 {
		case 0:
			g = graphtest.Multigraph(rng, 14)
		case 1:
			g = graphtest.CliqueChain(2+rng.IntN(4), 5, 1+rng.IntN(6)).Weighted(rng, 1+rng.IntN(3))
		case 2:
			g = rewired(graphtest.Regular(rng, 4+rng.IntN(25), 1+rng.IntN(4)), 1+rng.IntN(3))
		case 3:
			g = rewired(graphtest.Torus(3+rng.IntN(4), 3+rng.IntN(4)), 1+rng.IntN(2))
		case 4:
			g = graphtest.Regular(rng, 4+rng.IntN(12), 1)
			g.Edges = append(g.Edges, graphtest.Random(rng, g.N, rng.IntN(5)).Edges...)
			g = g.Weighted(rng, 3)
		}
		for i := range g.Edges {
			switch seed % 7 {
			case 0:
				g.Edges[i].Weight *= 1 + rng.Float64()/10
			case 1:
				g.Edges[i].Weight *= float64(min(rng.IntN(12), 1)) / 10
			}
		}
		checkMinCut(t, seed, graphtest.Shuffled(rng, g), g.MinCut())
	}
}

func TestMinCutWhereContractionStalls(t *testing.T) {
	checkMinCut(t, "cycle", graphtest.Cycle(20000), 2)
	checkMinCut(t, "torus", graphtest.Torus(60, 60), 4)
	checkMinCut(t, "two tori", rewired(graphtest.Torus(60, 60), 1), 2)
	checkMinCut(t, "hypercube", graphtest.Hypercube(10), 10)
	checkMinCut(t, "two hypercubes", rewired(graphtest.Hypercube(10), 4), 8)
	checkMinCut(t, "two cliques", rewired(graphtest.Clique(100), 49), 98)
}

func TestMinCutOfDenseGraphs(t *testing.T) {
	for seed := range graphtest.Runs(12, 300) {
		rng := graphtest.Rand(seed)
		half := graphtest.Random(rng, 44, 860)
		rng.Shuffle(len(half.Edges), func(i, j int) { half.Edges[i], half.Edges[j] = half.Edges[j], half.Edges[i] })
		g := graphtest.Shuffled(rng, rewired(half, 10+rng.IntN(12)))
		checkMinCut(t, seed, g, g.MinCut())
	}
}
