package memory

import (
	"runtime/debug"
	"slices"
	"unsafe"
)

// Table is make for a large array that will be used at random.
func Table[T any](length, capacity int) []T {
	table := Blank[T](length, capacity)
	// A fresh page that is read before it is written faults twice.
	for part := range slices.Chunk(table, 1<<16) {
		interruptibleClear(part)
	}
	return table
}

// interruptibleClear is a call, since only at one can the collector stop a loop of clears.
//
//go:noinline
func interruptibleClear[T any](part []T) { clear(part) }

// Blank is Table for an array that is written before it is read. Its writers share the page faults.
func Blank[T any](length, capacity int) []T {
	table := make([]T, length, capacity)
	PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), capacity*int(unsafe.Sizeof(*new(T)))))
	return table
}

type word interface {
	~uint8 | ~uint16 | ~int32 | ~uint32 | ~uint64
}

// Extended is Grown for an array that may get large.
func Extended[T word](items []T, n int) []T {
	return Grown(WithRoom(items, max(0, n-len(items))), n)
}

// WithRoom grows a slice that has no room for more items. The room may hold anything. It is not touched,
// so a large step costs nothing, and leaves less behind than the small steps of append would.
func WithRoom[T word](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	const leastLeap, mostLeap = 64 << 10, 8 << 20 // in bytes
	size, factor := int(unsafe.Sizeof(*new(T))), 2
	// The collector does count the room against its limit, if it has one.
	if held := len(items) * size; held >= leastLeap && held < mostLeap && debug.SetMemoryLimit(-1) == unknown {
		factor = 4
	}
	capacity := max(factor*len(items), len(items)+more, 8)
	block := Untouched((capacity*size + 7) &^ 7)
	PreferHugePages(block)
	return append(unsafe.Slice((*T)(unsafe.Pointer(&block[0])), capacity)[:0], items...)
}
