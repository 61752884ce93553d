package memory

import (
	"slices"
	"unsafe"
)

// Table is make for a large array that will be used at random.
func Table[T any](length, capacity int) []T {
	table := Blank[T](length, capacity)
	// A fresh page that is read before it is written faults twice. The collector could not interrupt one long clear.
	for part := range slices.Chunk(table, 1<<16) {
		clear(part)
	}
	return table
}

// Blank is Table for an array that is written before it is read. Its writers share the page faults.
func Blank[T any](length, capacity int) []T {
	table := make([]T, length, capacity)
	PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), capacity*int(unsafe.Sizeof(*new(T)))))
	return table
}

// WithRoom doubles a slice that has no room for more items. Growing by less, as
// append does, would touch several times as much memory, while spare room is not touched at all.
func WithRoom[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	grown := Table[T](len(items), max(2*len(items), len(items)+more, 8))
	copy(grown, items)
	return grown
}
