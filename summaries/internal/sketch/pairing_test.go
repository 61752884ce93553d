package sketch

import (
	"maps"
	"testing"

	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestCancellingLeavesEachNeighbourOnceWithItsCount(t *testing.T) {
	defer func(was bool) { vector.Usable = was }(vector.Usable)
	const v = 7
	rng, w := graphtest.Rand(1), new(worker)
	for _, vector.Usable = range []bool{vector.Usable, false} {
		for trial := range 600 {
			size := []int{trial / 3, rng.IntN(2 * mostPaired), mostPaired - trial/3%20}[trial%3]
			neighbours := make([]uint32, 1+rng.IntN(2*size+1))
			for i := range neighbours {
				neighbours[i] = v + 1 + rng.Uint32N(1<<31-v-1)
			}
			l, want := &list{}, map[uint32]int64{}
			for range size {
				far, count := neighbours[rng.IntN(len(neighbours))], int64(1-2*rng.IntN(2))
				l.add(far, count)
				want[far] += count
			}
			maps.DeleteFunc(want, func(_ uint32, count int64) bool { return count == 0 })
			w.cancel(v, l)
			if got := maps.Collect(l.all()); !maps.Equal(got, want) || len(l.words)-l.pairs != len(want) {
				t.Fatalf("%d entries, vectors %v: %d items are left for %d neighbours, and %d are wanted", size, vector.Usable, len(l.words)-l.pairs, len(got), len(want))
			}
		}
	}
}
