package sketch

import (
	"testing"
	"unsafe"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestDealingMatchesTheFallback(t *testing.T) {
	const shards = 2
	rng, b := graphtest.Rand(1), new(update.Batch)
	for range shards*pageRecords + 1 {
		b.Append(change(update.Op(rng.IntN(3)), uint32(rng.IntN(shards*shardSize)), rng.Uint32()>>1))
	}
	run := func(deal func([]*record, []uint32, []uint32, []update.Op) int) (int, [shards]page) {
		pages, cursors := alignedPages(shards+1), make([]*record, shards)
		clear(pages)
		for i := range cursors {
			cursors[i] = (*record)(unsafe.Add(unsafe.Pointer(&pages[i]), pageRecords*recordBytes))
		}
		return deal(cursors, b.Src, b.Dst, b.Ops), [shards]page(pages)
	}
	n, pages := run(dealRun)
	if wantN, wantPages := run(dealPortably); n != wantN || pages != wantPages || n < pageRecords || n == b.Len() {
		t.Errorf("dealt %d updates, want %d, or wrote other records", n, wantN)
	}
}
