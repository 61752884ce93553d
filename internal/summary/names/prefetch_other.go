//go:build !amd64

package names

import (
	"sync/atomic"
	"unsafe"
)

// prefetchItems makes loads that do not wait for one another.
func prefetchItems(table unsafe.Pointer, size uintptr, mask uint32, places []uint32) {
	for _, place := range places {
		if item := unsafe.Add(table, uintptr(place&mask)*size); size == 4 {
			atomic.LoadUint32((*uint32)(item))
		} else {
			atomic.LoadUint64((*uint64)(item))
		}
	}
}
