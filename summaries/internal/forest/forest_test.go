package forest

import (
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func insertion(u, v uint32, weight float64) update.Update {
	return update.Update{Src: u, Dst: v, Weight: weight, Time: update.NoTime}
}

func deletion(op update.Op, u, v uint32, weight float64) update.Update {
	return update.Update{Src: u, Dst: v, Op: op, Weight: weight, Time: update.NoTime}
}

func damaged(h *graphtest.Harness) bool { return h.Summary.(summary.Damageable).Damaged() }

func TestOnlyLosingAKeptEdgeDamages(t *testing.T) {
	triangle := []update.Update{insertion(0, 1, 5), insertion(1, 2, 1), insertion(2, 0, 2)}
	for _, c := range []struct {
		name    string
		kind    *summary.Kind
		then    []update.Update
		damaged bool
	}{
		{"forest edge", connectivityKind, []update.Update{deletion(update.Delete, 1, 0, 5)}, true},
		{"other edge", connectivityKind, []update.Update{deletion(update.Delete, 0, 2, 2)}, false},
		{"absent edge", connectivityKind, []update.Update{deletion(update.Delete, 0, 3, 1)}, false},
		{"spare copy", connectivityKind, []update.Update{insertion(0, 1, 1), deletion(update.DeleteSpare, 0, 1, 1)}, false},
		{"odd edge", bipartiteKind, []update.Update{deletion(update.Delete, 0, 2, 2)}, true},
		{"odd edge replaced", bipartiteKind, []update.Update{deletion(update.Delete, 0, 2, 2), insertion(2, 3, 1), insertion(1, 3, 1)}, false},
		{"displaced edge", mstKind, []update.Update{deletion(update.Delete, 0, 1, 5)}, false},
		{"heavier copy", mstKind, []update.Update{insertion(1, 2, 3), deletion(update.DeleteSpare, 1, 2, 3)}, false},
		{"lightest copy", mstKind, []update.Update{insertion(1, 2, -3), deletion(update.DeleteSpare, 1, 2, -3)}, true},
		{"unnamed copy", mstKind, []update.Update{insertion(1, 2, 3), deletion(update.Delete, 1, 2, math.NaN())}, true},
		{"lost and regained", mstKind, []update.Update{deletion(update.Delete, 1, 2, 1), insertion(2, 1, 1)}, false},
		{"lost and displaced", mstKind, []update.Update{deletion(update.Delete, 0, 2, 2), insertion(0, 1, 0)}, false},
	} {
		h := graphtest.New(t, c.kind, summary.Trial{}, 4, 1)
		if h.Feed(slices.Concat(triangle, c.then)...); damaged(h) != c.damaged || damaged(h.Restored()) != c.damaged {
			t.Errorf("%s, %s: want damaged to be %v", c.kind.Name, c.name, c.damaged)
		}
	}
}

func TestDamagedForestsGiveBothBounds(t *testing.T) {
	for _, kind := range Kinds {
		h := graphtest.New(t, kind, summary.Trial{}, 5, 1)
		h.Feed(insertion(0, 1, 1), insertion(1, 2, 1), insertion(2, 0, 1), insertion(3, 4, 1), deletion(update.Delete, 1, 2, 1))
		if a := h.Ask(summary.Components); !a.Unsettled || a.Lower != int64(2) || a.Upper != int64(3) || len(a.Warnings) != 1 {
			t.Errorf("%s: components: %+v", kind.Name, a)
		}
		for v, want := range map[uint32]any{1: true, 2: nil, 3: false} {
			if a := h.Ask(summary.Connected, 0, v); a.Value != want || a.Unsettled != (want == nil) {
				t.Errorf("%s: connected(0, %d): %+v", kind.Name, v, a)
			}
		}
	}
}

// Tiny graphs meet every order of losing, regaining and merging an edge.
func TestBoundsHoldAtEveryStep(t *testing.T) {
	const n = 6
	for seed := range graphtest.Runs(300, 9000) {
		rng, kind := graphtest.Rand(seed), Kinds[seed%len(Kinds)]
		trial := kind.Trials[rng.IntN(len(kind.Trials))]
		h, shard := graphtest.New(t, kind, trial, n, 1), graphtest.New(t, kind, trial, n, 1)
		theirs := graphtest.Random(rng, n, rng.IntN(5)).Weighted(rng, 4).Stream(rng, graphtest.Noise{Decoys: 4})
		shard.Feed(theirs...)
		var updates []update.Update
		for step := range 30 {
			u := insertion(rng.Uint32N(n/2), n/2+rng.Uint32N(n/2), float64(rng.IntN(6)-2))
			if rng.IntN(3) == 0 {
				u = deletion(update.Delete, u.Src, u.Dst, math.NaN())
			}
			h.Feed(u)
			if updates = append(updates, u); step == 10 {
				h.Merge(shard)
				h, updates = h.Restored(), append(updates, theirs...)
			}
			g := graphtest.Replay(n, updates)
			_, components := g.Components()
			truths := map[summary.Topic]any{
				summary.Components: int64(components), summary.MinCut: int64(g.Simple().MinCut()),
				summary.Bipartite: g.Bipartite(), summary.MSTWeight: g.MSTWeight(),
			}
			for _, offer := range kind.Offers(h.Spec) {
				if truth, ok := truths[offer.Topic]; ok && !holds(h.Ask(offer.Topic), truth) {
					t.Fatalf("seed %d, step %d: %s of %s is %v, not %+v", seed, step, offer.Topic, h.Spec, truth, h.Ask(offer.Topic))
				}
			}
		}
	}
}

func holds(a summary.Answer, truth any) bool {
	if !a.Unsettled {
		return a.Value == truth
	}
	x, isNumber := value.Number(truth)
	lower, _ := value.Number(a.Lower)
	upper, _ := value.Number(a.Upper)
	return !isNumber && a.Lower == false && a.Upper == true || isNumber && lower <= x && x <= upper
}

func TestMSTIsExactAcrossManyRebuilds(t *testing.T) {
	rng := graphtest.Rand(1)
	g := graphtest.Random(rng, 200, 15_000)
	for i := range g.Edges {
		g.Edges[i].Weight = float64(rng.IntN(4000)-i) / 4 // falling, so that most are buffered
	}
	h := graphtest.New(t, mstKind, summary.Trial{}, g.N, 1)
	h.Feed(g.Inserts()...)
	if held := h.Summary.Bytes(); held > 4*int64(len(g.Edges)) {
		t.Errorf("it holds %d bytes", held)
	}
	if a, want := h.Ask(summary.MSTWeight), g.MSTWeight(); a.Value != want {
		t.Errorf("got %+v, want %v", a, want)
	}
}

func TestMSTLosesNoLightEdgeBetweenHeavyOnes(t *testing.T) {
	h := graphtest.New(t, mstKind, summary.Trial{}, 4, 1)
	if h.Feed(insertion(0, 1, 1e20), insertion(1, 2, 1), insertion(2, 3, -1e20)); h.Ask(summary.MSTWeight).Value != 1.0 {
		t.Errorf("got %+v", h.Ask(summary.MSTWeight))
	}
}
