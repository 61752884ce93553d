package names

import (
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// newTable returns zeroed memory that will be used at random.
func newTable[T any](length int) []T {
	table := make([]T, length)
	memory.PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), length*int(unsafe.Sizeof(*new(T)))))
	clear(table) // a fresh page that is read before it is written faults twice
	return table
}

// withRoom doubles a slice that has no room for more items. Growing by less, as
// append does, would touch several times as much memory, while spare room is not touched at all.
func withRoom[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	grown := make([]T, len(items), max(2*len(items), len(items)+more, 8))
	copy(grown, items)
	return grown
}

// prefetch starts to bring items into the cache, unless the table is small enough to stay there.
// The table's length is a power of two, and places wrap around it.
func prefetch[T uint32 | slot](table []T, places []uint32) {
	const cached = 512 << 10
	if size := unsafe.Sizeof(*new(T)); uintptr(len(table))*size > cached {
		prefetchItems(unsafe.Pointer(&table[0]), size, uint32(len(table)-1), places)
	}
}
