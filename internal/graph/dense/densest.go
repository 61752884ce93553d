package dense

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Subgraph is the densest set of vertices that was found, and a bound on all others.
type Subgraph struct {
	Members []uint32
	Density
	// Upper is the most that any subgraph can have. Where it is the density of this one,
	// the members are those of all the densest subgraphs together.
	Upper float64
}

// Effort is the arcs that Densest may usually scan, on a graph of so many edges.
func Effort(edges int) int { return 500_000_000 + 100*edges }

// Densest improves on the best of the peeling, until that is proven or effort is spent.
//
// A subgraph of density d exists, and none denser, just when each edge can be split between its
// ends so that no vertex carries more than d (Charikar, 2000). Looking for that split is a flow
// problem. If it fails, the overloaded vertices are a denser subgraph that holds the densest
// (Goldberg, 1984), and the search goes on among them. Every split on the way is an upper bound.
func Densest(ctx context.Context, g graph.Rows, cores *Cores, effort int) (Subgraph, error) {
	best := Subgraph{Density: cores.best, Upper: float64(cores.Largest)}
	if best.Edges == 0 {
		return best, nil
	}
	best.Members = slices.Clone(cores.order[g.Len()-int(best.Vertices):])
	// Leaving out a vertex with fewer edges than the density would raise it.
	var members []uint32
	for v, core := range cores.Of {
		if int64(core)*best.Vertices >= best.Edges {
			members = append(members, uint32(v))
		}
	}
	s := splitter{Pace: graph.NewPace(ctx, effort), effort: effort, graph: induced(g, members)}
	for {
		heavy, mostLoad := s.split(best.Density)
		if best.Upper = min(best.Upper, mostLoad); heavy == nil {
			return best, s.Err
		}
		s.graph = induced(s.graph, heavy)
		for i, v := range heavy {
			heavy[i] = members[v]
		}
		found := Density{int64(s.graph.EdgeCount()), int64(len(heavy))}
		proven := found.Edges*best.Vertices == best.Edges*found.Vertices
		if members, best.Members, best.Density = heavy, heavy, found; proven {
			best.Upper = found.Value()
			return best, nil
		}
	}
}

// induced returns the graph among members, which are in order, numbered by their places.
func induced(g graph.Rows, members []uint32) *graph.Adjacency {
	place, arcs := slices.Repeat([]uint32{graph.None}, g.Len()), 0
	for i, v := range members {
		place[v], arcs = uint32(i), arcs+g.Degree(v)
	}
	a := &graph.Adjacency{Start: make([]int, 1, len(members)+1), To: make([]uint32, 0, arcs)}
	var buf graph.Buffer
	for _, v := range members {
		for _, u := range g.Row(v, &buf) {
			if place[u] != graph.None {
				a.To = append(a.To, place[u])
			}
		}
		a.Start = append(a.Start, len(a.To))
	}
	return a
}

// splitter splits edges between their ends, in whole parts so that nothing is rounded.
type splitter struct {
	graph.Pace
	effort int
	graph  *graph.Adjacency
	parts  uint32   // of an edge
	share  []uint32 // by arc: the parts that the vertex it leaves carries
	excess []int64  // by vertex: the parts that it carries, less those it may
}

// split tries to load no vertex beyond the given density. It returns the vertices that can pass
// nothing on to one with room, or nil if it had to stop, and the least heaviest load that it met.
func (s *splitter) split(limit Density) (heavy []uint32, mostLoad float64) {
	const evenings = 8
	s.start(limit)
	hops, reached := make([]uint32, s.graph.Len()), make([]uint32, 0, s.graph.Len())
	mostLoad = math.Inf(1)
	for round := 0; ; round++ {
		most := slices.Max(s.excess)
		mostLoad = min(mostLoad, float64(limit.Edges+most)/float64(limit.Vertices))
		if s.effort -= len(s.share); s.Stopped(len(s.share)) || s.effort < 0 && most > 0 {
			return nil, mostLoad
		}
		if round < evenings && most > 0 {
			s.even()
			continue
		}
		reached = s.measure(hops, reached[:0])
		if !s.push(hops, reached) {
			break
		}
	}
	for v, h := range hops {
		if h == graph.None {
			heavy = append(heavy, uint32(v))
		}
	}
	return heavy, mostLoad
}

// start gives each end half of each edge.
func (s *splitter) start(limit Density) {
	g := s.graph
	s.parts, s.share, s.excess = uint32(limit.Vertices), make([]uint32, len(g.To)), make([]int64, g.Len())
	for u := range uint32(g.Len()) {
		s.excess[u] = -limit.Edges
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			if s.share[arc] = s.parts / 2; g.To[arc] > u {
				s.share[arc] += s.parts % 2
			}
			s.excess[u] += int64(s.share[arc])
		}
	}
}

// even moves each edge towards its lighter end, which spreads the load faster than flows do.
func (s *splitter) even() {
	g := s.graph
	next := slices.Clone(g.Start) // the first arc of each vertex that has not been met from its far end
	for u := range uint32(g.Len()) {
		for arc := next[u]; arc < g.Start[u+1]; arc++ {
			v, mine := g.To[arc], int64(s.share[arc])
			moved := max(min((s.excess[u]-s.excess[v])/2, mine), mine-int64(s.parts))
			s.move(u, v, arc, next[v], moved)
			next[v]++
		}
	}
}

func (s *splitter) move(u, v uint32, arc, back int, parts int64) {
	s.share[arc] -= uint32(parts)
	s.share[back] = s.parts - s.share[arc]
	s.excess[u] -= parts
	s.excess[v] += parts
}

// measure sets the hops over which each vertex can pass load to one with room, and lists those that can, nearest first.
func (s *splitter) measure(hops, reached []uint32) []uint32 {
	g := s.graph
	for v, excess := range s.excess {
		if hops[v] = graph.None; excess < 0 {
			hops[v], reached = 0, append(reached, uint32(v))
		}
	}
	for i := 0; i < len(reached) && len(reached) < len(hops); i++ {
		v := reached[i]
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if u := g.To[arc]; s.share[arc] < s.parts && hops[u] == graph.None {
				hops[u], reached = hops[v]+1, append(reached, u)
			}
		}
	}
	return reached
}

// push sweeps the excess towards the vertices with room, and reports whether any moved.
func (s *splitter) push(hops, reached []uint32) (moved bool) {
	g := s.graph
	for _, u := range slices.Backward(reached) {
		for arc := g.Start[u]; arc < g.Start[u+1] && s.excess[u] > 0; arc++ {
			v, parts := g.To[arc], min(s.excess[u], int64(s.share[arc]))
			if hops[v] >= hops[u] {
				continue
			}
			if hops[v] == 0 {
				parts = min(parts, -s.excess[v])
			}
			if parts > 0 {
				back, _ := g.Arc(v, u)
				s.move(u, v, arc, back, parts)
				moved = true
			}
		}
	}
	return moved
}
