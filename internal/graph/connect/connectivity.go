// Package connect finds components, spanning forests and bridges.
package connect

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Components returns the components of the graph on n vertices, in one pass.
func Components(n int, edges graph.Stream) *graph.UnionFind {
	sets := graph.NewUnionFind(n)
	var joined []bool
	for block := range edges {
		joined = sets.UnionAll(block, joined[:0])
	}
	return sets
}

// Support returns the components that the edges of positive weight make.
func Support(a *graph.Adjacency) *graph.UnionFind {
	sets := graph.NewUnionFind(a.Len())
	for e := range a.All() {
		if e.Weight > 0 {
			sets.Union(e.U, e.V)
		}
	}
	return sets
}

// breadthFirst searches each component from its first vertex. It returns the
// vertices in the order reached, and the parent of each; a root is its own parent.
func breadthFirst(a graph.Rows) (order, parent []uint32) {
	var buf graph.Buffer
	order, parent = make([]uint32, 0, a.Len()), slices.Repeat([]uint32{graph.None}, a.Len())
	for root := range uint32(a.Len()) {
		if parent[root] != graph.None {
			continue
		}
		parent[root], order = root, append(order, root)
		for i := len(order) - 1; i < len(order); i++ {
			for _, v := range a.Row(order[i], &buf) {
				if parent[v] == graph.None {
					parent[v], order = order[i], append(order, v)
				}
			}
		}
	}
	return order, parent
}

// SpanningForest returns a breadth-first tree of each component, with weights of 1.
func SpanningForest(a graph.Rows) []graph.Edge {
	order, parent := breadthFirst(a)
	var forest []graph.Edge
	for _, v := range order {
		if parent[v] != v {
			forest = append(forest, graph.Edge{U: parent[v], V: v, Weight: 1})
		}
	}
	return forest
}

// Bipartite reports whether the graph has no odd cycle.
func Bipartite(a graph.Rows) bool {
	order, parent := breadthFirst(a)
	odd := make([]bool, a.Len())
	for _, v := range order {
		odd[v] = !odd[parent[v]]
	}
	var buf graph.Buffer
	for u := range uint32(a.Len()) {
		if slices.ContainsFunc(a.Row(u, &buf), func(v uint32) bool { return odd[u] == odd[v] }) {
			return false
		}
	}
	return true
}

// MinimumSpanningForest returns a lightest forest that spans the graph on n vertices,
// lightest edge first and with U below V. Ties go to the smaller pair of ids.
// It is Kruskal's algorithm on a buffer of O(n) edges, so it reads edges once.
func MinimumSpanningForest(n int, edges graph.Stream) []graph.Edge {
	var buffer []graph.Edge
	reduce := func() {
		slices.SortFunc(buffer, func(a, b graph.Edge) int {
			if a.Weight != b.Weight {
				return cmp.Compare(a.Weight, b.Weight)
			}
			return cmp.Compare(graph.PairOf(a.U, a.V), graph.PairOf(b.U, b.V))
		})
		sets := graph.NewUnionFind(n)
		buffer = slices.DeleteFunc(buffer, func(e graph.Edge) bool { return !sets.Union(e.U, e.V) })
	}
	for block := range edges {
		for _, e := range block {
			if buffer = append(buffer, graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Weight: e.Weight}); len(buffer) > 4*n {
				reduce()
			}
		}
	}
	reduce()
	return graph.Trim(buffer[:cap(buffer)], len(buffer))
}
