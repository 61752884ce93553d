package path

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/graph"
)

// pushEffort is the cost of queueing a vertex, in list entries.
const pushEffort = 4

// Weighted is a graph whose edges have lengths. No row's weights may be nil.
type Weighted interface {
	Len() int
	WeightedRow(v uint32, buf *graph.Buffer) (to []uint32, weights []float64)
}

// Dijkstra is the scratch space of Dijkstra's algorithm from both ends. It passes over
// negative weights. The zero value is ready for any graph.
type Dijkstra struct {
	lengths [][2]float64 // from each end; +Inf between searches
	reached []uint32
	buf     graph.Buffer
	queues  [2]graph.Heap[float64, uint32]
	Spent   int64 // by the last search, in list entries
}

var unreached = [2]float64{math.Inf(1), math.Inf(1)}

func (s *Dijkstra) start(n int, ends ...uint32) {
	for _, v := range s.reached {
		s.lengths[v] = unreached
	}
	for len(s.lengths) < n {
		s.lengths = append(s.lengths, unreached)
	}
	s.reached, s.Spent = append(s.reached[:0], ends...), 0
	for side, v := range ends {
		s.lengths[v][side] = 0
		s.queues[side] = s.queues[side][:0]
		s.queues[side].Push(0, v)
	}
}

// settle takes the nearest vertex of one side, and queues its neighbours that lie within
// limit. It returns the lightest path between the two ends that it saw, or the first
// that is light enough.
func (s *Dijkstra) settle(g Weighted, side int, limit, enough float64) float64 {
	best := math.Inf(1)
	length, from := s.queues[side].Pop()
	if length > s.lengths[from][side] {
		return best
	}
	list, weights := g.WeightedRow(from, &s.buf)
	s.Spent += 2 * listEffort
	for i, weight := range weights {
		s.Spent++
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
			s.Spent += pushEffort
		}
	}
	return best
}

func (s *Dijkstra) least(side int) float64 {
	if len(s.queues[side]) == 0 {
		return math.Inf(1)
	}
	return s.queues[side][0].Key
}

// floor is a length that any path between the ends has, unless it was seen already.
func (s *Dijkstra) floor() float64 { return s.least(0) + s.least(1) }

func (s *Dijkstra) narrower() int {
	if len(s.queues[0]) > len(s.queues[1]) {
		return 1
	}
	return 0
}

// Within returns the length of some path between u and v that is within limit, a finite
// number. It returns +Inf if there is none, or once it has spent what is allowed.
func (s *Dijkstra) Within(g Weighted, u, v uint32, limit float64, allowed int64) float64 {
	for s.start(g.Len(), u, v); s.floor() <= limit; {
		side := s.narrower()
		if length := s.settle(g, side, limit, limit); length <= limit {
			return length
		}
		if s.Spent >= allowed {
			break
		}
	}
	return math.Inf(1)
}

// Length returns the distance between two vertices. It is +Inf if there
// is no path, or none whose length is within the range of float64.
func (s *Dijkstra) Length(ctx context.Context, g Weighted, u, v uint32) (float64, error) {
	if u == v {
		return 0, nil
	}
	best := math.Inf(1)
	s.start(g.Len(), u, v)
	for step := 0; s.floor() < best; step++ {
		if step%1024 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		best = min(best, s.settle(g, s.narrower(), best, 0))
	}
	return best, nil
}

// Nearest returns the distance from v to a wanted vertex, or limit if that is less.
func (s *Dijkstra) Nearest(g Weighted, v uint32, wanted []bool, limit float64) float64 {
	if wanted[v] {
		return 0
	}
	for s.start(g.Len(), v); s.least(0) < limit; {
		seen := len(s.reached)
		s.settle(g, 0, limit, 0)
		for _, w := range s.reached[seen:] {
			if wanted[w] {
				limit = min(limit, s.lengths[w][0])
			}
		}
	}
	return limit
}

// Flood returns the distance of each vertex from root, which is valid until the next search.
func (s *Dijkstra) Flood(g Weighted, root uint32) func(v int) float64 {
	for s.start(g.Len(), root); len(s.queues[0]) > 0; {
		s.settle(g, 0, math.MaxFloat64, 0)
	}
	return func(v int) float64 { return s.lengths[v][0] }
}

// Bytes is the memory held.
func (s *Dijkstra) Bytes() int64 { return int64(16*cap(s.lengths) + 20*cap(s.reached)) }
