package skeleton

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestKeepsWhatSeparateForestsWould(t *testing.T) {
	for seed := range 40 {
		rng, k := graphtest.Rand(seed), 1+seed%20
		g := graphtest.Random(rng, 40, 30+rng.IntN(700))
		s, forests := New(k), make([]graph.UnionFind, k)
		var want []graph.Pair
		for _, u := range g.Stream(rng, graphtest.Noise{Repeats: 200}) {
			s.Insert(u.Src, u.Dst)
			p := graph.PairOf(u.Src, u.Dst)
			for i := 0; i < k && !slices.Contains(want, p); i++ {
				if forests[i].Grow(g.N); forests[i].Union(u.Src, u.Dst) {
					want = append(want, p)
				}
			}
		}
		if !slices.Equal(s.Pairs(), want) {
			t.Fatalf("seed %d: kept %d edges, want %d", seed, len(s.Pairs()), len(want))
		}
	}
}

func TestMemoryFollowsTheEdgesKept(t *testing.T) {
	g, s := graphtest.Random(graphtest.Rand(1), 20_000, 80_000), New(500)
	for _, e := range g.Edges {
		s.Insert(e.U, e.V)
	}
	if perEdge := s.Bytes() / int64(len(g.Edges)); perEdge > 32 {
		t.Errorf("%d bytes an edge", perEdge)
	}
}

func TestInsertingALostEdgeEndsTheDamage(t *testing.T) {
	s := New(1)
	s.InsertAll(3, []uint32{0, 1, 2}, []uint32{1, 2, 0})
	if s.Delete(0, 2); s.Damaged() {
		t.Error("damaged by an edge that was not kept")
	}
	if s.Delete(1, 0); !s.Damaged() || len(s.Edges()) != 1 {
		t.Errorf("after losing an edge: damaged %v, edges %v", s.Damaged(), s.Edges())
	}
	if s.InsertAll(3, []uint32{0}, []uint32{1}); s.Damaged() || len(s.Edges()) != 2 {
		t.Errorf("after regaining it: damaged %v, edges %v", s.Damaged(), s.Edges())
	}
}

func TestBatchesKeepWhatSingleEdgesDo(t *testing.T) {
	for seed := range 20 {
		rng := graphtest.Rand(seed)
		updates := graphtest.Random(rng, 300, 100+30*seed).Stream(rng, graphtest.Noise{Repeats: 500})
		singly, batched := New(1), New(1)
		for _, u := range updates {
			singly.Insert(u.Src, u.Dst)
		}
		for part := range slices.Chunk(updates, 70) {
			b := graphtest.Batch(part)
			batched.InsertAll(300, b.Src, b.Dst)
		}
		if !slices.Equal(batched.Pairs(), singly.Pairs()) {
			t.Fatalf("seed %d: kept %d edges, want %d", seed, len(batched.Pairs()), len(singly.Pairs()))
		}
	}
}
