package spanner

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// listEffort is the cost of reaching a vertex's list, in list entries: about a cache miss.
const listEffort = 24

// searcher is the scratch space of breadth-first searches, which cost only what they visit.
type searcher struct {
	marks  []uint32 // stamp or stamp+1 for a vertex seen from the first or the second end
	stamp  uint32
	queues [2][]uint32
	parent []uint32 // only routes need it
}

func (s *searcher) start(n int, ends ...uint32) {
	s.marks = memory.Grown(s.marks, n)
	if s.stamp += 2; s.stamp == 0 {
		clear(s.marks)
		s.stamp = 2
	}
	for side, v := range ends {
		s.marks[v] = s.stamp + uint32(side)
		s.queues[side] = append(s.queues[side][:0], v)
	}
}

// narrower returns the side whose frontier, which begins at heads, is cheaper to widen.
func (s *searcher) narrower(lists [][]uint32, heads [2]int) int {
	first, second := s.queues[0][heads[0]:], s.queues[1][heads[1]:]
	if len(first) > len(second) || len(first) == 1 && len(second) == 1 && len(lists[first[0]]) > len(lists[second[0]]) {
		return 1
	}
	return 0
}

// detour reports whether it found a path of at most hops edges between u and v, and
// the effort that it spent. It gives up rather than spend more than allowed.
func (s *searcher) detour(lists [][]uint32, u, v uint32, hops int, allowed int64) (found bool, spent int64) {
	s.start(len(lists), u, v)
	marks, heads := s.marks, [2]int{}
	for ; hops > 0; hops-- {
		side := s.narrower(lists, heads)
		mine, queue := s.stamp+uint32(side), s.queues[side]
		frontier := queue[heads[side]:]
		if heads[side] = len(queue); len(frontier) == 0 {
			break
		}
		for _, from := range frontier {
			list := lists[from]
			if spent+listEffort+int64(len(list)) > allowed {
				return false, spent + listEffort
			}
			spent += listEffort
			for i, to := range list {
				mark := marks[to]
				if mark == mine^1 {
					return true, spent + int64(i)
				}
				if hops > 1 && mark != mine {
					marks[to] = mine
					queue = append(queue, to)
				}
			}
			spent += int64(len(list))
		}
		s.queues[side] = queue
	}
	return false, spent
}

// route returns the vertices of a shortest path between two different vertices, or nil.
func (s *searcher) route(ctx context.Context, lists [][]uint32, u, v uint32) ([]uint32, error) {
	s.start(len(lists), u, v)
	s.parent = memory.Grown(s.parent, len(lists))
	for heads := [2]int{}; ctx.Err() == nil; {
		side := s.narrower(lists, heads)
		mine, frontier := s.stamp+uint32(side), s.queues[side][heads[side]:]
		if heads[side] = len(s.queues[side]); len(frontier) == 0 {
			return nil, nil
		}
		for _, from := range frontier {
			for _, to := range lists[from] {
				if s.marks[to] == mine^1 {
					meeting := [2]uint32{from, to}
					path := s.climb(meeting[side], u)
					slices.Reverse(path)
					return append(path, s.climb(meeting[1-side], v)...), nil
				}
				if s.marks[to] != mine {
					s.marks[to], s.parent[to] = mine, from
					s.queues[side] = append(s.queues[side], to)
				}
			}
		}
	}
	return nil, ctx.Err()
}

func (s *searcher) climb(from, root uint32) []uint32 {
	path := []uint32{from}
	for from != root {
		from = s.parent[from]
		path = append(path, from)
	}
	return path
}

// far stands for the hops to what cannot be reached. Two of them can be added.
const far = math.MaxInt64 / 4

// nearest returns the hops from v to a wanted vertex, or far if there is none within limit.
func (s *searcher) nearest(lists [][]uint32, v uint32, wanted []bool, limit int64) int64 {
	s.start(len(lists), v)
	for head, hops := 0, int64(0); head < len(s.queues[0]) && hops <= limit; hops++ {
		frontier := s.queues[0][head:]
		if slices.ContainsFunc(frontier, func(w uint32) bool { return wanted[w] }) {
			return hops
		}
		head += len(frontier)
		for _, from := range frontier {
			for _, to := range lists[from] {
				if s.marks[to] != s.stamp {
					s.marks[to] = s.stamp
					s.queues[0] = append(s.queues[0], to)
				}
			}
		}
	}
	return far
}

func (s *searcher) bytes() int64 {
	return 4 * int64(cap(s.marks)+cap(s.parent)+cap(s.queues[0])+cap(s.queues[1]))
}
