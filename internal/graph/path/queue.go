package path

import (
	"math"

	"github.com/edgewise/edgewise/internal/graph"
)

// Queue holds vertices by their length from a source, least first, for searches of
// graphs that change. The zero value is empty.
type Queue struct{ entries graph.Heap[float64, uint32] }

// Push adds a vertex, which may be there already.
func (q *Queue) Push(length float64, v uint32) { q.entries.Push(length, v) }

// Pop removes the nearest vertex. There must be one.
func (q *Queue) Pop() (length float64, v uint32) { return q.entries.Pop() }

// Least is the length of the nearest vertex, or +Inf if there is none.
func (q *Queue) Least() float64 {
	if len(q.entries) == 0 {
		return math.Inf(1)
	}
	return q.entries[0].Key
}

// Len is the number of entries.
func (q *Queue) Len() int { return len(q.entries) }

// Reset empties the queue and keeps its memory.
func (q *Queue) Reset() { q.entries = q.entries[:0] }
