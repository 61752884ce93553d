// Package skeleton keeps a sparse certificate of k-edge-connectivity from a stream of edges.
package skeleton

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// Skeleton is the union of k edge-disjoint forests, each spanning what the earlier ones
// leave (Nagamochi and Ibaraki, 1992). Of a cut with c distinct edges it keeps at least
// min(c, k). It holds at most k(n-1) edges, and an insertion costs O(log k) finds.
//
// A kept edge that is deleted is only marked as lost. The skeleton then stands for all
// that was ever inserted, and the edges that are not lost are some of the present ones.
type Skeleton struct {
	forests forests
	core    core
	pairs   []graph.Pair  // in the order they came
	index   edgemap.Index // of pairs
	lost    map[graph.Pair]struct{}
	changes int64
}

// New returns an empty skeleton of k forests.
func New(k int) *Skeleton { return &Skeleton{forests: forests{k: k}} }

// Insert offers an edge that is not a self-loop. It reports whether the skeleton
// gained an edge that it did not have before, not even as a lost one.
func (s *Skeleton) Insert(u, v uint32) bool {
	if n := int(max(u, v)) + 1; n > s.forests.first.Len() {
		s.forests.Grow(n)
	}
	p := graph.PairOf(u, v)
	if len(s.lost) > 0 && s.Lost(p) {
		delete(s.lost, p)
		s.changes++
		return false
	}
	forest := s.forests.Fit(u, v)
	if forest == s.forests.k || forest > 0 && s.has(p) {
		return false
	}
	s.forests.Link(forest, u, v)
	s.pairs = append(memory.WithRoom(s.pairs, 1), p)
	s.changes++
	return true
}

// InsertAll offers the edges from each src to its dst, all on vertices below n.
func (s *Skeleton) InsertAll(n int, src, dst []uint32) {
	if sets := s.Components(n); s.forests.k == 1 && len(s.lost) == 0 && len(src) > 1 {
		s.insertAll(sets, src, dst)
		return
	}
	for i, u := range src {
		s.Insert(u, dst[i])
	}
}

// Delete marks an edge as lost, if it is kept. Inserting it again undoes that.
func (s *Skeleton) Delete(u, v uint32) {
	if p := graph.PairOf(u, v); s.Holds(p) {
		if s.lost == nil {
			s.lost = map[graph.Pair]struct{}{}
		}
		s.lost[p] = struct{}{}
		s.changes++
	}
}

func (s *Skeleton) has(p graph.Pair) bool {
	link := s.index.Chain(names.Mix(uint64(p)), len(s.pairs), func(place int) uint64 { return names.Mix(uint64(s.pairs[place])) })
	for *link != 0 && s.pairs[*link-1] != p {
		link = s.index.Next(link)
	}
	return *link != 0
}

// Holds reports whether an edge is kept and not lost.
func (s *Skeleton) Holds(p graph.Pair) bool { return s.has(p) && !s.Lost(p) }

// Lost reports whether an edge was kept and then deleted.
func (s *Skeleton) Lost(p graph.Pair) bool {
	_, lost := s.lost[p]
	return lost
}

// Damaged reports whether any edge is lost.
func (s *Skeleton) Damaged() bool { return len(s.lost) > 0 }

// Changes rises whenever the kept or the lost edges change, so it can date a cache.
func (s *Skeleton) Changes() int64 { return s.changes }

// Pairs returns the kept edges, lost ones too, in the order they came. It is read-only.
func (s *Skeleton) Pairs() []graph.Pair { return s.pairs }

// Edges returns a new list of the kept edges that are not lost, each of weight 1.
func (s *Skeleton) Edges() []graph.Edge {
	edges := make([]graph.Edge, 0, len(s.pairs)-len(s.lost))
	for _, p := range s.pairs {
		if !s.Lost(p) {
			edges = append(edges, p.Edge(1))
		}
	}
	return edges
}

// Components returns the components of all that was ever inserted, on at least n vertices.
func (s *Skeleton) Components(n int) *graph.UnionFind {
	s.forests.Grow(n)
	return &s.forests.first
}

// Bytes is the memory in use. It leaves out the room for more edges, which it has not written to.
func (s *Skeleton) Bytes() int64 {
	return s.forests.Bytes() + s.index.Bytes() + int64(8*len(s.pairs)+4*cap(s.core.bits)+16*len(s.lost))
}

// Merge adds the edges of other, whose vertex v is ids[v] here.
func (s *Skeleton) Merge(other *Skeleton, ids []uint32) {
	for _, p := range other.pairs {
		u, v := p.Ends()
		if u, v = ids[u], ids[v]; !other.Lost(p) {
			s.Insert(u, v)
		} else if !s.Lost(graph.PairOf(u, v)) && s.Insert(u, v) {
			s.Delete(u, v)
		}
	}
}

// Encode writes the kept edges in order, which is enough to rebuild the forests.
func (s *Skeleton) Encode(w *codec.Writer) {
	w.Len(len(s.pairs))
	for _, p := range s.pairs {
		edgemap.WritePair(w, p)
		w.Bool(s.Lost(p))
	}
}

// Decode fills an empty skeleton with what Encode wrote, on the given number of vertices.
func (s *Skeleton) Decode(r *codec.Reader, vertices int) {
	for range r.Items() {
		u, v, lost := r.ID(vertices), r.ID(vertices), r.Bool()
		if r.Check(u < v && s.Insert(u, v), "a forest has a cycle") && lost {
			s.Delete(u, v)
		}
	}
}
