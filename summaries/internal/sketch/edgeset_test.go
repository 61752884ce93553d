package sketch

import (
	"maps"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestEdgeSetAgainstAMap(t *testing.T) {
	for seed := range graphtest.Runs(100, 5000) {
		rng, n, want := graphtest.Rand(seed), uint32(2+seed%20), map[graph.Pair]bool{}
		edgeBelow := func(n uint32) graph.Pair {
			u := rng.Uint32N(n)
			return graph.PairOf(u, (u+1+rng.Uint32N(n-1))%n)
		}
		for range rng.Uint32N(2 * n) {
			want[edgeBelow(n)] = true
		}
		s := newEdgeSet(int(n), slices.Sorted(maps.Keys(want)))
		for step := range 300 {
			if edge := edgeBelow(n + uint32(step/50)); rng.IntN(3) == 0 {
				s.add(edge)
				want[edge] = true
			} else if held := s.remove(edge); held != want[edge] {
				t.Fatalf("seed %d, step %d: removing %x reported %v", seed, step, edge, held)
			} else {
				delete(want, edge)
			}
			if s.size != len(want) {
				t.Fatalf("seed %d, step %d: %d edges, want %d", seed, step, s.size, len(want))
			}
		}
	}
}

func TestAForestTakesFourBytesAVertex(t *testing.T) {
	const n = 1000
	rng := graphtest.Rand(1)
	order, edges := rng.Perm(n), []graph.Pair{}
	for i := 1; i < n; i++ {
		edges = append(edges, graph.PairOf(uint32(order[i]), uint32(order[rng.IntN(i)])))
	}
	if s := newEdgeSet(n, edges); s.bytes() != 4*n || s.size != n-1 {
		t.Errorf("%d edges take %d bytes", s.size, s.bytes())
	}
}
