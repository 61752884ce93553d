package spanner

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/graph"
)

// pairTable maps edges to values by linear probing. Unlike a Go map it lets a batch
// fetch the slots that it is about to need. The zero value is empty.
type pairTable[V any] struct {
	pairs  []graph.Pair
	values []V
	size   int
}

func (t *pairTable[V]) home(p graph.Pair) int {
	high, low := bits.Mul64(uint64(p), 0x9e3779b97f4a7c15)
	slot, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(len(t.pairs)))
	return int(slot)
}

func (t *pairTable[V]) next(slot int) int {
	if slot++; slot == len(t.pairs) {
		return 0
	}
	return slot
}

// slot returns where p is, or else where it would go.
func (t *pairTable[V]) slot(p graph.Pair) int {
	slot := t.home(p)
	for t.pairs[slot] != p && t.pairs[slot] != 0 {
		slot = t.next(slot)
	}
	return slot
}

// find returns the value of p, valid until the table changes, or nil.
func (t *pairTable[V]) find(p graph.Pair) *V {
	if t.size == 0 {
		return nil
	}
	if slot := t.slot(p); t.pairs[slot] == p {
		return &t.values[slot]
	}
	return nil
}

// add enters p, which must be absent.
func (t *pairTable[V]) add(p graph.Pair, value V) {
	if t.size++; 4*t.size > 3*len(t.pairs) {
		pairs, values := t.pairs, t.values
		slots := max(16, 2*len(pairs))
		t.pairs, t.values = make([]graph.Pair, slots), make([]V, slots)
		for i, old := range pairs {
			if old != 0 {
				slot := t.slot(old)
				t.pairs[slot], t.values[slot] = old, values[i]
			}
		}
	}
	slot := t.slot(p)
	t.pairs[slot], t.values[slot] = p, value
}

// remove takes out p, which must be present, and closes the gap in its run.
func (t *pairTable[V]) remove(p graph.Pair) {
	gap := t.slot(p)
	behind := func(from, to int) int { return (to - from + len(t.pairs)) % len(t.pairs) }
	for slot := t.next(gap); t.pairs[slot] != 0; slot = t.next(slot) {
		if behind(t.home(t.pairs[slot]), slot) >= behind(gap, slot) {
			t.pairs[gap], t.values[gap] = t.pairs[slot], t.values[slot]
			gap = slot
		}
	}
	t.pairs[gap], t.values[gap] = 0, *new(V)
	t.size--
}
