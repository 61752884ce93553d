package main

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// The true answers are worked out here, plainly, and not by the code that is measured.

// countComponents spreads the least label along the edges until nothing changes.
func countComponents(vertices int, edges []graph.Pair) (count int64) {
	labels := make([]uint32, vertices)
	for v := range labels {
		labels[v] = uint32(v)
	}
	for changed := true; changed; {
		changed = false
		for _, edge := range edges {
			if u, v := edge.Ends(); labels[u] != labels[v] {
				least := min(labels[u], labels[v])
				labels[u], labels[v], changed = least, least, true
			}
		}
	}
	for v, label := range labels {
		if label == uint32(v) {
			count++
		}
	}
	return count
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
