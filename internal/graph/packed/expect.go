package packed

import "github.com/edgewise/edgewise/internal/base/memory"

// MostExpected is how many updates' pages stay in the cache until their turn.
const MostExpected = 32

// Expect brings into the cache what single updates of the first MostExpected edges will read.
// Each step depends on the one before, so it takes each for all the edges, whose misses then overlap.
func (g *Graph) Expect(src, dst []uint32) {
	var shelves [MostExpected]*shelf
	var pages [MostExpected]*page
	var keys [MostExpected]uint64
	n := 0
	for i, u := range src[:min(len(src), MostExpected)] {
		row := max(u, dst[i])
		if s := g.lower.shelfOf(row); s != nil {
			shelves[n], keys[n] = s, keyOf(row, min(u, dst[i]))
			memory.PrefetchOne(s)
			n++
		}
	}
	for i, s := range shelves[:n] {
		pages[i] = &s.pages[s.pageOf(keys[i])]
		memory.PrefetchOne(&pages[i].rows)
		memory.PrefetchOne(&pages[i].firstRow)
	}
	for i, p := range pages[:n] {
		if r := uint32(keys[i]>>32) - p.firstRow; int64(r) < int64(len(p.rows)) {
			memory.PrefetchOne(&p.rows[r])
		}
		memory.PrefetchRun(p.edits)
	}
	for i, p := range pages[:n] {
		if from, to := p.row(uint32(keys[i] >> 32)); from != to {
			memory.PrefetchOne(&p.gaps[from.at])
		}
	}
}
