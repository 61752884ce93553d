package skeleton

import "github.com/edgewise/edgewise/internal/graph"

// Sides two-colours a forest. It is a union-find on the double cover, where 2v and
// 2v+1 stand for v on one side and on the other. The zero value has no vertices.
type Sides struct{ cover graph.UnionFind }

// Grow makes room for the vertices below n.
func (s *Sides) Grow(n int) { s.cover.Grow(2 * n) }

// Link adds an edge whose ends are not on the same side.
func (s *Sides) Link(u, v uint32) {
	s.cover.Union(2*u, 2*v+1)
	s.cover.Union(2*u+1, 2*v)
}

// Same reports whether u and v are on one side of one tree, so that an edge between
// them closes an odd cycle.
func (s *Sides) Same(u, v uint32) bool { return s.cover.Find(2*u) == s.cover.Find(2*v) }

// Bytes is the memory held.
func (s *Sides) Bytes() int64 { return s.cover.Bytes() }
