package edgemap

import "math/bits"

// Index is a chained hash table of the places in an array that someone else holds and only
// appends to. It catches up only when it is searched, so appending alone never pays for it.
// A link is a place plus one, and 0 ends a chain. The zero value is empty.
//
// A [Table] would hold each edge a second time, and could not hold one twice.
type Index struct {
	heads []uint32
	next  []uint32 // by place
}

// Chain returns the first link of the chain for a hash, in which the latest places come
// first. The array has n items, whose hashes hashAt gives.
func (x *Index) Chain(hash uint64, n int, hashAt func(place int) uint64) *uint32 {
	if len(x.next) == 0 || n > len(x.heads) {
		x.heads, x.next = append(x.heads[:0], make([]uint32, 1+2*n)...), x.next[:0]
	}
	for place := len(x.next); place < n; place++ {
		head := x.head(hashAt(place))
		x.next, *head = append(x.next, *head), uint32(place+1)
	}
	return x.head(hash)
}

func (x *Index) head(hash uint64) *uint32 {
	slot, _ := bits.Mul64(hash, uint64(len(x.heads)))
	return &x.heads[slot]
}

// Next returns the link that follows one.
func (x *Index) Next(link *uint32) *uint32 { return &x.next[*link-1] }

// Reset is for when the items have moved.
func (x *Index) Reset() { x.next = x.next[:0] }

// Bytes is the memory held.
func (x *Index) Bytes() int64 { return 4 * int64(cap(x.heads)+cap(x.next)) }
