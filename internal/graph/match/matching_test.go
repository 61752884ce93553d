package match_test

import (
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/match"
)

func checkMates(t *testing.T, seed int, a *graph.Adjacency, mate []uint32) {
	t.Helper()
	for u, v := range mate {
		if v == graph.None {
			continue
		}
		if _, found := a.Arc(uint32(u), v); !found || mate[v] != uint32(u) {
			t.Fatalf("seed %d: %d and %d are not a matched edge", seed, u, v)
		}
	}
}

// tutteBerge returns the bound that a barrier puts on the size of a matching.
func tutteBerge(g graphtest.Graph, barrier []uint32) int {
	removed := make([]bool, g.N)
	for _, v := range barrier {
		removed[v] = true
	}
	g.Edges = slices.DeleteFunc(slices.Clone(g.Edges), func(e graph.Edge) bool { return removed[e.U] || removed[e.V] })
	labels, _ := g.Components()
	sizes, bound := make([]int, g.N), len(barrier)
	for _, label := range labels {
		sizes[label]++
		bound += 1 - sizes[label]%2
	}
	return bound
}

func TestMaxMatching(t *testing.T) {
	for seed := range graphtest.Runs(1000, 30000) {
		rng := graphtest.Rand(seed)
		n := 2 + rng.IntN([]int{30, 400}[seed%2])
		g := graphtest.Random(rng, n, n/2+rng.IntN(2*n))
		var start []graph.Edge // a careless start leaves long paths and blossoms to find
		used := make([]bool, n)
		for _, e := range g.Edges {
			if seed%3 > 0 && !used[e.U] && !used[e.V] {
				used[e.U], used[e.V], start = true, true, append(start, e)
			}
		}
		a := graphtest.Build(g, graph.Unweighted)
		m := graphtest.Must(match.Maximum(t.Context(), a, start))
		checkMates(t, seed, a, m.Mate)
		if m.Size != len(match.Edges(a, m.Mate)) || m.Size != tutteBerge(g, m.Barrier) || n < 32 && m.Size != g.MaxMatching() {
			t.Fatalf("seed %d: size %d, bound %d", seed, m.Size, tutteBerge(g, m.Barrier))
		}
	}
}

func TestMaxWeightMatchingAgainstBruteForce(t *testing.T) {
	for seed := range graphtest.Runs(1500, 30000) {
		rng := graphtest.Rand(seed)
		g := graphtest.Multigraph(rng, 13)
		for i := range g.Edges {
			w := &g.Edges[i].Weight
			*w = []float64{*w, *w + 20, *w - 2, rng.Float64(), math.Exp(40 * rng.NormFloat64())}[seed%5]
		}
		a := graphtest.Build(g, graph.Heaviest)
		mate := graphtest.Must(match.Heaviest(t.Context(), a))
		checkMates(t, seed, a, mate)
		if got, want := graph.TotalWeight(match.Edges(a, mate)), g.MaxWeightMatching(); !graphtest.Near(got, want, 1e-14) {
			t.Fatalf("seed %d: weight %v, want %v", seed, got, want)
		}
	}
}
