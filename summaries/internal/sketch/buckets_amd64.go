package sketch

import (
	"unsafe"

	"github.com/edgewise/edgewise/internal/summary/update"
)

func dealRun(cursors []*record, near, far []uint32, ops []update.Op) int {
	n := dealFours(cursors, near, far, ops)
	return n + dealPortably(cursors, near[n:], far[n:], ops[n:])
}

// dealFours is dealPortably, with each bucket's next cache line fetched ahead. It also
// stops when fewer than four updates are left, or at a vertex that has no bucket.
//
//go:noescape
func dealFours(cursors []*record, near, far []uint32, ops []update.Op) int

// prefetch starts to bring a table's worth of memory into the cache.
//
//go:noescape
func prefetch(at unsafe.Pointer)

// touch starts to bring the end of each page into the cache, so that their TLB misses overlap.
//
//go:noescape
func touch(pages []*page)
