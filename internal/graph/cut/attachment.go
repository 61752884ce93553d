package cut

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// WellConnected calls join on edges whose ends no cut lighter than k parts. It is Nagamochi and
// Ibaraki's scan in maximum-adjacency order, of all that the first so many vertices reach.
// Attachments stop counting at k, which saves most of the queue's work.
func WellConnected(pace *graph.Pace, g graph.Rows, starts int, k float64, join func(u, v uint32)) {
	attached, scanned := make([]float64, g.Len()), make([]bool, g.Len())
	var buf graph.Buffer
	queue := newAttachmentQueue(attached)
	for v := range uint32(starts) {
		queue.raise(v)
	}
	for len(queue.order) > 0 {
		u := queue.pop()
		to, weights := g.WeightedRow(u, &buf)
		if scanned[u] = true; pace.Stopped(len(to)) {
			return
		}
		for i, v := range to {
			if scanned[v] {
				continue
			}
			if attached[v] < k {
				attached[v] = min(attached[v]+graph.WeightAt(weights, i), k)
				queue.raise(v)
			}
			if attached[v] == k {
				join(u, v)
			}
		}
	}
}

// attachmentQueue is a heap of vertices, greatest key first, whose keys only rise.
type attachmentQueue struct {
	keys  []float64
	order []uint32
	place []uint32 // in order, or None before the vertex enters
}

func newAttachmentQueue(keys []float64) *attachmentQueue {
	return &attachmentQueue{keys: keys, place: slices.Repeat([]uint32{graph.None}, len(keys))}
}

// raise adds v, or moves it up after its key rose.
func (q *attachmentQueue) raise(v uint32) {
	i := q.place[v]
	if i == graph.None {
		i, q.order = uint32(len(q.order)), append(q.order, v)
	}
	for ; i > 0 && q.keys[q.order[(i-1)/2]] < q.keys[v]; i = (i - 1) / 2 {
		q.put(i, q.order[(i-1)/2])
	}
	q.put(i, v)
}

func (q *attachmentQueue) pop() uint32 {
	n, i := uint32(len(q.order)-1), uint32(0)
	top, last := q.order[0], q.order[n]
	for child := uint32(1); child < n; child = 2*i + 1 {
		if child+1 < n && q.keys[q.order[child+1]] > q.keys[q.order[child]] {
			child++
		}
		if q.keys[q.order[child]] <= q.keys[last] {
			break
		}
		q.put(i, q.order[child])
		i = child
	}
	q.put(i, last)
	q.order = q.order[:n]
	return top
}

func (q *attachmentQueue) put(i, v uint32) { q.order[i], q.place[v] = v, i }
