// Package memory makes large arrays cheaper to come by. On a virtual machine, the first
// touch of a page can cost more than all the work that is then done in it.
package memory

import (
	"strings"
	"unsafe"
)

// Untouched returns a block of size bytes, at least one, that may hold anything. Unlike make,
// which clears all of a block if any of it was used before, it leaves the pages alone.
func Untouched(size int) []byte {
	var block strings.Builder
	block.Grow(size)
	block.WriteByte(0) // an empty string need not point at the block
	return unsafe.Slice(unsafe.StringData(block.String()), size)
}

// Grown returns items with at least n elements, as an array by vertex needs when the stream gains some.
func Grown[T any](items []T, n int) []T {
	if n <= len(items) {
		return items
	}
	return append(items, make([]T, n-len(items))...)
}
