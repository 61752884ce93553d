package sketch

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// The graphs hover where components keep joining and splitting, and some deletions have no copy to remove.
func TestTheKeptForestFollowsSingleUpdates(t *testing.T) {
	for seed := range graphtest.Runs(24, 1200) {
		rng, kind, keep := graphtest.Rand(seed), Kinds[seed%2], []int{0, 2, 4, byDefault}[seed/2%4]
		n := []int{6, 25, 300}[seed%3]
		h, live := start(t, kind, 1, keep, n, seed), counts{}
		var inserted []update.Update
		for step := range 300 + 2*n {
			u := change(update.Insert, uint32(rng.IntN(n)), uint32(rng.IntN(n)))
			switch {
			case u.Src == u.Dst:
				continue
			case rng.IntN(30) == 0:
				u.Op = update.Delete
			case rng.IntN(2*n) < len(inserted):
				i := rng.IntN(len(inserted))
				u = change(update.Delete, inserted[i].Dst, inserted[i].Src)
				inserted = slices.Delete(inserted, i, i+1)
			default:
				inserted = append(inserted, u)
			}
			h.Feed(u)
			live.apply(u)
			if step < n || rng.IntN(1+seed%5*3) > 0 {
				continue
			}
			truth := live.present(n)
			mustSettle(t, h, truth)
			if kind == bipartiteKind && h.Ask(summary.Bipartite).Value != truth.Bipartite() {
				t.Fatalf("seed %d, step %d: bipartite should be %v", seed, step, truth.Bipartite())
			}
		}
	}
}

func TestOnlyALostForestEdgeCostsADecode(t *testing.T) {
	for _, keep := range []int{0, byDefault} {
		g := graphtest.CliqueChain(5, 10, 1)
		h := start(t, connectivityKind, 1, keep, g.N+1, 1)
		h.Feed(g.Inserts()...)
		forest := h.Ask(summary.ForestTable).Table.Edges
		kept := trackerOf(h).kept
		h.Feed(change(update.Insert, 3, uint32(g.N)))
		for _, e := range g.Edges {
			if !slices.Contains(forest, e) {
				h.Feed(change(update.Delete, e.U, e.V))
			}
			if a := h.Ask(summary.Connected); a.Value != true || trackerOf(h).kept != kept {
				t.Fatalf("keep=%d: got %+v, or decoded again", keep, a)
			}
		}
		// Lists settle the split; tables need a decode.
		h.Feed(deletions(forest[:1])...)
		if a := h.Ask(summary.Components); a.Value != int64(2) || (trackerOf(h).kept == kept) != (keep != 0) {
			t.Errorf("keep=%d: got %+v, or by the wrong means", keep, a)
		}
	}
}

func TestALightSketchFollowsCutsWithoutDecoding(t *testing.T) {
	const n = 2000
	h := start(t, connectivityKind, 1, byDefault, n, 1)
	for v := range uint32(n - 1) {
		h.Feed(change(update.Insert, v, v+1))
	}
	for v := uint32(500); v < 540; v++ {
		h.Feed(change(update.Delete, v, v+1))
		if a := h.Ask(summary.ComponentSize, 0); a.Value != int64(v+1) {
			t.Fatalf("got %+v, want %d", a, v+1)
		}
		h.Feed(change(update.Insert, v, v+1))
	}
	if trackerOf(h).kept != nil {
		t.Error("it still repairs a forest")
	}
	h.Feed(change(update.Delete, 0, 7))
	if a := h.Ask(summary.Components); a.Value != int64(1) || len(a.Warnings) == 0 {
		t.Errorf("a negative count gives %+v", a)
	}
}
