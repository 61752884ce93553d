package skeleton

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
)

// Sides holds the components of all edges ever inserted, and the two sides of those that
// are bipartite. Vertex v is element 2v, and element 2v+1 stands for the side opposite v.
// The zero value has no vertices.
type Sides struct{ sets graph.UnionFind }

// Grow makes room for the vertices below n.
func (s *Sides) Grow(n int) { s.sets.Grow(2 * n) }

// Link adds an edge.
func (s *Sides) Link(u, v uint32) {
	if s.sets.Union(2*u, 2*v+1) {
		s.sets.Union(2*u+1, 2*v)
	}
}

// Same reports whether a walk of even length joins u and v, so that an edge between them closes an odd cycle.
func (s *Sides) Same(u, v uint32) bool { return s.sets.Find(2*u) == s.sets.Find(2*v) }

// Opposite reports whether a walk of odd length joins u and v.
func (s *Sides) Opposite(u, v uint32) bool { return s.sets.Find(2*u) == s.sets.Find(2*v+1) }

// Bytes is the memory held.
func (s *Sides) Bytes() int64 { return s.sets.Bytes() }

// Of returns a label below 2n for v's component, and v's side: 0 or 1, or -1 if the component has an odd cycle.
func (s *Sides) Of(v uint32) (component uint32, side int) {
	switch own, opposite := s.sets.Find(2*v), s.sets.Find(2*v+1); {
	case own < opposite:
		return own, 0
	case own > opposite:
		return opposite, 1
	default:
		return own, -1
	}
}

// tie puts element a in the set of b, and their opposites together too.
func (s *Sides) tie(a, b uint32) {
	s.sets.Union(a, b)
	s.sets.Union(a^1, b^1)
}

// Merge adds what other knows, whose vertex v is ids[v] here.
func (s *Sides) Merge(other *Sides, ids []uint32) {
	here := func(element uint32) uint32 { return 2*ids[element/2] + element%2 }
	for element := range uint32(min(other.sets.Len(), 2*len(ids))) {
		s.tie(here(element), here(other.sets.Find(element)))
	}
}

// Encode writes, for each element of n vertices, the first of its set.
func (s *Sides) Encode(w *codec.Writer, n int) {
	after := make([]uint32, s.sets.Len()) // by root, its first element plus one
	for element := range uint32(2 * n) {
		root := s.sets.Find(element)
		if after[root] == 0 {
			after[root] = element + 1
		}
		w.ID(after[root] - 1)
	}
}

// Decode reads what Encode wrote. There must be room.
func (s *Sides) Decode(r *codec.Reader, n int) {
	for element := range 2 * n {
		s.tie(uint32(element), r.ID(element+1))
	}
}
