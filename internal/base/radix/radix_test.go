package radix

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type item struct {
	x     float64
	place int
}

func TestSortsAsAStableComparisonSortDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 100, 5000} {
		items := make([]item, n)
		for i := range items {
			items[i] = item{math.Round(rng.NormFloat64()*3) * math.Pow(10, float64(rng.IntN(9))), i}
		}
		want := slices.Clone(items)
		slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.x, b.x) })
		if !slices.Equal(Sort(slices.Clone(items), func(it item) uint64 { return Float(it.x) }), want) {
			t.Errorf("%d floats are out of order", n)
		}
		if !slices.Equal(Sort(items, func(it item) uint64 { return Int(int64(it.x)) }), want) {
			t.Errorf("%d integers are out of order", n)
		}
	}
}
