package cell

import "math/bits"

// Index finds vertices by the tags in a cell.
type Index struct {
	keys  []uint64
	first []uint32 // by the leading bits of a tag: a vertex plus one, or zero
	next  []uint32 // by vertex: the same, for the rest of its chain
	shift int
}

// NewIndex indexes the vertices that have the given keys, which it keeps.
func NewIndex(keys []uint64) *Index {
	width := min(bits.Len(uint(len(keys))), 30)
	x := &Index{keys, make([]uint32, 1<<width), make([]uint32, len(keys)), 30 - width}
	for v, key := range keys {
		chain := &x.first[tagOf(key)>>x.shift]
		x.next[v], *chain = *chain, uint32(v)+1
	}
	return x
}

// Pure reports whether c holds exactly one edge. If so, c is Encode(keys[u], keys[v])
// taken count times, and u has the smaller key. Vertices that share a tag are told
// apart by the fingerprint, which depends on their whole keys.
//
// A cell of several edges passes for a given edge with probability about 2^-93.
// The caller narrows the candidates by checking level, place and ends.
func (x *Index) Pure(c Cell) (u, v, count uint32, ok bool) {
	if count = c[0]; count == 0 {
		return 0, 0, 0, false
	}
	if count != 1 {
		c = c.Times(inverse(count))
	}
	if (c[1]|c[2]|c[3])>>30 != 0 {
		return 0, 0, 0, false
	}
	pad, matches := padOf(c[3]), 0
	low, high := c[1]^pad, c[2]^pad
	for a := x.first[low>>x.shift]; a != 0; a = x.next[a-1] {
		if tagOf(x.keys[a-1]) != low {
			continue
		}
		for b := x.first[high>>x.shift]; b != 0; b = x.next[b-1] {
			if a != b && tagOf(x.keys[b-1]) == high && Encode(x.keys[a-1], x.keys[b-1]).Cell == c {
				u, v, matches = a-1, b-1, matches+1
			}
		}
	}
	return u, v, count, matches == 1
}
