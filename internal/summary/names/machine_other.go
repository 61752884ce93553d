//go:build !amd64 || race

package names

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// These make loads that do not wait for one another.

func prefetchEntries(table *uint32, mask uint32, places []uint32) {
	for _, place := range places {
		atomic.LoadUint32((*uint32)(unsafe.Add(unsafe.Pointer(table), 4*uintptr(place&mask))))
	}
}

func prefetchNames(names []Packed) {
	var sum byte
	for _, name := range names {
		sum += name[0] + name[len(name)-1]
	}
	runtime.KeepAlive(sum)
}

func scan(slots *[bucketSize]uint32, mark, idMask uint32) uint32 {
	return scanPortably(slots, mark, idMask)
}

func candidates(slots []uint32, idMask uint32, hashes []hash, ids []uint32) {
	for i, h := range hashes {
		ids[i] = uint32(h)
	}
	prefetch(slots, ids[:len(hashes)])
	candidatesPortably(slots, idMask, hashes, ids)
}

func translate(_, _ []uint32) (done int, left uint32) { return 0, 0 }

func store(entry *uint32, value uint32) { atomic.StoreUint32(entry, value) }
