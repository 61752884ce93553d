package edgemap

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Entry is an edge with its value.
type Entry[V any] struct {
	Pair  graph.Pair
	Value V
}

// Drain empties the table and returns what it held, in the memory of room if that is
// enough. The table keeps its slots, so adding entries back is quick.
func (t *Table[V]) Drain(room []Entry[V]) []Entry[V] {
	entries, n := slices.Grow(room[:0], t.size+1)[:t.size+1], 0
	for slot, p := range t.pairs {
		// No branch: slots are empty at random.
		entries[n] = Entry[V]{p, t.values[slot]}
		n += int(min(p, 1))
	}
	clear(t.pairs)
	clear(t.values)
	t.size = 0
	return entries[:n]
}
