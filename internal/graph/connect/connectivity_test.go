package connect_test

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestConnectivity(t *testing.T) {
	for seed := range graphtest.Runs(300, 3000) {
		g := graphtest.Multigraph(graphtest.Rand(seed), 24)
		a := graphtest.Build(g, graph.Unweighted)
		_, count := g.Components()
		forest := graphtest.Graph{N: g.N, Edges: connect.SpanningForest(a)}
		_, trees := forest.Components()
		if connect.Components(g.N, graph.Listed(g.Edges)).Sets() != count || trees != count || len(forest.Edges) != g.N-count {
			t.Fatalf("seed %d: wrong components or forest", seed)
		}
		if connect.Bipartite(a) != g.Bipartite() {
			t.Fatalf("seed %d: bipartite is %v", seed, connect.Bipartite(a))
		}
		if got, want := graphtest.Pairs(graphtest.Must(connect.Bridges(t.Context(), g.N, graph.Listed(a.Edges())))), graphtest.Pairs(g.Bridges()); !slices.Equal(got, want) {
			t.Fatalf("seed %d: bridges %x, want %x", seed, got, want)
		}
		if got := graph.TotalWeight(connect.MinimumSpanningForest(g.N, graph.Listed(g.Edges))); got != g.MSTWeight() {
			t.Fatalf("seed %d: the forest weighs %v, want %v", seed, got, g.MSTWeight())
		}
	}
}
