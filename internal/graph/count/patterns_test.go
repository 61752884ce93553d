package count_test

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

func TestPatternsAgainstEnumeration(t *testing.T) {
	graphs := []graphtest.Graph{{}, graphtest.Random(graphtest.Rand(1), 76, 2600)}
	for seed := range graphtest.Runs(100, 2000) {
		graphs = append(graphs, graphtest.Multigraph(graphtest.Rand(seed), 18))
	}
	for i, g := range graphs {
		want := g.Patterns()
		for p, got := range graphtest.Must(count.NewRanked(g.N, graph.Listed(g.Edges)).Patterns(t.Context(), 1)) {
			if name := summary.Patterns[p]; got != want[name] {
				t.Fatalf("graph %d: %d of %s, want %d", i, got, name, want[name])
			}
		}
	}
}

func TestPatternsOfALargeClique(t *testing.T) {
	g := graphtest.Clique(200)
	got := graphtest.Must(count.NewRanked(g.N, graph.Listed(g.Edges)).Patterns(t.Context(), 3))
	if want := [8]int64{1: 200 * 199 * 198 / 6, 7: 200 * 199 * 198 * 197 / 24}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPatternsAtTheEndOfInt64(t *testing.T) {
	star := func(leaves uint32) ([8]int64, error) {
		return count.NewRanked(int(leaves+1), func(yield func([]graph.Edge) bool) {
			block := []graph.Edge{{Weight: 1}}
			for block[0].V = 1; block[0].V <= leaves && yield(block); block[0].V++ {
			}
		}).Patterns(t.Context(), 2)
	}
	const most = 3810779
	if got, want := graphtest.Must(star(most)), [8]int64{0: most * (most - 1) / 2, 3: most * (most - 1) * (most - 2) / 6}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, err := star(most + 1); err == nil {
		t.Errorf("got %v, want an error", got)
	}
}
