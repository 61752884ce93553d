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
	for block := range edges {
		for _, e := range block {
			sets.Union(e.U, e.V)
		}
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
func breadthFirst(a *graph.Adjacency) (order, parent []uint32) {
	order, parent = make([]uint32, 0, a.Len()), slices.Repeat([]uint32{graph.None}, a.Len())
	for root := range uint32(a.Len()) {
		if parent[root] != graph.None {
			continue
		}
		parent[root], order = root, append(order, root)
		for i := len(order) - 1; i < len(order); i++ {
			for _, v := range a.Neighbours(order[i]) {
				if parent[v] == graph.None {
					parent[v], order = order[i], append(order, v)
				}
			}
		}
	}
	return order, parent
}

// SpanningForest returns a breadth-first tree of each component, with weights of 1.
func SpanningForest(a *graph.Adjacency) []graph.Edge {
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
func Bipartite(a *graph.Adjacency) bool {
	order, parent := breadthFirst(a)
	odd := make([]bool, a.Len())
	for _, v := range order {
		odd[v] = !odd[parent[v]]
	}
	for e := range a.All() {
		if odd[e.U] == odd[e.V] {
			return false
		}
	}
	return true
}

// Bridges returns the edges whose loss splits a component, with weights of 1.
// It is Tarjan's low-link search, in linear time.
func Bridges(a *graph.Adjacency) []graph.Edge {
	entered, low := make([]uint32, a.Len()), make([]uint32, a.Len())
	next := slices.Clone(a.Start)
	var bridges []graph.Edge
	var path []uint32
	clock := uint32(0)
	enter := func(v uint32) {
		clock++
		entered[v], low[v], path = clock, clock, append(path, v)
	}
	for root := range uint32(a.Len()) {
		if entered[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			u, parent := path[len(path)-1], path[max(len(path)-2, 0)]
			if next[u] == a.Start[u+1] {
				path = path[:len(path)-1]
				low[parent] = min(low[parent], low[u])
				if low[u] > entered[parent] {
					bridges = append(bridges, graph.Edge{U: parent, V: u, Weight: 1})
				}
				continue
			}
			v := a.To[next[u]]
			next[u]++
			if entered[v] == 0 {
				enter(v)
			} else if v != parent {
				low[u] = min(low[u], entered[v])
			}
		}
	}
	return bridges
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
