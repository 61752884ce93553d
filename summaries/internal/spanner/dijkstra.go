package spanner

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/graph/path"
)

// pushEffort is the cost of queueing a vertex, in list entries.
const pushEffort = 4

// surveyor is the scratch space of Dijkstra's algorithm from both ends, on lists with
// their weights beside them. It passes over negative weights.
type surveyor struct {
	lengths [][2]float64 // from each end; +Inf between searches
	reached []uint32
	queues  [2]path.Queue
	spent   int64
}

var unreached = [2]float64{math.Inf(1), math.Inf(1)}

func (s *surveyor) start(n int, ends ...uint32) {
	for _, v := range s.reached {
		s.lengths[v] = unreached
	}
	for len(s.lengths) < n {
		s.lengths = append(s.lengths, unreached)
	}
	s.reached, s.spent = append(s.reached[:0], ends...), 0
	for side, v := range ends {
		s.lengths[v][side] = 0
		s.queues[side].Reset()
		s.queues[side].Push(0, v)
	}
}

// settle takes the nearest vertex of one side, and queues its neighbours that lie within
// limit. It returns the lightest path between the two ends that it saw, or the first
// that is light enough.
func (s *surveyor) settle(lists [][]uint32, weights [][]float64, side int, limit, enough float64) float64 {
	best := math.Inf(1)
	length, from := s.queues[side].Pop()
	if length > s.lengths[from][side] {
		return best
	}
	list := lists[from]
	s.spent += 2 * listEffort
	for i, weight := range weights[from] {
		s.spent++
		through := length + weight
		if through > limit || weight < 0 {
			continue
		}
		known := &s.lengths[list[i]]
		if whole := through + known[1-side]; whole < best {
			if best = whole; best <= enough {
				break
			}
		}
		if through < known[side] {
			known[side] = through
			s.reached = append(s.reached, list[i])
			s.queues[side].Push(through, list[i])
			s.spent += pushEffort
		}
	}
	return best
}

// floor is a length that any path between the ends has, unless it was seen already.
func (s *surveyor) floor() float64 { return s.queues[0].Least() + s.queues[1].Least() }

func (s *surveyor) narrower() int {
	if s.queues[0].Len() > s.queues[1].Len() {
		return 1
	}
	return 0
}

// detour returns the length of some path between u and v that is within limit, a finite
// number. It returns +Inf if there is none, or once it has spent what is allowed.
func (s *surveyor) detour(lists [][]uint32, weights [][]float64, u, v uint32, limit float64, allowed int64) float64 {
	for s.start(len(lists), u, v); s.floor() <= limit; {
		side := s.narrower()
		if length := s.settle(lists, weights, side, limit, limit); length <= limit {
			return length
		}
		if s.spent >= allowed {
			break
		}
	}
	return math.Inf(1)
}

// lightest returns the distance between two different vertices. It is +Inf if there
// is no path, or none whose length is within the range of float64.
func (s *surveyor) lightest(ctx context.Context, lists [][]uint32, weights [][]float64, u, v uint32) (float64, error) {
	best := math.Inf(1)
	s.start(len(lists), u, v)
	for step := 0; s.floor() < best; step++ {
		if step%1024 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		best = min(best, s.settle(lists, weights, s.narrower(), best, 0))
	}
	return best, nil
}

// nearest returns the distance from v to a wanted vertex, or limit if that is less.
func (s *surveyor) nearest(lists [][]uint32, weights [][]float64, v uint32, wanted []bool, limit float64) float64 {
	if wanted[v] {
		return 0
	}
	for s.start(len(lists), v); s.queues[0].Least() < limit; {
		seen := len(s.reached)
		s.settle(lists, weights, 0, limit, 0)
		for _, w := range s.reached[seen:] {
			if wanted[w] {
				limit = min(limit, s.lengths[w][0])
			}
		}
	}
	return limit
}

// flood leaves each vertex's distance from root as the first of its lengths.
func (s *surveyor) flood(lists [][]uint32, weights [][]float64, root uint32) {
	for s.start(len(lists), root); s.queues[0].Len() > 0; {
		s.settle(lists, weights, 0, math.MaxFloat64, 0)
	}
}

func (s *surveyor) bytes() int64 { return int64(16*cap(s.lengths) + 20*cap(s.reached)) }
