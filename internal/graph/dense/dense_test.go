package dense

import (
	"context"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func shape(seed int) graphtest.Graph {
	rng := graphtest.Rand(seed)
	switch seed % 4 {
	case 0:
		return graphtest.Skewed(rng, 6, 20+rng.IntN(300))
	case 1:
		return graphtest.Shuffled(rng, graphtest.Grid(1+rng.IntN(7), 2+rng.IntN(9)))
	case 2:
		return graphtest.Random(rng, 60, 20+rng.IntN(150))
	}
	return graphtest.Multigraph(rng, 14)
}

func TestCoresAndDensestAreTheOracles(t *testing.T) {
	for seed := range graphtest.Runs(120, 5000) {
		g := shape(seed)
		a := graphtest.Build(g, graph.Unweighted)
		cores := graphtest.Must(Peel(t.Context(), a))
		for v, want := range g.Cores() {
			if int(cores.Of[v]) != want {
				t.Fatalf("seed %d: vertex %d has core %d, not %d", seed, v, cores.Of[v], want)
			}
		}
		truth := g.Densest()
		for _, effort := range []int{0, 2000, 10_000, Effort(0)} {
			found := graphtest.Must(Densest(t.Context(), a, cores, effort))
			var members []int
			for _, v := range found.Members {
				members = append(members, int(v))
			}
			if (Density{int64(g.EdgesAmong(members)), int64(len(members))}) != found.Density {
				t.Fatalf("seed %d: the members do not have the density %v", seed, found.Density)
			}
			if found.Value() > truth || found.Upper < truth || effort == Effort(0) && found.Value() != found.Upper {
				t.Fatalf("seed %d, effort %d: from %v to %v, but the truth is %v", seed, effort, found.Value(), found.Upper, truth)
			}
		}
	}
}

func TestAnEndedContextStopsBoth(t *testing.T) {
	a := graphtest.Build(graphtest.Grid(30, 30), graph.Unweighted)
	cores := graphtest.Must(Peel(t.Context(), a))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Peel(ended, a); err == nil {
		t.Error("peeling went on")
	}
	if _, err := Densest(ended, a, cores, Effort(0)); err == nil {
		t.Error("the search went on")
	}
}
