package matching

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

const spareSalt = 0x7370617265730a0d

// greedy matches an edge whenever both ends are free, which gives at least half the
// maximum. Each vertex also keeps a few spare edges, those of least hash, and a query
// finds a maximum matching among all that is kept. It takes O(n * spares) memory and
// constant time for an update.
//
// Every edge of the graph has an end that is not free, whatever is deleted or merged.
type greedy struct {
	names    *names.Dict
	spares   int
	vertices []vertex
	sides    skeleton.Sides
	room     int // the capacity of all lists of spares
	orphaned int // how many vertices are
	result   *result
	fetched  uint64 // gives the loads of prefetch a use
}

type vertex struct {
	spares  []spare
	partner link   // its mate; or, if displaced, its mate in the summary that was merged
	maxRank uint32 // the greatest rank among the spares
	status  status
	crowded bool // some edge at it is not among its spares
}

type status uint8

const (
	free status = iota
	matched
	// A crowded vertex without a mate may have edges that nothing else covers.
	displaced // by a merge
	orphaned  // by a deletion
)

// link is an edge as one end sees it. Its copies are never too many, and none means no edge.
type link struct{ to, copies uint32 }

type spare struct {
	link
	rank uint32
}

func newGreedy(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	return &greedy{names: env.Names, spares: spec.Int("spares")}, nil
}

func (s *greedy) grow() {
	s.vertices = memory.Grown(s.vertices, s.names.Len())
	s.sides.Grow(s.names.Len())
}

// rankOf orders the edges at one vertex, independently of their order at the other end.
func rankOf(near, far uint64) uint32 { return uint32(names.EdgeHash(near, far, near^spareSalt) >> 32) }

func (s *greedy) Apply(b *update.Batch) {
	const block = 64
	s.grow()
	s.result = nil
	keys := s.names.Keys()
	for from := 0; from < b.Len(); from += block {
		to := min(from+block, b.Len())
		s.prefetch(keys, b.Src[from:to], b.Dst[from:to])
		for i := from; i < to; i++ {
			u, v := b.Src[i], b.Dst[i]
			if op := b.Op(i); op != update.Insert {
				s.delete(u, v, op)
				continue
			}
			s.sides.Link(u, v)
			s.offer(u, link{v, 1}, rankOf(keys[u], keys[v]))
			s.offer(v, link{u, 1}, rankOf(keys[v], keys[u]))
			s.propose(u, link{v, 1})
		}
	}
}

// prefetch reads what the coming updates will need, so that their cache misses overlap.
func (s *greedy) prefetch(keys []uint64, src, dst []uint32) {
	sum := uint64(0)
	for i, u := range src {
		sum += keys[u] + keys[dst[i]] + uint64(s.vertices[u].maxRank+s.vertices[dst[i]].maxRank)
	}
	s.fetched = sum
}

// offer lets u consider copies of an edge as a spare.
func (s *greedy) offer(u uint32, edge link, rank uint32) {
	at := &s.vertices[u]
	full := len(at.spares) == s.spares
	if full && rank > at.maxRank {
		at.crowded = true
		return
	}
	if i := at.find(edge.to); i >= 0 {
		at.spares[i].copies = edgemap.Plus(at.spares[i].copies, edge.copies)
		return
	}
	if !full {
		s.room -= cap(at.spares)
		at.spares = append(at.spares, spare{edge, rank})
		s.room += cap(at.spares)
	} else if at.crowded = true; rank < at.maxRank {
		at.spares[slices.IndexFunc(at.spares, func(old spare) bool { return old.rank == at.maxRank })] = spare{edge, rank}
	}
	at.setMaxRank()
}

func (at *vertex) find(v uint32) int {
	return slices.IndexFunc(at.spares, func(e spare) bool { return e.to == v })
}

func (at *vertex) setMaxRank() {
	at.maxRank = 0
	for _, e := range at.spares {
		at.maxRank = max(at.maxRank, e.rank)
	}
}

// propose matches copies of an edge if neither end is matched, and reports whether the edge is matched.
func (s *greedy) propose(u uint32, edge link) bool {
	a, b := &s.vertices[u], &s.vertices[edge.to]
	switch {
	case a.status == matched && a.partner.to == edge.to:
		edge.copies = edgemap.Plus(edge.copies, a.partner.copies)
	case a.status == matched || b.status == matched:
		return false
	}
	s.become(u, matched, edge)
	s.become(edge.to, matched, link{u, edge.copies})
	return true
}

func (s *greedy) become(v uint32, status status, partner link) {
	at := &s.vertices[v]
	if at.status == orphaned {
		s.orphaned--
	}
	if status == orphaned {
		s.orphaned++
	}
	at.status, at.partner = status, partner
}

// rematch finds a mate among the spares of v, which is not matched. Failing that, v is
// free if they are all its edges, and else it gets the given status.
func (s *greedy) rematch(v uint32, otherwise status, partner link) {
	for _, e := range s.vertices[v].spares {
		if s.propose(v, e.link) {
			return
		}
	}
	if s.vertices[v].crowded {
		s.become(v, otherwise, partner)
	} else {
		s.become(v, free, link{})
	}
}

// lessen takes one copy off l, and reports whether that was the last.
func (l *link) lessen(op update.Op) (gone bool) {
	if l.copies > 1 || op == update.Delete {
		l.copies--
	}
	return l.copies == 0
}

func (s *greedy) delete(u, v uint32, op update.Op) {
	ends, lost := [2]uint32{u, v}, [2]bool{}
	for side, end := range ends {
		at, other := &s.vertices[end], ends[1-side]
		if i := at.find(other); i >= 0 && at.spares[i].lessen(op) {
			at.spares = slices.Delete(at.spares, i, i+1)
			at.setMaxRank()
		}
		if at.partner.copies > 0 && at.partner.to == other && at.partner.lessen(op) {
			lost[side] = true
			s.become(end, free, link{})
		}
	}
	for side, end := range ends {
		if lost[side] && s.vertices[end].status != matched {
			s.rematch(end, orphaned, link{})
		}
	}
}

// Damaged reports whether a deletion left a vertex unmatched whose edges are not all known.
func (s *greedy) Damaged() bool { return s.orphaned > 0 }

// Merge matches what it can of the other's matching, and each vertex that is left out
// remembers its mate. So two parts give at least a third of the maximum, and k parts 1/(2k).
func (s *greedy) Merge(other summary.Summary, ids []uint32) {
	from, keys := other.(*greedy), s.names.Keys()
	s.grow()
	s.result = nil
	s.sides.Merge(&from.sides, ids)
	theirs := from.vertices[:min(len(ids), len(from.vertices))]
	for v, at := range theirs {
		u := ids[v]
		for _, e := range at.spares {
			s.offer(u, link{ids[e.to], e.copies}, rankOf(keys[u], keys[ids[e.to]]))
		}
		s.vertices[u].crowded = s.vertices[u].crowded || at.crowded
		if at.status == matched && uint32(v) < at.partner.to {
			s.propose(u, link{ids[at.partner.to], at.partner.copies})
		}
	}
	for v, at := range theirs {
		switch mine := s.vertices[ids[v]].status; {
		case at.status == free || mine == matched || mine == orphaned:
		case at.status == orphaned:
			s.rematch(ids[v], orphaned, link{})
		default:
			s.rematch(ids[v], displaced, link{ids[at.partner.to], at.partner.copies})
		}
	}
}

// edges lists what is kept. An edge may appear more than once.
func (s *greedy) edges() []graph.Edge {
	edges := make([]graph.Edge, 0, s.room+len(s.vertices))
	for u, at := range s.vertices {
		for _, e := range at.spares {
			edges = append(edges, graph.Edge{U: uint32(u), V: e.to, Weight: 1})
		}
		if at.partner.copies > 0 {
			edges = append(edges, graph.Edge{U: uint32(u), V: at.partner.to, Weight: 1})
		}
	}
	return edges
}

func (s *greedy) Bytes() int64 {
	return int64(40*cap(s.vertices)+12*s.room) + s.sides.Bytes() + s.result.bytes()
}
