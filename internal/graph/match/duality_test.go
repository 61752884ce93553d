package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
)

// Brute force stops at a dozen vertices, where blossoms hardly nest. On larger graphs,
// feasible duals that add up to the matching's weight prove that it is a heaviest one.
func TestMaxWeightMatchingHasADualCertificate(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, spread, base := 20+rng.IntN(300), 1+rng.IntN(1<<rng.IntN(10)), 1+1000*rng.IntN(2)
		var edges []graph.Edge
		for range n * (1 + rng.IntN(4)) {
			u, step := rng.IntN(n), 1+rng.IntN([]int{5, n - 1}[seed%2])
			edges = append(edges, graph.Edge{U: uint32(u), V: uint32((u + step) % n), Weight: float64(base + rng.IntN(spread))})
		}
		a := graph.NewAdjacency(n, graph.Listed(edges), graph.Heaviest)
		m := matchHeaviest(t.Context(), a)
		const unit = 1 << 40 // divides every weight and dual here, and keeps the sums in range
		around, gap := make([][]uint32, n), int64(0)
		for v := range uint32(n) {
			for b := m.nodes[v].parent; b != graph.None; b = m.nodes[b].parent {
				around[v] = append(around[v], b)
			}
			if gap += m.dual(v) / unit; m.dual(v) < 0 || m.dual(v)%unit != 0 || m.mate[v] != graph.None && m.mate[m.mate[v]] != v {
				t.Fatalf("seed %d: vertex %d has dual %d and mate %d", seed, v, m.dual(v), m.mate[v])
			}
		}
		for _, b := range m.nodes[n:] {
			if gap += b.dual / unit * int64(b.size/2); b.dual < 0 {
				t.Fatalf("seed %d: a blossom has dual %d", seed, b.dual)
			}
		}
		for e := range a.All() {
			arc, _ := a.Arc(e.U, e.V)
			cover := m.dual(e.U) + m.dual(e.V)
			for _, b := range around[e.U] {
				if slices.Contains(around[e.V], b) {
					cover += m.nodes[b].dual
				}
			}
			if cover < m.weights[arc] {
				t.Fatalf("seed %d: the duals do not cover %v", seed, e)
			}
			if m.mate[e.U] == e.V {
				gap -= m.weights[arc] / unit
			}
		}
		if gap != 0 {
			t.Fatalf("seed %d: the duals exceed the matching by %d", seed, gap)
		}
	}
}
