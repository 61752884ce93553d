package sketch

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

func TestKernelsMatchTheFallback(t *testing.T) {
	if len(kernels()) == 0 {
		t.Skip("this processor has no vector kernel")
	}
	usable := vector.Usable
	defer func() { vector.Usable = usable }()
	rng, keys := graphtest.Rand(1), make([]uint64, 4000)
	for v := range keys {
		keys[v] = rng.Uint64()
	}
	// The corners: equal high halves, an equal key, and the last level.
	for v := 1; v < 200; v++ {
		keys[v] = keys[0]>>32<<32 | keys[v]>>32
	}
	keys[200], keys[201] = keys[0], -(keys[0] >> 32 << 32)
	var doubled []uint64
	for _, key := range keys {
		doubled = append(doubled, key, key^uint64(rng.Uint32()))
	}
	for trial := range 120 {
		entries := make([]uint32, 1+rng.IntN(300))
		for i := range entries {
			entries[i] = entry(uint32(1+rng.IntN(len(keys)-1)), uint32(rng.IntN(2)))
		}
		entries = append(entries, entry(200, 1), entry(201, 0))
		depth, width := []int{1, 2, 5, cell.Levels}[trial%4], []int{1, 2, 7}[trial%3]
		cover := uint32(trial / 12 % 2)
		run := func(k kernel) (kept []uint32, tables []cell.Table) {
			s := newIncidence(0, width, 1)
			s.kernel, s.cover = k, cover
			s.use(keys)
			if cover == 1 {
				s.use(doubled)
			}
			for range depth {
				s.deepen(s.workers[0], 0)
			}
			kept = s.fold(s.workers[0], 0, slices.Clone(entries))
			for _, p := range s.tablesOf(0) {
				tables = append(tables, *p)
			}
			return kept, tables
		}
		wantKept, wantTables := run(nil)
		for i, k := range kernels() {
			vector.Usable = usable && i == 0
			if kept, tables := run(k); !slices.Equal(kept, wantKept) || !slices.Equal(tables, wantTables) {
				t.Fatalf("kernel %d differs at depth %d and width %d", i, depth, width)
			}
		}
	}
}
