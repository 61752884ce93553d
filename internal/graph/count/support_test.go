package count_test

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestTrianglesByEdgeAreCommonNeighbours(t *testing.T) {
	g := graphtest.Skewed(graphtest.Rand(1), 7, 900)
	edges, err := count.NewRanked(g.N, graph.Listed(g.Edges)).TrianglesByEdge(t.Context())
	if err != nil || len(edges) != len(g.Edges) {
		t.Fatalf("%d edges, %v", len(edges), err)
	}
	neighbours := g.Neighbours()
	for _, e := range edges {
		common := uint32(0)
		for _, w := range neighbours[e.U] {
			if slices.Contains(neighbours[e.V], w) {
				common++
			}
		}
		if e.Triangles != common || !slices.Contains(neighbours[e.U], int(e.V)) {
			t.Fatalf("got %+v, want an edge with %d triangles", e, common)
		}
	}
}
