package memory

import "unsafe"

// Prefetch starts to bring table[stride*i] into the cache for each of the indexes, and does not
// wait for it. Called a little ahead of the work, it hides the misses behind that.
func Prefetch[T any](table []T, stride int, indexes []uint32) {
	prefetchAll(unsafe.Pointer(unsafe.SliceData(table)), uintptr(stride)*unsafe.Sizeof(*new(T)), indexes)
}

// PrefetchOne is Prefetch for one item.
func PrefetchOne[T any](item *T) { prefetchOne(unsafe.Pointer(item)) }

// PrefetchRun is Prefetch for all the items.
func PrefetchRun[T any](items []T) {
	prefetchRun(unsafe.Pointer(unsafe.SliceData(items)), uintptr(len(items))*unsafe.Sizeof(*new(T)))
}

// PrefetchEach is Prefetch for items that lie anywhere. Some may be nil.
func PrefetchEach[T any](items []*T) {
	prefetchEach(unsafe.Pointer(unsafe.SliceData(items)), len(items))
}
