// Package path finds shortest paths.
package path

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Search finds shortest paths from both ends at once. It keeps its scratch space, so
// that a search costs only what it visits. The zero value is ready for any graph.
type Search struct {
	ends [2]searchEnd
}

// searchEnd is the half of a search that starts at one end of the path.
type searchEnd struct {
	parent  []uint32 // None where not reached
	reached []uint32
	length  []float64
	queue   graph.Heap[float64, uint32]
}

func (e *searchEnd) start(n int, from uint32) {
	for _, v := range e.reached {
		e.parent[v] = graph.None
	}
	if more := n - len(e.parent); more > 0 {
		e.parent = append(e.parent, slices.Repeat([]uint32{graph.None}, more)...)
	}
	e.parent[from], e.reached = from, append(e.reached[:0], from)
}

// back appends the route from v to where this half started.
func (e *searchEnd) back(route []uint32, v uint32) []uint32 {
	for ; e.parent[v] != v; v = e.parent[v] {
		route = append(route, v)
	}
	return append(route, v)
}

// Path returns the vertices of a route with the fewest hops, or nil if there is none.
func (s *Search) Path(a *graph.Adjacency, from, to uint32) []uint32 {
	if from == to {
		return []uint32{from}
	}
	s.ends[0].start(a.Len(), from)
	s.ends[1].start(a.Len(), to)
	var scanned [2]int
	arcs := [2]int{a.Degree(from), a.Degree(to)} // that leave each frontier
	for arcs[0] > 0 && arcs[1] > 0 {
		side := 0
		if arcs[1] < arcs[0] {
			side = 1
		}
		near, far := &s.ends[side], &s.ends[1-side]
		frontier := near.reached[scanned[side]:]
		scanned[side], arcs[side] = len(near.reached), 0
		for _, u := range frontier {
			for _, v := range a.Neighbours(u) {
				if near.parent[v] != graph.None {
					continue
				}
				near.parent[v], near.reached = u, append(near.reached, v)
				if far.parent[v] != graph.None {
					route := s.ends[0].back(nil, v)
					slices.Reverse(route)
					return s.ends[1].back(route[:len(route)-1], v)
				}
				arcs[side] += a.Degree(v)
			}
		}
	}
	return nil
}

// Length returns the weight of a lightest route, by Dijkstra's algorithm, and whether
// there is one. No weight may be negative.
func (s *Search) Length(ctx context.Context, a *graph.Adjacency, from, to uint32) (length float64, found bool, err error) {
	if a.Weights == nil || from == to {
		route := s.Path(a, from, to)
		return float64(max(len(route)-1, 0)), route != nil, nil
	}
	for side, v := range [2]uint32{from, to} {
		end := &s.ends[side]
		end.start(a.Len(), v)
		end.length = append(end.length, make([]float64, len(end.parent)-len(end.length))...)
		end.length[v], end.queue = 0, append(end.queue[:0], graph.HeapEntry[float64, uint32]{Value: v})
	}
	pace := graph.Pace{Ctx: ctx}
	near, far := &s.ends[0], &s.ends[1]
	for len(near.queue) > 0 && len(far.queue) > 0 && !(found && near.queue[0].Key+far.queue[0].Key >= length) {
		if len(far.queue) < len(near.queue) {
			near, far = far, near
		}
		soFar, u := near.queue.Pop()
		if soFar > near.length[u] {
			continue
		}
		if pace.Stopped(a.Degree(u)) {
			return 0, false, pace.Err
		}
		for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
			v, through := a.To[arc], soFar+a.Weights[arc]
			if near.parent[v] == graph.None {
				near.reached = append(near.reached, v)
			} else if through >= near.length[v] {
				continue
			}
			near.parent[v], near.length[v] = u, through
			near.queue.Push(through, v)
			if far.parent[v] != graph.None && (!found || through+far.length[v] < length) {
				length, found = through+far.length[v], true
			}
		}
	}
	return length, found, nil
}

// Bytes is the memory held.
func (s *Search) Bytes() (total int64) {
	for i := range s.ends {
		e := &s.ends[i]
		total += int64(4*cap(e.parent) + 4*cap(e.reached) + 8*cap(e.length) + 16*cap(e.queue))
	}
	return total
}
