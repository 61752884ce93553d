package main

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// The true answers are worked out here, plainly, and not by the code that is measured.

// countComponents merges sets along the edges, halving the paths that it follows.
func countComponents(vertices int, edges []graph.Pair) int64 {
	parents := make([]uint32, vertices)
	for v := range parents {
		parents[v] = uint32(v)
	}
	root := func(v uint32) uint32 {
		for ; parents[v] != v; v = parents[v] {
			parents[v] = parents[parents[v]]
		}
		return v
	}
	for _, edge := range edges {
		if u, v := edge.Ends(); root(u) != root(v) {
			parents[root(u)] = root(v)
			vertices--
		}
	}
	return int64(vertices)
}

// countHops spreads distances along the edges until nothing changes.
func countHops(vertices int, edges []graph.Pair, from, to uint32) int64 {
	hops := slices.Repeat([]int64{int64(vertices)}, vertices)
	hops[from] = 0
	for changed := true; changed; {
		changed = false
		for _, edge := range edges {
			u, v := edge.Ends()
			if most := min(hops[u], hops[v]) + 1; max(hops[u], hops[v]) > most {
				hops[u], hops[v], changed = min(hops[u], most), min(hops[v], most), true
			}
		}
	}
	return hops[to]
}

// countTriangles points each edge at its end of greater degree, and counts the closed forks.
func countTriangles(vertices int, edges []graph.Pair) (count int64) {
	degrees, later := make([]int, vertices), make([][]uint32, vertices)
	for _, edge := range edges {
		u, v := edge.Ends()
		degrees[u]++
		degrees[v]++
	}
	for _, edge := range edges {
		u, v := edge.Ends()
		if degrees[u] > degrees[v] {
			u, v = v, u
		}
		later[u] = append(later[u], v)
	}
	markedBy := slices.Repeat([]int32{-1}, vertices)
	for u, neighbours := range later {
		for _, v := range neighbours {
			markedBy[v] = int32(u)
		}
		for _, v := range neighbours {
			for _, w := range later[v] {
				if markedBy[w] == int32(u) {
					count++
				}
			}
		}
	}
	return count
}

// sumCores lowers each degree to the largest k that k of the vertex's neighbours reach, until none changes.
func sumCores(vertices int, edges []graph.Pair) (sum int64) {
	neighbours, cores := make([][]uint32, vertices), make([]int, vertices)
	for _, edge := range edges {
		u, v := edge.Ends()
		neighbours[u], neighbours[v] = append(neighbours[u], v), append(neighbours[v], u)
		cores[u]++
		cores[v]++
	}
	var at []int // how many neighbours have each number
	for changed := true; changed; {
		changed, sum = false, 0
		for v, k := range cores {
			at = append(at[:0], make([]int, k+1)...)
			for _, u := range neighbours[v] {
				at[min(cores[u], k)]++
			}
			for reach := at[k]; reach < k; reach += at[k] {
				k, changed = k-1, true
			}
			cores[v], sum = k, sum+int64(k)
		}
	}
	return sum
}
