package path_test

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/path"
)

func TestShortestPaths(t *testing.T) {
	var search path.Search
	for seed := range graphtest.Runs(200, 3000) {
		g := graphtest.Multigraph(graphtest.Rand(seed), 40)
		for i := range g.Edges {
			g.Edges[i].Weight -= float64(seed % 2) // some become 0
		}
		a, hops, lengths := graphtest.Build(g, graph.Lightest), g.Hops(0), g.Lengths(0)
		for v := range uint32(g.N) {
			route := search.Path(a, 0, v)
			if len(route)-1 != hops[v] || route != nil && (route[0] != 0 || route[hops[v]] != v) {
				t.Fatalf("seed %d: route %v to %d, want %d hops", seed, route, v, hops[v])
			}
			for i := 1; i < len(route); i++ {
				if _, found := a.Arc(route[i-1], route[i]); !found {
					t.Fatalf("seed %d: route %v leaves the graph", seed, route)
				}
			}
			length, found, err := search.Length(t.Context(), a, 0, v)
			if err != nil || found != (hops[v] >= 0) || found && length != lengths[v] {
				t.Fatalf("seed %d: length to %d is %v, %v, %v; want %v", seed, v, length, found, err, lengths[v])
			}
		}
	}
}
