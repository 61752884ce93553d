package window

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// index is a chained hash table of a log's entries, in which the latest to arrive come
// first. It catches up only when it is searched, so insertions alone never pay for it.
// A link is an entry's place plus one, and 0 ends a chain.
type index struct {
	heads []uint32
	next  []uint32 // by place
}

// chain returns the head of the chain that has an edge's copies: all of them if weight
// is NaN, and else those of that weight.
func (l *log) chain(p graph.Pair, weight float64) (*index, *uint32) {
	x, weighted := &l.byPair, !math.IsNaN(weight)
	if weighted {
		x = &l.byWeight
	}
	if len(x.next) == 0 || len(l.entries) > len(x.heads) {
		x.heads = append(x.heads[:0], make([]uint32, 1+2*len(l.entries))...)
		x.next = x.next[:0]
	}
	head := func(p graph.Pair, weight float64) *uint32 {
		key := uint64(p)
		if weighted {
			key ^= names.Mix(radix.Float(weight))
		}
		slot, _ := bits.Mul64(names.Mix(key), uint64(len(x.heads)))
		return &x.heads[slot]
	}
	for _, e := range l.entries[len(x.next):] {
		first := head(e.pair, e.weight)
		if x.next = append(x.next, *first); e.pair != deleted {
			*first = uint32(len(x.next))
		}
	}
	return x, head(p, weight)
}

// remove deletes the copy of an edge that arrived last, among those of the given weight
// unless that is NaN. It returns the copy's stamp, or one below every cutoff.
func (l *log) remove(p graph.Pair, weight float64) (stamp int64) {
	x, link := l.chain(p, weight)
	for *link != 0 {
		e, next := &l.entries[*link-1], &x.next[*link-1]
		switch {
		case e.pair == deleted:
			*link = *next
		case e.pair != p || e.weight != weight && !math.IsNaN(weight):
			link = next
		case e.copies() > 1:
			e.stamp--
			return never
		default:
			e.pair, l.holes = deleted, true
			return e.stamp
		}
	}
	return never
}

// copies counts an edge's copies from the last to arrive back to the first that is above cutoff.
func (l *log) copies(p graph.Pair, cutoff int64) (copies int64) {
	x, link := l.chain(p, math.NaN())
	for passed := int64(0); *link != 0; link = &x.next[*link-1] {
		if e := l.entries[*link-1]; e.pair == p {
			if passed += e.copies(); e.stamp > cutoff {
				copies = passed
			}
		}
	}
	return copies
}

func (l *log) dropIndexes() { l.byPair.next, l.byWeight.next = l.byPair.next[:0], l.byWeight.next[:0] }

func (x *index) bytes() int64 { return 4 * int64(cap(x.heads)+cap(x.next)) }
