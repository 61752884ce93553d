package counters

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestEstimateCoversTheTruthUnderRepeatsAndDeletions(t *testing.T) {
	for _, edges := range []int{30, 3000, 100_000} {
		rng := graphtest.Rand(edges)
		g := graphtest.Random(rng, 1000, edges)
		batch := graphtest.Batch(g.Stream(rng, graphtest.Noise{Repeats: edges / 2, Decoys: edges / 2}))
		runs, covered, bias := graphtest.Runs(100, 1000), 0, 0.0
		for seed := range runs {
			h := graphtest.New(t, Kinds[0], summary.Trial{}, g.N, seed)
			h.Summary.Apply(batch)
			answer := h.Ask(summary.Edges)
			lower, upper := answer.Lower.(int64), answer.Upper.(int64)
			if lower <= int64(edges) && int64(edges) <= upper {
				covered++
			}
			if width := upper - lower; width > 2+int64(edges)/25 {
				t.Fatalf("%d edges: the interval is %d wide", edges, width)
			}
			bias += (float64(answer.Value.(int64))/float64(edges) - 1) / float64(runs)
		}
		t.Logf("%d edges: covered in %d of %d seeds, bias %.4f", edges, covered, runs, bias)
		if covered < runs*93/100 || math.Abs(bias) > 0.003 {
			t.Fail()
		}
	}
}

func TestVectorsPrepareWhatThePortableCodeDoes(t *testing.T) {
	rng := graphtest.Rand(1)
	for round := range 64 {
		var hashes, got, want [run]uint64
		var ops [run]update.Op
		for i := range hashes {
			hashes[i], ops[i] = rng.Uint64()<<rng.IntN(round+2), update.Op(rng.IntN(3))
		}
		if prepare(&got, hashes[:], ops[:]) != preparePortably(&want, hashes[:], ops[:]) || got != want {
			t.Fatalf("round %d differs", round)
		}
	}
}
