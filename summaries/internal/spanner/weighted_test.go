package spanner

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// checkLengths holds the distance between every two vertices to the oracle.
func checkLengths(t *testing.T, h *graphtest.Harness, g graphtest.Graph) {
	t.Helper()
	const slack = 1 + 1e-12
	for u := range g.N {
		for v, want := range g.Lengths(u)[:u+1] {
			got := h.Ask(summary.WeightedDistance, uint32(u), uint32(v))
			length, found := got.Value.(float64)
			lower, _ := got.Lower.(float64)
			if !found && !got.Unsettled && !math.IsInf(want, 1) || lower > want*slack ||
				found && (length*slack < want || !got.Unsettled && length > weightedStretchOf(h.Spec)*want) {
				t.Fatalf("%s: from %d to %d is %v, but got %+v", h.Spec, u, v, want, got)
			}
		}
	}
}

func TestWeightedStretchOfAllPairs(t *testing.T) {
	for seed := range graphtest.Runs(1, 25) {
		rng := graphtest.Rand(seed)
		for _, weigh := range []func(i int) float64{
			func(int) float64 { return float64(rng.IntN(4)) },
			func(int) float64 { return 1 + rng.Float64() },
			func(int) float64 { return math.Pow(10, 600*rng.Float64()-300) },
			func(i int) float64 { return math.Pow(0.98, float64(i)) },
		} {
			for i, g := range samples(seed) {
				updates := g.Stream(rng, graphtest.Noise{Repeats: 100})
				for at := range updates {
					updates[at].Weight = weigh(at)
				}
				h := declare(t, weightedKind, summary.Params{"t": int64(1 + (seed+i)%3)}, g.N, seed)
				h.Feed(updates...)
				checkLengths(t, h, graphtest.Replay(g.N, updates))

				merged := declare(t, weightedKind, h.Spec.Given, g.N, seed)
				for part := range slices.Chunk(updates, len(updates)/3) {
					shard := declare(t, weightedKind, h.Spec.Given, g.N, seed)
					shard.Feed(part...)
					merged.Merge(shard)
				}
				checkLengths(t, merged, graphtest.Replay(g.N, updates))
			}
		}
	}
}

func TestWeightedDeletionsLeaveTrueBounds(t *testing.T) {
	for seed := range graphtest.Runs(150, 6000) {
		rng, n := graphtest.Rand(seed), 3+seed%8
		h := declare(t, weightedKind, nil, n, seed)
		var updates []update.Update
		for range 40 {
			u, v := uint32(rng.IntN(n-1)), uint32(rng.IntN(n))
			next := change(update.Insert, u, max(u+1, v), float64(rng.IntN(6)))
			if live := graphtest.Replay(n, updates).Edges; len(live) > 0 && rng.IntN(3) == 0 {
				e := live[rng.IntN(len(live))]
				next = change(update.Delete, e.U, e.V, []float64{e.Weight, math.NaN()}[rng.IntN(2)])
			}
			updates = append(updates, next)
			h.Feed(next)
			checkLengths(t, h, graphtest.Replay(n, updates))
		}
	}
}

func TestLandmarksThroughDeletionsAndRestores(t *testing.T) {
	for seed := range graphtest.Runs(4, 100) {
		rng := graphtest.Rand(seed)
		g := graphtest.Random(rng, 70, 1500).Weighted(rng, 1000)
		updates := g.Stream(rng, graphtest.Noise{Repeats: 100, Decoys: 3 * (seed % 2)})
		straight, stopped := declare(t, weightedKind, nil, g.N, seed), declare(t, weightedKind, nil, g.N, seed)
		straight.Feed(updates...)
		lit := false
		for part := range slices.Chunk(updates, 100) {
			stopped.Feed(part...)
			stopped = stopped.Restored()
			lit = lit || len(stopped.Summary.(*weighted).landmarks.roots) > 0
		}
		if !lit && seed%2 == 0 || !bytes.Equal(straight.Encoded(), stopped.Encoded()) {
			t.Fatalf("seed %d: restores changed the spanner, or it had no landmarks: %v", seed, lit)
		}
		checkLengths(t, straight, graphtest.Replay(g.N, updates))
	}
}

func TestCopiesOfAWeightedEdge(t *testing.T) {
	h := declare(t, weightedKind, nil, 2, 1)
	for _, step := range []struct {
		op     update.Op
		weight float64
		want   string
	}{
		{update.Insert, 5, "5 5 exact false"},
		{update.Delete, 5, "<nil> <nil> exact false"},
		{update.Insert, 5, "5 5 exact false"},
		{update.Insert, 2, "2 2 exact false"},
		{update.Insert, 9, "2 2 exact false"},
		{update.Delete, math.NaN(), "2 2 exact false"},
		{update.Delete, math.NaN(), "<nil> 2 bounded true"},
	} {
		h.Feed(change(step.op, 0, 1, step.weight))
		a := h.Ask(summary.WeightedDistance, 0, 1)
		if got := fmt.Sprint(a.Value, a.Lower, a.Guarantee, h.Summary.(*weighted).Damaged()); got != step.want {
			t.Fatalf("after %+v: got %s", step, got)
		}
	}
}

func TestWeightsThatADistanceCannotTake(t *testing.T) {
	h := declare(t, weightedKind, nil, 3, 1)
	refuses := func(want string) {
		t.Helper()
		_, err := h.Restored().Summary.Answer(t.Context(), summary.Question{Topic: summary.WeightedDistance, Vertices: []uint32{0, 2}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
	h.Feed(change(update.Insert, 0, 1, 1e308), change(update.Insert, 1, 2, -1))
	refuses("negative")
	h.Feed(change(update.Delete, 1, 2, -1), change(update.Insert, 1, 2, 1e308))
	refuses("range")
	h.Feed(change(update.Insert, 0, 2, 1e308))
	if got := h.Ask(summary.WeightedDistance, 0, 2).Value; got != 1e308 {
		t.Errorf("got %v", got)
	}
}
