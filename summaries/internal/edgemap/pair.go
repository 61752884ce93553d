package edgemap

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
)

// WritePair writes the smaller end of an edge, and then the larger.
func WritePair(w *codec.Writer, p graph.Pair) {
	u, v := p.Ends()
	w.ID(u)
	w.ID(v)
}

// ReadPair reads what [WritePair] wrote, on the given number of vertices.
func ReadPair(r *codec.Reader, vertices int) graph.Pair {
	u, v := r.ID(vertices), r.ID(vertices)
	r.Check(u < v, "an edge's ends are out of order")
	return graph.PairOf(u, v)
}
