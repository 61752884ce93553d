package sample

import "github.com/edgewise/edgewise/internal/graph"

// queue is a binary heap of vertices, highest priority first.
type queue struct {
	priority []float64
	heap     []uint32
	place    []uint32 // in heap, or None once popped
}

// newQueue holds n vertices of priority 0.
func newQueue(n int) *queue {
	q := &queue{make([]float64, n), make([]uint32, n), make([]uint32, n)}
	for v := range uint32(n) {
		q.put(v, v)
	}
	return q
}

func (q *queue) holds(v uint32) bool { return q.place[v] != graph.None }

func (q *queue) put(at, v uint32) { q.heap[at], q.place[v] = v, at }

func (q *queue) raise(v uint32, priority float64) {
	q.priority[v] = priority
	at := q.place[v]
	for ; at > 0 && q.priority[q.heap[(at-1)/2]] < priority; at = (at - 1) / 2 {
		q.put(at, q.heap[(at-1)/2])
	}
	q.put(at, v)
}

func (q *queue) pop() uint32 {
	size := uint32(len(q.heap) - 1)
	top, last, at := q.heap[0], q.heap[size], uint32(0)
	for child := uint32(1); child < size; at, child = child, 2*child+1 {
		if child+1 < size && q.priority[q.heap[child+1]] > q.priority[q.heap[child]] {
			child++
		}
		if q.priority[q.heap[child]] <= q.priority[last] {
			break
		}
		q.put(at, q.heap[child])
	}
	q.put(at, last)
	q.heap, q.place[top] = q.heap[:size], graph.None
	return top
}
