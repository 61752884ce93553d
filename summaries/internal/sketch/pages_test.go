package sketch

import (
	"testing"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

func TestTablesFromUsedMemoryAreEmpty(t *testing.T) {
	slab := alignedPages(40)
	for i := range slab {
		for j := range slab[i] {
			slab[i][j] = ^uint32(0)
		}
	}
	s := pageCache{pool: &pool{slab: slab, carved: 100}}
	for i := range len(slab) * pageBytes / tableBytes {
		if *s.newTable() != (cell.Table{}) {
			t.Fatalf("table %d is not empty", i)
		}
	}
}
