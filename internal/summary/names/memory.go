package names

import (
	"unsafe"
)

// prefetch starts to bring entries into the cache, unless the table is small enough to stay there.
// The table's length is a power of two, and places wrap around it.
func prefetch(table, places []uint32) {
	const cached = 128 << 10
	if len(table) > cached {
		prefetchEntries(&table[0], uint32(len(table)-1), places)
	}
}

// view returns bytes as a string without copying them.
func view(bytes []byte) string { return unsafe.String(unsafe.SliceData(bytes), len(bytes)) }

// bytesOf returns the bytes of a string, to be read only.
func bytesOf(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }
