package skeleton

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// List holds distinct edges in the order they came. Its index catches up only when an
// edge is looked for, so a list that is never searched costs 8 bytes an edge.
type List struct {
	Pairs   []graph.Pair // read-only
	slots   []uint32     // open addressing: a place in Pairs plus one, or 0
	indexed int
}

// Append adds an edge that is not in the list.
func (l *List) Append(p graph.Pair) { l.Pairs = append(l.Pairs, p) }

// Has reports whether an edge is in the list.
func (l *List) Has(p graph.Pair) bool {
	if 4*len(l.Pairs) >= 3*len(l.slots) {
		l.slots, l.indexed = make([]uint32, 16+2*len(l.Pairs)), 0
	}
	for ; l.indexed < len(l.Pairs); l.indexed++ {
		*l.slot(l.Pairs[l.indexed]) = uint32(l.indexed + 1)
	}
	return *l.slot(p) != 0
}

// Bytes is the memory held.
func (l *List) Bytes() int64 { return int64(8*cap(l.Pairs) + 4*cap(l.slots)) }

// slot returns the slot that holds p, or else the empty one where it belongs.
func (l *List) slot(p graph.Pair) *uint32 {
	i, _ := bits.Mul64(names.Mix(uint64(p)), uint64(len(l.slots)))
	for l.slots[i] != 0 && l.Pairs[l.slots[i]-1] != p {
		if i++; i == uint64(len(l.slots)) {
			i = 0
		}
	}
	return &l.slots[i]
}
