package count

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestKernelsAndPartsCountAlike(t *testing.T) {
	rng := graphtest.Rand(1)
	for i, g := range []graphtest.Graph{graphtest.Skewed(rng, 12, 60_000), graphtest.Random(rng, 1100, 70_000), graphtest.Clique(70)} {
		whole, want := graphtest.Build(g, graph.Unweighted), int64(0)
		for v := range uint32(g.N) {
			want += TrianglesAt(whole, v)
		}
		half := len(g.Edges) / 2
		ranked := NewRanked(g.N, graph.Listed(g.Edges[:half]), graph.Listed(nil), graph.Listed(g.Edges[half/2:]))
		for j, k := range kernels() {
			if got, err := ranked.triangles(t.Context(), 1+j, k); err != nil || 3*got != want {
				t.Errorf("graph %d, kernel %d: %d triangles, want %d; %v", i, j, got, want/3, err)
			}
		}
	}
}
