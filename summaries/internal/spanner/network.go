package spanner

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// network is the graph of kept edges, ready to be searched after any change.
// It holds a value for each edge.
type network[V any] struct {
	lists   [][]uint32
	weights [][]float64 // beside the lists, if the spanner is weighted
	table   edgemap.Table[V]
	touched int              // vertices that have an edge
	room    int              // the capacity of all lists
	parts   *graph.UnionFind // nil until asked for, and again after an edge goes
}

func (g *network[V]) grow(n int) {
	g.lists = memory.Grown(g.lists, n)
	if g.parts != nil {
		g.parts.Grow(n)
	}
}

func (g *network[V]) Len() int                            { return len(g.lists) }
func (g *network[V]) Degree(v uint32) int                 { return len(g.lists[v]) }
func (g *network[V]) Neighbours(v uint32) []uint32        { return g.lists[v] }
func (g *network[V]) Arcs(v uint32) ([]uint32, []float64) { return g.lists[v], g.weights[v] }

// find returns the value of an edge, valid until edges come or go, or nil.
func (g *network[V]) find(u, v uint32) *V { return g.table.Find(graph.PairOf(u, v)) }

// link adds an edge that is not yet there.
func (g *network[V]) link(u, v uint32, value V) {
	g.table.Add(graph.PairOf(u, v), value)
	g.attach(u, v)
	g.attach(v, u)
	if g.parts != nil {
		g.parts.Union(u, v)
	}
}

func (g *network[V]) attach(u, v uint32) {
	list := g.lists[u]
	if len(list) == 0 {
		g.touched++
	}
	g.lists[u] = append(list, v)
	g.room += cap(g.lists[u]) - cap(list)
}

// unlink removes an edge that is there.
func (g *network[V]) unlink(u, v uint32) {
	g.table.Remove(graph.PairOf(u, v))
	g.detach(u, v)
	g.detach(v, u)
	g.parts = nil
}

func (g *network[V]) detach(u, v uint32) {
	list := g.lists[u]
	at, last := slices.Index(list, v), len(list)-1
	if list[at] = list[last]; g.weights != nil {
		g.weights[u][at], g.weights[u] = g.weights[u][last], g.weights[u][:last]
	}
	if g.lists[u] = list[:last]; last == 0 {
		g.touched--
	}
}

func (g *network[V]) edges() []graph.Edge {
	edges := make([]graph.Edge, 0, g.table.Len())
	for u, list := range g.lists {
		for _, v := range list {
			if uint32(u) < v {
				edges = append(edges, graph.Edge{U: uint32(u), V: v, Weight: 1})
			}
		}
	}
	return edges
}

// components returns the components of the first n vertices, which hold all the edges.
func (g *network[V]) components(n int) *graph.UnionFind {
	if g.parts == nil || g.parts.Len() != n {
		g.parts = graph.NewUnionFind(n)
		for u, list := range g.lists {
			for _, v := range list {
				if uint32(u) < v {
					g.parts.Union(uint32(u), v)
				}
			}
		}
	}
	return g.parts
}

func (g *network[V]) bytes() int64 {
	bytes := int64(24*cap(g.lists)+4*g.room) + g.table.Bytes()
	if g.parts != nil {
		bytes += g.parts.Bytes()
	}
	return bytes
}

// encode writes the lists of n vertices, and each edge's value at its smaller end.
// The lists keep their order, since it decides which of two paths a search finds.
func (g *network[V]) encode(w *codec.Writer, n int, write func(*codec.Writer, V)) {
	g.grow(n)
	for u, list := range g.lists[:n] {
		w.Len(len(list))
		for _, v := range list {
			if w.ID(v); uint32(u) < v {
				write(w, *g.find(uint32(u), v))
			}
		}
	}
}

func (g *network[V]) decode(r *codec.Reader, n int, read func(*codec.Reader) V) {
	g.grow(n)
	listedBy, unpaired := make([]uint32, n), 0
	for u := range uint32(n) {
		for range r.Items() {
			v := r.ID(n)
			if !r.Check(v != u && listedBy[v] != u+1, "a spanner lists a loop, or an edge twice") {
				return
			}
			listedBy[v] = u + 1
			g.attach(u, v)
			if pair := graph.PairOf(u, v); u < v {
				g.table.Add(pair, read(r))
				unpaired++
			} else {
				r.Check(g.table.Find(pair) != nil, "a spanner lists an edge at one end only")
				unpaired--
			}
		}
	}
	r.Check(unpaired == 0, "a spanner lists an edge at one end only")
}
