package graph

import "iter"

// Rows is a simple graph that is read a vertex at a time, whether it lies in plain arrays or
// is compressed. Several goroutines may read it at once, each with its own Buffer.
type Rows interface {
	// Len is the number of vertices.
	Len() int
	// EdgeCount is the number of edges.
	EdgeCount() int
	// Degree is the number of neighbours of v. It does not read them.
	Degree(v uint32) int
	// Row lists the neighbours of v in order. The list is read-only, and is valid until buf is used again.
	Row(v uint32, buf *Buffer) []uint32
	// WeightedRow is Row with the weight of each edge. Nil weights are all 1.
	WeightedRow(v uint32, buf *Buffer) (to []uint32, weights []float64)
}

// Buffer is where a compressed row is unpacked. The zero value is ready.
type Buffer struct {
	To      []uint32
	Weights []float64
}

// Row is Neighbours, for [Rows].
func (a *Adjacency) Row(v uint32, _ *Buffer) []uint32 { return a.Neighbours(v) }

// WeightedRow is Row with the weights, for [Rows].
func (a *Adjacency) WeightedRow(v uint32, _ *Buffer) (to []uint32, weights []float64) {
	if a.Weights != nil {
		weights = a.Weights[a.Start[v]:a.Start[v+1]]
	}
	return a.Neighbours(v), weights
}

// WeightAt returns item i of what WeightedRow gave.
func WeightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// EdgesOf yields each edge once, with U below V, in order.
func EdgesOf(g Rows) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		var buf Buffer
		for u := range uint32(g.Len()) {
			to, weights := g.WeightedRow(u, &buf)
			for i, v := range to {
				if v > u && !yield(Edge{u, v, WeightAt(weights, i)}) {
					return
				}
			}
		}
	}
}
