package sketch

import (
	"unsafe"

	"github.com/edgewise/edgewise/internal/update"
)

// dealRun is dealPortably, with each tray's next cache line fetched ahead. It also
// stops at a vertex that has no tray.
//
//go:noescape
func dealRun(cursors []*record, near, far []uint32, ops []update.Op) int

// prefetch starts to bring a table's worth of memory into the cache.
//
//go:noescape
func prefetch(at unsafe.Pointer)

// touch starts to bring the end of each page into the cache, so that their TLB misses overlap.
//
//go:noescape
func touch(pages []*page)
