package sketch

import (
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// edgeSet is a set of edges in which each vertex has a place for one. A forest fits
// in those places, at 4 bytes a vertex. An edgemap.Table would take 11 to 21.
type edgeSet struct {
	mate   []uint32                // by vertex: the far end of the edge in its place plus one, or 0
	others map[graph.Pair]struct{} // those that found both places taken
	size   int
}

// newEdgeSet places edges on n vertices by stripping leaves: each goes to its outer end.
func newEdgeSet(n int, edges []graph.Pair) *edgeSet {
	s := &edgeSet{mate: make([]uint32, n), others: map[graph.Pair]struct{}{}}
	left := make([]struct{ degree, xorOfNeighbours uint32 }, n)
	count := func(v, far, change uint32) {
		left[v].degree += change
		left[v].xorOfNeighbours ^= far
	}
	for _, edge := range edges {
		u, v := edge.Ends()
		count(u, v, 1)
		count(v, u, 1)
	}
	for v := range uint32(n) {
		for left[v].degree == 1 {
			far := left[v].xorOfNeighbours
			s.mate[v], left[v].degree = far+1, 0
			s.size++
			count(far, v, ^uint32(0))
			v = far
		}
	}
	if s.size < len(edges) { // the rest lie on cycles
		for _, edge := range edges {
			s.add(edge)
		}
	}
	return s
}

// place returns the place that holds an edge, or nil.
func (s *edgeSet) place(edge graph.Pair) *uint32 {
	switch u, v := edge.Ends(); {
	case int(v) >= len(s.mate):
	case s.mate[u] == v+1:
		return &s.mate[u]
	case s.mate[v] == u+1:
		return &s.mate[v]
	}
	return nil
}

func (s *edgeSet) add(edge graph.Pair) {
	if _, held := s.others[edge]; held || s.place(edge) != nil {
		return
	}
	u, v := edge.Ends()
	s.mate = memory.Grown(s.mate, int(v)+1)
	switch s.size++; {
	case s.mate[v] == 0:
		s.mate[v] = u + 1
	case s.mate[u] == 0:
		s.mate[u] = v + 1
	default:
		s.others[edge] = struct{}{}
	}
}

// remove reports whether the edge was there.
func (s *edgeSet) remove(edge graph.Pair) bool {
	if place := s.place(edge); place != nil {
		*place = 0
	} else if _, held := s.others[edge]; held {
		delete(s.others, edge)
	} else {
		return false
	}
	s.size--
	return true
}

// mapEntry is about the bytes of an entry in a map of edges.
const mapEntry = 24

func (s *edgeSet) bytes() int64 {
	if s == nil {
		return 0
	}
	return int64(4*cap(s.mate) + mapEntry*len(s.others))
}
