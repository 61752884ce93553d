// Package edgemap is the hash table of edges, and the counts and weights that summaries keep in it.
package edgemap

import (
	"iter"
	"math/bits"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Table maps edges to values by linear probing. Unlike a Go map it lets a batch
// fetch the slots that it is about to need. The zero value is empty.
type Table[V any] struct {
	pairs  []graph.Pair
	values []V
	size   int
}

func (t *Table[V]) home(p graph.Pair) int {
	high, low := bits.Mul64(uint64(p), 0x9e3779b97f4a7c15)
	slot, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(len(t.pairs)))
	return int(slot)
}

func (t *Table[V]) next(slot int) int {
	if slot++; slot == len(t.pairs) {
		return 0
	}
	return slot
}

// slot returns where p is, or else where it would go.
func (t *Table[V]) slot(p graph.Pair) int {
	slot := t.home(p)
	for t.pairs[slot] != p && t.pairs[slot] != 0 {
		slot = t.next(slot)
	}
	return slot
}

// Find returns the value of p, valid until the table changes, or nil.
func (t *Table[V]) Find(p graph.Pair) *V {
	if t.size == 0 {
		return nil
	}
	if slot := t.slot(p); t.pairs[slot] == p {
		return &t.values[slot]
	}
	return nil
}

// Add enters p, which must be absent.
func (t *Table[V]) Add(p graph.Pair, value V) { *t.Enter(p) = value }

// Enter is Find, but adds p with a zero value if it is absent.
func (t *Table[V]) Enter(p graph.Pair) *V {
	if 4*(t.size+1) > 3*len(t.pairs) && t.Find(p) == nil {
		pairs, values := t.pairs, t.values
		slots := max(16, 2*len(pairs))
		if slots > 1<<14 {
			slots = len(pairs) * 3 / 2 // a large table would leave much memory idle
		}
		t.pairs, t.values = memory.Table[graph.Pair](slots, slots), memory.Table[V](slots, slots)
		for i, old := range pairs {
			if old != 0 {
				slot := t.slot(old)
				t.pairs[slot], t.values[slot] = old, values[i]
			}
		}
	}
	slot := t.slot(p)
	if t.pairs[slot] == 0 {
		t.pairs[slot] = p
		t.size++
	}
	return &t.values[slot]
}

// Remove takes out p, which must be present, and closes the gap in its run.
func (t *Table[V]) Remove(p graph.Pair) {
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

// Len is the number of edges.
func (t *Table[V]) Len() int { return t.size }

// All yields each edge with its value, in an order that depends on the table's history.
func (t *Table[V]) All() iter.Seq2[graph.Pair, V] {
	return func(yield func(graph.Pair, V) bool) {
		for slot, p := range t.pairs {
			if p != 0 && !yield(p, t.values[slot]) {
				return
			}
		}
	}
}

// Bytes is the memory held.
func (t *Table[V]) Bytes() int64 { return int64(len(t.pairs)) * int64(8+unsafe.Sizeof(*new(V))) }

// Prefetch starts to bring into the cache the slot where a search for each pair will start in its table.
func Prefetch[V any](tables []*Table[V], pairs []graph.Pair) {
	slots, values := make([]*graph.Pair, 0, 64), make([]*V, 0, 64)
	for i, t := range tables {
		if t.size > 0 {
			slot := t.home(pairs[i])
			slots, values = append(slots, &t.pairs[slot]), append(values, &t.values[slot])
		}
	}
	memory.PrefetchEach(slots)
	memory.PrefetchEach(values)
}
