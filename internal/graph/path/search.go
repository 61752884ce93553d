// Package path finds shortest paths.
package path

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Graph is all that a search needs of [graph.Rows]. It may change between searches.
type Graph interface {
	Len() int
	Degree(v uint32) int
	Row(v uint32, buf *graph.Buffer) []uint32
}

// listEffort is the cost of reaching a vertex's list, in list entries: about a cache miss.
const listEffort = 24

// Far stands for the hops to what cannot be reached. Two of them can be added.
const Far = math.MaxInt64 / 4

// Search is a breadth-first search from both ends. It keeps its scratch space, so that a
// search costs only what it visits. The zero value is ready for any graph.
type Search struct {
	// Thrifty widens the frontier that has fewer vertices, and not the one with fewer arcs.
	// That reads fewer degrees, which is most of the cost of a short search.
	Thrifty bool

	marks  []uint32 // stamp or stamp+1 for a vertex seen from the first or the second end
	stamp  uint32
	buf    graph.Buffer
	queues [2][]step
	heads  [2]int // where the frontiers begin
	arcs   [2]int // that leave them, or 0 until counted
}

type step struct{ to, from uint32 }

func (s *Search) start(n int, ends ...uint32) {
	s.marks, s.heads, s.arcs = memory.Extended(s.marks, n), [2]int{}, [2]int{}
	if s.stamp += 2; s.stamp == 0 {
		clear(s.marks)
		s.stamp = 2
	}
	for side, v := range ends {
		s.marks[v], s.queues[side] = s.stamp+uint32(side), append(s.queues[side][:0], step{v, v})
	}
}

func (s *Search) frontier(side int) []step { return s.queues[side][s.heads[side]:] }

// narrower returns the side whose frontier is cheaper to widen.
func (s *Search) narrower(g Graph) int {
	sizes := [2]int{len(s.frontier(0)), len(s.frontier(1))}
	if !s.Thrifty || sizes == [2]int{1, 1} {
		for side := range s.arcs {
			if s.arcs[side] == 0 {
				for _, at := range s.frontier(side) {
					s.arcs[side] += g.Degree(at.to)
				}
			}
		}
		sizes = s.arcs
	}
	if sizes[1] < sizes[0] {
		return 1
	}
	return 0
}

// widen moves a frontier on by one hop, unless it meets the other side or would spend more than
// allowed. If this is the last hop it only looks for that meeting.
func (s *Search) widen(g Graph, side int, last bool, allowed int64) (meeting step, met, stopped bool, spent int64) {
	marks, mine, queue, frontier := s.marks, s.stamp+uint32(side), s.queues[side], s.frontier(side)
	s.heads[side], s.arcs[side] = len(queue), 0
	for _, at := range frontier {
		list := g.Row(at.to, &s.buf)
		if spent += listEffort; spent+int64(len(list)) > allowed {
			return step{}, false, true, spent
		}
		for i, to := range list {
			mark := marks[to]
			if mark == mine^1 {
				return step{to, at.to}, true, true, spent + int64(i)
			}
			if !last && mark != mine {
				marks[to], queue = mine, append(queue, step{to, at.to})
			}
		}
		spent += int64(len(list))
	}
	s.queues[side] = queue
	return step{}, false, len(frontier) == 0, spent
}

// Within reports whether it found a path of at most hops edges between two vertices, and the
// effort that it spent, in list entries. It gives up rather than spend more than allowed.
func (s *Search) Within(g Graph, u, v uint32, hops int, allowed int64) (found bool, spent int64) {
	s.start(g.Len(), u, v)
	for stopped, more := false, int64(0); hops > 0 && !stopped; hops-- {
		_, found, stopped, more = s.widen(g, s.narrower(g), hops == 1, allowed-spent)
		spent += more
	}
	return found, spent
}

// Path returns the vertices of a route with the fewest hops, or nil if there is none.
func (s *Search) Path(ctx context.Context, g Graph, u, v uint32) ([]uint32, error) {
	if u == v {
		return []uint32{u}, nil
	}
	for s.start(g.Len(), u, v); ctx.Err() == nil; {
		side := s.narrower(g)
		if meeting, met, stopped, _ := s.widen(g, side, false, math.MaxInt64); met {
			ends := [2]uint32{meeting.from, meeting.to}
			route := s.climb(nil, 0, ends[side])
			slices.Reverse(route)
			return s.climb(route, 1, ends[1-side]), nil
		} else if stopped {
			return nil, nil
		}
	}
	return nil, ctx.Err()
}

// climb appends the route from v to where its side started.
func (s *Search) climb(route []uint32, side int, v uint32) []uint32 {
	for _, at := range slices.Backward(s.queues[side]) {
		if at.to == v {
			route, v = append(route, v), at.from
		}
	}
	return route
}

// Nearest returns the hops from v to a wanted vertex, or [Far] if there is none within limit.
func (s *Search) Nearest(g Graph, v uint32, wanted []bool, limit int64) int64 {
	s.start(g.Len(), v)
	for hops := int64(0); len(s.frontier(0)) > 0 && hops <= limit; hops++ {
		if slices.ContainsFunc(s.frontier(0), func(at step) bool { return wanted[at.to] }) {
			return hops
		}
		s.widen(g, 0, false, math.MaxInt64)
	}
	return Far
}

// Bytes is the memory held.
func (s *Search) Bytes() int64 {
	return int64(4*len(s.marks) + 4*cap(s.buf.To) + 8*cap(s.queues[0]) + 8*cap(s.queues[1]))
}
