package path_test

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/path"
)

func TestShortestPaths(t *testing.T) {
	var search path.Search
	var dijkstra path.Dijkstra
	for seed := range graphtest.Runs(200, 3000) {
		g := graphtest.Multigraph(graphtest.Rand(seed), 40)
		for i := range g.Edges {
			g.Edges[i].Weight -= float64(seed % 2) // some become 0
		}
		a, hops, lengths := graphtest.Build(g, graph.Lightest), g.Hops(0), g.Lengths(0)
		search.Thrifty = seed%3 == 0
		for v := range uint32(g.N) {
			route, _ := search.Path(t.Context(), a, 0, v)
			if len(route)-1 != hops[v] || route != nil && (route[0] != 0 || route[hops[v]] != v) {
				t.Fatalf("seed %d: route %v to %d, want %d hops", seed, route, v, hops[v])
			}
			for i := 1; i < len(route); i++ {
				if _, found := a.Arc(route[i-1], route[i]); !found {
					t.Fatalf("seed %d: route %v leaves the graph", seed, route)
				}
			}
			if found, _ := search.Within(a, 0, v, 3, math.MaxInt64); v > 0 && found != (hops[v] > 0 && hops[v] <= 3) {
				t.Fatalf("seed %d: %d is %d hops away, and found within 3: %v", seed, v, hops[v], found)
			}
			if a.Weights == nil {
				continue
			}
			length, err := dijkstra.Length(t.Context(), a, 0, v)
			if found := !math.IsInf(length, 1); err != nil || found != (hops[v] >= 0) || found && length != lengths[v] {
				t.Fatalf("seed %d: length to %d is %v, %v; want %v", seed, v, length, err, lengths[v])
			}
		}
	}
}
