package sketch

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// buried has a matching of n edges, whose ends are all joined to a crowd as well.
// A sample of their edges misses much of it.
func buried(n, crowd int) graphtest.Graph {
	g := graphtest.Graph{N: 2 * (n + crowd)}
	for i := range n {
		g.Add(i, n+i)
		for c := range crowd {
			g.Add(i, 2*n+c)
			g.Add(n+i, 2*n+crowd+c)
		}
	}
	return g
}

func TestTheSketchedMatchingIsTrueAndItsBoundHolds(t *testing.T) {
	rng := graphtest.Rand(1)
	for name, c := range map[string]struct {
		g     graphtest.Graph
		share float64 // of the maximum that it must find
	}{
		"dense":       {graphtest.Random(rng, 301, 30_000), 1},
		"a power law": {graphtest.Skewed(rng, 10, 30_000), 0.98},
		"two cliques": {graphtest.CliqueChain(2, 151, 0), 1},
		"buried":      {buried(400, 100), 0.5},
	} {
		truth := graphtest.Must(solve.New(graphtest.Names(c.g.N, 0), c.g.Edges).Answer(t.Context(), summary.Question{Topic: summary.Matching})).Value.(int64)
		present := map[graph.Pair]bool{}
		for _, p := range graphtest.Pairs(c.g.Edges) {
			present[p] = true
		}
		updates := c.g.Stream(rng, graphtest.Noise{Repeats: 500, Decoys: 5000})
		for seed := range graphtest.Runs(2, 100) {
			h := graphtest.New(t, matchingKind, summary.Trial{Params: summary.Params{"keep": int64(0)}}, c.g.N, seed)
			h.Feed(updates...)
			if found := graphtest.Must(h.Summary.(*matching).recoverEdges(t.Context())); len(found.edges) >= len(present) {
				t.Fatalf("%s: it forgot no edge", name)
			}
			a, pairs, matched := h.Ask(summary.Matching), h.Ask(summary.MatchingTable).Table.Edges, map[uint32]bool{}
			for _, e := range pairs {
				if !present[graph.PairOf(e.U, e.V)] || matched[e.U] || matched[e.V] {
					t.Fatalf("%s, seed %d: %v is absent, or meets another", name, seed, e)
				}
				matched[e.U], matched[e.V] = true, true
			}
			if a.Value != int64(len(pairs)) || float64(len(pairs)) < c.share*float64(truth) || a.Upper.(int64) < truth {
				t.Errorf("%s, seed %d: %d pairs and at most %v, but the truth is %d", name, seed, len(pairs), a.Upper, truth)
			}
		}
	}
}
