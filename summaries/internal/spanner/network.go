package spanner

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/graph"
)

// network is the unweighted graph of kept edges, ready to be searched after any change.
type network struct {
	lists   [][]uint32
	copies  pairTable[uint32] // never more than the stream holds, but maybe fewer
	touched int               // vertices that have an edge
	room    int               // the capacity of all lists
	parts   *graph.UnionFind  // nil until asked for, and again after an edge goes
}

// grown returns items with at least n elements.
func grown[T any](items []T, n int) []T {
	if n <= len(items) {
		return items
	}
	return append(items, make([]T, n-len(items))...)
}

// plus adds counts of copies, stopping at the greatest that can be stored.
func plus(a, b uint32) uint32 { return uint32(min(uint64(a)+uint64(b), math.MaxUint32)) }

func (g *network) grow(n int) {
	g.lists = grown(g.lists, n)
	if g.parts != nil {
		g.parts.Grow(n)
	}
}

// link adds an edge that is not yet there.
func (g *network) link(u, v, copies uint32) {
	g.copies.add(graph.PairOf(u, v), copies)
	g.attach(u, v)
	g.attach(v, u)
	if g.parts != nil {
		g.parts.Union(u, v)
	}
}

func (g *network) attach(u, v uint32) {
	list := g.lists[u]
	if len(list) == 0 {
		g.touched++
	}
	g.lists[u] = append(list, v)
	g.room += cap(g.lists[u]) - cap(list)
}

// unlink removes an edge that is there.
func (g *network) unlink(u, v uint32) {
	g.copies.remove(graph.PairOf(u, v))
	g.detach(u, v)
	g.detach(v, u)
	g.parts = nil
}

func (g *network) detach(u, v uint32) {
	list := g.lists[u]
	list[slices.Index(list, v)] = list[len(list)-1]
	if g.lists[u] = list[:len(list)-1]; len(list) == 1 {
		g.touched--
	}
}

func (g *network) edges() []graph.Edge {
	edges := make([]graph.Edge, 0, g.copies.size)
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
func (g *network) components(n int) *graph.UnionFind {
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

func (g *network) bytes() int64 {
	bytes := int64(24*cap(g.lists) + 4*g.room + 12*len(g.copies.pairs))
	if g.parts != nil {
		bytes += g.parts.Bytes()
	}
	return bytes
}

// encode writes the lists of n vertices, and each edge's copies at its smaller end.
// The lists keep their order, since it decides which of two paths a search finds.
func (g *network) encode(w *codec.Writer, n int) {
	g.grow(n)
	for u, list := range g.lists[:n] {
		w.Len(len(list))
		for _, v := range list {
			if w.ID(v); uint32(u) < v {
				w.Uint(uint64(*g.copies.find(graph.PairOf(uint32(u), v))))
			}
		}
	}
}

func (g *network) decode(r *codec.Reader, n int) {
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
				copies := r.Uint()
				r.Check(copies >= 1 && copies <= math.MaxUint32, "a spanner's edge has an impossible count")
				g.copies.add(pair, uint32(copies))
				unpaired++
			} else {
				r.Check(g.copies.find(pair) != nil, "a spanner lists an edge at one end only")
				unpaired--
			}
		}
	}
	r.Check(unpaired == 0, "a spanner lists an edge at one end only")
}
