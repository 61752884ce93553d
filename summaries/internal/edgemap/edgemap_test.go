package edgemap

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestTableAgreesWithAMap(t *testing.T) {
	var table Table[int]
	rng, want := graphtest.Rand(1), map[graph.Pair]int{}
	for step := range 20_000 {
		p := graph.PairOf(rng.Uint32N(20), 20+rng.Uint32N(1+uint32(step/500)))
		value, present := want[p]
		switch got := table.Find(p); {
		case present != (got != nil) || present && *got != value:
			t.Fatalf("step %d: got %v, want %d, %v", step, got, value, present)
		case present:
			table.Remove(p)
			delete(want, p)
		default:
			table.Add(p, step)
			want[p] = step
		}
	}
	if table.Len() != len(want) || !maps.Equal(maps.Collect(table.All()), want) {
		t.Error("the contents differ")
	}
}

func TestLightestIsAlwaysAPresentCopy(t *testing.T) {
	for seed := range 3000 {
		rng := graphtest.Rand(seed)
		record, copies := One(2), []float64{2}
		for remains := true; remains; {
			if !slices.Contains(copies, record.Weight) || slices.Min(copies) < record.Weight || slices.Max(copies) > record.Weight && !record.Mixed {
				t.Fatalf("seed %d: %+v stands for %v", seed, record, copies)
			}
			at := len(copies) - 1
			switch weight := float64(rng.IntN(4)); rng.IntN(4) {
			case 0:
				remains = record.Delete(math.NaN())
			case 1:
				for weight = copies[rng.IntN(len(copies))]; copies[at] != weight; {
					at--
				}
				remains = record.Delete(weight)
			default:
				record.Insert(weight)
				copies = append(copies, weight)
				continue
			}
			copies = slices.Delete(copies, at, at+1)
		}
	}
}
