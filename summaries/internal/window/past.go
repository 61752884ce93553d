package window

import (
	"iter"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

// dated is an edge that the past keeps. A lost one may have been deleted. It goes on
// standing for the edges that it displaced, but no answer lists it or relies on it.
type dated struct {
	stamp int64
	pair  graph.Pair
	lost  bool
}

const datedBytes = 24

func oldestFirst(block []dated) []dated {
	return radix.Sort(block, func(e dated) uint64 { return radix.Int(e.stamp) })
}

// past stands for the insertions that the log gave up.
type past struct {
	horizon   int64   // the newest of their stamps
	forests   []dated // newest first
	matchings histogram
	deletions map[graph.Pair]struct{} // not yet marked on the edges
}

var noPast = past{horizon: never, matchings: histogram{late: never, unseen: never}}

// work is about the number of edges that taking in a block revisits.
func (p *past) work() int {
	if len(p.matchings.buckets) == 0 {
		return 0
	}
	return 2*len(p.forests) + len(p.matchings.buckets[0].matched)
}

func (p *past) delete(pair graph.Pair) {
	if p.deletions == nil {
		p.deletions = map[graph.Pair]struct{}{}
	}
	if p.deletions[pair] = struct{}{}; len(p.deletions) > p.work() {
		p.settle()
	}
}

// settle marks the deleted edges as lost. It comes before any other use of them.
func (p *past) settle() {
	if p.deletions == nil {
		return
	}
	for e := range p.all() {
		if _, gone := p.deletions[e.pair]; gone {
			e.lost = true
		}
	}
	p.deletions = nil
}

// all yields every edge that is kept, once for each place that it is kept in.
func (p *past) all() iter.Seq[*dated] {
	lists := [][]dated{p.forests}
	for _, b := range p.matchings.buckets {
		lists = append(lists, b.matched, b.opening)
	}
	return func(yield func(*dated) bool) {
		for _, list := range lists {
			for i := range list {
				if !yield(&list[i]) {
					return
				}
			}
		}
	}
}

func (p *past) bytes() int64 {
	edges := cap(p.forests)
	for _, b := range p.matchings.buckets {
		edges += cap(b.matched) + cap(b.opening)
	}
	return int64(datedBytes*edges + 16*len(p.deletions))
}

// recentForests returns the k forests of most recent edges among old, which is newest
// first, and block, which is oldest first, and with them the newest edge that closes an odd
// cycle. Kruskal's algorithm takes the newest first, so for every cutoff the edges
// above it have the window's vertices, its cuts of fewer than k edges, and an odd cycle if it has.
func recentForests(old, block []dated, cutoff int64, k int, s *scratch) []dated {
	var sides skeleton.Sides
	forests, bipartite := skeleton.New(k), true
	recent := make([]dated, 0, len(old)+len(old)/16)
	defer s.forgetNumbers()
	for len(old)+len(block) > 0 {
		var e dated
		if last := len(block) - 1; last < 0 || len(old) > 0 && old[0].stamp > block[last].stamp {
			e, old = old[0], old[1:]
		} else {
			e, block = block[last], block[:last]
		}
		if e.stamp <= cutoff {
			break
		}
		u, v := e.pair.Ends()
		u, v = s.number(u), s.number(v)
		odd := false
		if bipartite {
			sides.Grow(len(s.numbered))
			if odd = sides.Same(u, v); odd {
				bipartite = false
			} else {
				sides.Link(u, v)
			}
		}
		if forests.Insert(u, v) || odd {
			recent = append(recent, e)
		}
	}
	return recent
}

// scratch is room by vertex that is all zero between uses, so that a block costs time for its
// own edges and not for the stream's dictionary.
type scratch struct {
	matched  []bool
	numbers  []uint32 // a place in numbered, plus one
	numbered []uint32
}

func (s *scratch) grow(n int) {
	s.matched, s.numbers = memory.Grown(s.matched, n), memory.Grown(s.numbers, n)
}

// number gives the vertices that it is asked about the numbers from 0.
func (s *scratch) number(v uint32) uint32 {
	if s.numbers[v] == 0 {
		s.numbered = append(s.numbered, v)
		s.numbers[v] = uint32(len(s.numbered))
	}
	return s.numbers[v] - 1
}

func (s *scratch) forgetNumbers() {
	for _, v := range s.numbered {
		s.numbers[v] = 0
	}
	s.numbered = s.numbered[:0]
}

func (s *scratch) bytes() int64 { return int64(cap(s.matched) + 4*(cap(s.numbers)+cap(s.numbered))) }
