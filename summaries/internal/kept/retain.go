package kept

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Retain removes the edges that keep refuses, in one pass and in place.
func (t *Table[V]) Retain(keep func(graph.Pair) bool) {
	if t.size == 0 {
		return
	}
	// No run crosses an empty slot, so from one on, an edge can only move back to a settled place.
	first := slices.Index(t.pairs, 0)
	for slot := t.next(first); slot != first; slot = t.next(slot) {
		p, value := t.pairs[slot], t.values[slot]
		if p == 0 {
			continue
		}
		t.pairs[slot], t.values[slot] = 0, *new(V)
		if keep(p) {
			to := t.slot(p)
			t.pairs[to], t.values[to] = p, value
		} else {
			t.size--
		}
	}
}
