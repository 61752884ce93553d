package sketch

import "github.com/edgewise/edgewise/internal/graph"

// search is a breadth-first search over the lists, from both ends of a broken pair.
type search struct {
	from   []uint32 // by vertex: zero if unseen, else its parent plus one, then a bit for its side
	sides  [2][]uint32
	effort int // the list words that it may still read
}

func (s *search) bytes() int64 { return 4 * int64(cap(s.from)+cap(s.sides[0])+cap(s.sides[1])) }

// repair reconnects the broken pairs along listed edges, and reports whether it could.
// It gives up before it has cost as much as a decode. The new paths can close cycles,
// which is harmless until there are many.
func (t *tracker) repair() bool {
	f := t.kept
	if len(f.broken) == 0 {
		return true
	}
	f.search.from = append(f.search.from, make([]uint32, max(0, len(t.keys)-len(f.search.from)))...)
	f.search.effort = shardSize + f.cost/4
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
	return len(f.index) <= 2*len(t.keys)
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
			return false
		}
		near := s.sides[side][done[side]]
		done[side]++
		l := t.neighbours(near)
		s.effort -= 1 + len(l.words)
		for far, count := range l.all() {
			switch {
			case count < 0:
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

// addPathBack adds the edges by which the search reached v.
func (f *forest) addPathBack(v uint32) {
	for parent := f.search.from[v]>>1 - 1; parent != v; v, parent = parent, f.search.from[parent]>>1-1 {
		f.add(graph.PairOf(v, parent))
	}
}
