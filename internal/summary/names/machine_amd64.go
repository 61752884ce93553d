//go:build !race

package names

//go:noescape
func prefetchEntries(table *uint32, mask uint32, places []uint32)

//go:noescape
func prefetchNames(names []Packed)

// scan is scanPortably by vectors.
//
//go:noescape
func scan(slots *[bucketSize]uint32, mark, idMask uint32) uint32

// candidates is candidatesPortably by vectors. It fetches the slots ahead.
//
//go:noescape
func candidates(slots []uint32, idMask uint32, hashes []hash, ids []uint32)

// translate starts resolveNumbers by vectors, and stops before any number that is beyond the table.
//
//go:noescape
func translate(direct, codes []uint32) (done int, left uint32)

// store sets an entry that others may be reading. They need only to see all of it or none, and
// an atomic store would wait for the other cores, where a plain one lets the next name go ahead.
func store(entry *uint32, value uint32) { *entry = value }
