package count_test

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestTriangles(t *testing.T) {
	graphs := []graphtest.Graph{{}, graphtest.Skewed(graphtest.Rand(1), 9, 5000), graphtest.Clique(100)}
	for seed := range 100 {
		graphs = append(graphs, graphtest.Multigraph(graphtest.Rand(seed), 30))
	}
	for i, g := range graphs {
		at, total, wedges := g.Triangles()
		ranked, a := count.NewRanked(g.N, graph.Listed(g.Edges)), graphtest.Build(g, graph.Unweighted)
		if got := graphtest.Must(ranked.Triangles(t.Context(), 3)); got != total || ranked.Wedges() != wedges {
			t.Fatalf("graph %d: %d triangles and %d wedges, want %d and %d", i, got, ranked.Wedges(), total, wedges)
		}
		if got := graphtest.Must(ranked.TrianglesByVertex(t.Context(), 3)); !slices.Equal(got, at) {
			t.Fatalf("graph %d: by vertex %v, want %v", i, got, at)
		}
		for v, want := range at {
			if got := count.TrianglesAt(a, uint32(v)); got != want {
				t.Fatalf("graph %d: %d triangles at %d, want %d", i, got, v, want)
			}
		}
	}
}
