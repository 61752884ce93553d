package sketch

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// search is a breadth-first search over the lists, from both ends of a broken pair.
type search struct {
	from   []uint32 // by vertex: zero if unseen, else its parent plus one, then a bit for its side
	sides  [2][]uint32
	effort int // the list words that it may still read
}

func (s *search) bytes() int64 { return 4 * int64(cap(s.from)+cap(s.sides[0])+cap(s.sides[1])) }

// repair settles each broken pair from the lists, and reports whether it could: it finds
// another path, or else a side whose vertices list all their edges and which is now a
// component. It gives up before it has cost as much as a decode. The new paths can
// close cycles, which is harmless until there are many.
func (t *tracker) repair() bool {
	f := t.kept
	if len(f.broken) == 0 {
		return true
	}
	f.search.from = memory.Grown(f.search.from, t.nodes())
	effort := shardSize + t.nodes() + f.cost/16
	f.search.effort = effort
	for len(f.broken) > 0 {
		u, v := f.broken[len(f.broken)-1].Ends()
		f.broken = f.broken[:len(f.broken)-1]
		mended := t.reconnect(u, v)
		for _, side := range f.search.sides {
			for _, seen := range side {
				f.search.from[seen] = 0
			}
		}
		if !mended {
			return false
		}
	}
	if f.search.effort < effort-effort/16 {
		t.strains++
	}
	return f.index.size <= 2*t.vertices()
}

func (t *tracker) reconnect(u, v uint32) bool {
	s := &t.kept.search
	for side, start := range [2]uint32{u, v} {
		s.sides[side], s.from[start] = append(s.sides[side][:0], start), (start+1)<<1|uint32(side)
	}
	var done [2]int
	for s.effort > 0 {
		side := uint32(0)
		if len(s.sides[1]) < len(s.sides[0]) {
			side = 1
		}
		if done[side] == len(s.sides[side]) {
			return t.split(side)
		}
		near := s.sides[side][done[side]]
		done[side]++
		l := t.neighbours(t.vertexOf(near))
		s.effort -= 1 + len(l.words)
		for far, count := range t.edgesAt(near, l) {
			switch {
			case count < 0:
				t.kept.owed[graph.PairOf(near, far)] = count
			case s.from[far] == 0:
				s.sides[side], s.from[far] = append(s.sides[side], far), (near+1)<<1|side
			case s.from[far]&1 != side:
				t.kept.add(graph.PairOf(near, far))
				t.kept.addPathBack(near)
				t.kept.addPathBack(far)
				return true
			}
		}
	}
	return false
}

// split makes a component of a side that the search has exhausted, unless a table may hold a way out.
func (t *tracker) split(side uint32) bool {
	f, s := t.kept, &t.kept.search
	part, stay := s.sides[side], s.sides[1-side][0]
	if slices.ContainsFunc(part, func(v uint32) bool { return t.depthAt(v) > 0 }) {
		return false
	}
	f.sets.Detach(part, stay)
	f.halves = nil
	s.effort -= t.nodes()/8 + len(f.broken)
	for _, v := range part[1:] {
		f.add(graph.PairOf(v, s.parent(v)))
	}
	// Whatever was connected by way of the part must now reach stay without it.
	outside := func(v uint32) uint32 {
		if s.from[v] != 0 && s.from[v]&1 == side {
			return stay
		}
		return v
	}
	broken := f.broken[:0]
	for _, pair := range f.broken {
		if u, v := pair.Ends(); outside(u) != outside(v) {
			broken = append(broken, graph.PairOf(outside(u), outside(v)))
		}
	}
	f.broken = broken
	return true
}

func (s *search) parent(v uint32) uint32 { return s.from[v]>>1 - 1 }

// addPathBack adds the edges by which the search reached v.
func (f *forest) addPathBack(v uint32) {
	for ; f.search.parent(v) != v; v = f.search.parent(v) {
		f.add(graph.PairOf(v, f.search.parent(v)))
	}
}
