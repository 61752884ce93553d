package spanner

import (
	"iter"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// network is the graph of kept edges, ready to be searched after any change.
type network struct {
	lists
	weights [][]float64      // beside the lists, if the spanner is weighted
	size    int              // edges
	parts   *graph.UnionFind // nil until asked for, and again after an edge goes
}

func (g *network) grow(n int) {
	g.lists.grow(n)
	if g.parts != nil {
		g.parts.Grow(n)
	}
}

func (g *network) Row(v uint32, _ *graph.Buffer) []uint32 { return g.Neighbours(v) }

func (g *network) WeightedRow(v uint32, _ *graph.Buffer) ([]uint32, []float64) {
	return g.Neighbours(v), g.weights[v]
}

// link adds an edge that is not yet there.
func (g *network) link(u, v uint32) {
	g.push(u, v)
	g.push(v, u)
	if g.size++; g.parts != nil {
		g.parts.Union(u, v)
	}
}

// unlink removes an edge that is there. The last of each list takes its place.
func (g *network) unlink(u, v uint32) {
	g.detach(u, v)
	g.detach(v, u)
	g.size, g.parts = g.size-1, nil
}

func (g *network) detach(u, v uint32) {
	list := g.Neighbours(u)
	at, last := slices.Index(list, v), len(list)-1
	if list[at] = list[last]; g.weights != nil {
		g.weights[u][at], g.weights[u] = g.weights[u][last], g.weights[u][:last]
	}
	g.pop(u)
}

// all yields the ends of each edge, the smaller first.
func (g *network) all() iter.Seq2[uint32, uint32] {
	return func(yield func(u, v uint32) bool) {
		for u := range uint32(g.Len()) {
			for _, v := range g.Neighbours(u) {
				if u < v && !yield(u, v) {
					return
				}
			}
		}
	}
}

func (g *network) edges() []graph.Edge {
	edges := make([]graph.Edge, 0, g.size)
	for u, v := range g.all() {
		edges = append(edges, graph.Edge{U: u, V: v, Weight: 1})
	}
	return edges
}

// components returns the components of the first n vertices, which hold all the edges.
func (g *network) components(n int) *graph.UnionFind {
	if g.parts == nil || g.parts.Len() != n {
		g.parts = graph.NewUnionFind(n)
		// A list need only be read until it reaches one chosen component, which is best a large one.
		hub := uint32(0)
		for u := range uint32(n) {
			if g.Degree(u) > g.Degree(hub) {
				hub = u
			}
		}
		var firsts [step]*uint32
		for u := range uint32(n) {
			if u%step == 0 && g.size > 0 {
				for i, s := range g.spans[u:min(int(u)+step, n)] {
					firsts[i] = &g.at(s.place())[0]
				}
				memory.PrefetchEach(firsts[:])
			}
			for _, v := range g.Neighbours(u) {
				if hub = g.parts.Find(hub); g.parts.Find(u) == hub {
					break
				}
				g.parts.Union(u, v)
			}
		}
	}
	return g.parts
}

func (g *network) bytes() int64 {
	bytes := g.lists.bytes()
	if g.weights != nil {
		bytes += int64(24*cap(g.weights) + 8*g.words)
	}
	if g.parts != nil {
		bytes += g.parts.Bytes()
	}
	return bytes
}

// encode writes the lists of n vertices, and has each edge's value written at its smaller end.
// The lists keep their order, since it decides which of two paths a search finds.
func (g *network) encode(w *codec.Writer, n int, write func(u, v uint32)) {
	g.grow(n)
	for u := range uint32(n) {
		w.Len(g.Degree(u))
		for _, v := range g.Neighbours(u) {
			if w.ID(v); u < v {
				write(u, v)
			}
		}
	}
}

func (g *network) decode(r *codec.Reader, n int, read func(u, v uint32)) {
	g.grow(n)
	listedBy := make([]uint32, n)
	var earlier lists // by vertex, the smaller ones that have listed it
	earlier.grow(n)
	for u := range uint32(n) {
		smaller := 0
		for range r.Items() {
			v := r.ID(n)
			if !r.Check(v != u && listedBy[v] != u+1, "a spanner lists a loop, or an edge twice") {
				return
			}
			listedBy[v] = u + 1
			if g.push(u, v); u < v {
				read(u, v)
				earlier.push(v, u)
				g.size++
			} else {
				smaller++
			}
		}
		unpaired := slices.ContainsFunc(earlier.Neighbours(u), func(v uint32) bool { return listedBy[v] != u+1 })
		r.Check(!unpaired && smaller == earlier.Degree(u), "a spanner lists an edge at one end only")
	}
}
