package path

import (
	"context"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func TestDiameterIsTheOracles(t *testing.T) {
	for seed := range graphtest.Runs(70, 3000) {
		rng := graphtest.Rand(seed)
		var g graphtest.Graph
		switch seed % 7 {
		case 0:
			g = graphtest.Skewed(rng, 7, 50+rng.IntN(600))
		case 1:
			g = graphtest.Random(rng, 200, 50+rng.IntN(900))
		case 2:
			g = graphtest.Regular(rng, 100+rng.IntN(200), 2)
		case 3:
			g = graphtest.Torus(3+rng.IntN(12), 3+rng.IntN(12))
		case 4:
			g = graphtest.Cycle(3 + rng.IntN(200))
		case 5:
			g = graphtest.Grid(1+rng.IntN(9), 2+rng.IntN(20))
		default:
			g = graphtest.Multigraph(rng, 12)
		}
		a, truth := graphtest.Build(graphtest.Shuffled(rng, g), graph.Unweighted), g.Diameter()
		for _, effort := range []int{0, 3000, 30_000, DiameterEffort(0)} {
			lower, upper, err := Diameter(t.Context(), a, effort)
			if err != nil || lower > truth || upper < truth || effort == DiameterEffort(0) && lower != upper {
				t.Fatalf("seed %d, effort %d: from %d to %d, but the truth is %d (%v)", seed, effort, lower, upper, truth, err)
			}
		}
	}
}

func TestAFewSearchesProveTheDiameterOfAGrid(t *testing.T) {
	a := graphtest.Build(graphtest.Grid(150, 200), graph.Unweighted)
	if lower, upper, _ := Diameter(t.Context(), a, 40*a.EdgeCount()); lower != 348 || upper != 348 {
		t.Errorf("from %d to %d", lower, upper)
	}
}

func TestAnEndedContextStopsTheDiameter(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Diameter(ended, graphtest.Build(graphtest.Cycle(100_000), graph.Unweighted), DiameterEffort(0)); err == nil {
		t.Error("it went on")
	}
}
