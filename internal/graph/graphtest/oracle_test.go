package graphtest

import (
	"math"
	"testing"
)

func TestOraclesOnKnownGraphs(t *testing.T) {
	_, triangles, wedges := Clique(5).Triangles()
	spectrum, _ := Clique(5).Spectrum()
	for name, pair := range map[string][2]float64{
		"min cut of a cube":     {Hypercube(3).MinCut(), 3},
		"min cut of a chain":    {CliqueChain(3, 6, 2).MinCut(), 2},
		"matching of a ring":    {float64(Cycle(7).MaxMatching()), 3},
		"heaviest matching":     {Path(6).MaxWeightMatching(), 3},
		"triangles":             {float64(triangles), 10},
		"wedges":                {float64(wedges), 30},
		"squares of a cube":     {float64(Hypercube(3).Patterns()["cycle4"]), 6},
		"bridges":               {float64(len(CliqueChain(4, 3, 1).Bridges())), 3},
		"spanning tree":         {Grid(3, 3).MSTWeight(), 8},
		"resistance of a ring":  {Cycle(4).Resistance(0, 2), 1},
		"second eigenvalue":     {spectrum[1], 5},
		"length across a grid":  {Grid(3, 4).Lengths(0)[11], 5},
		"hops across a cube":    {float64(Hypercube(4).Hops(0)[15]), 4},
		"edges left by a churn": {float64(len(Replay(9, Grid(3, 3).Stream(Rand(1), Noise{Repeats: 5, Decoys: 90})).Simple().Edges)), 12},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-9 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
	if Cycle(5).Bipartite() || !Cycle(6).Bipartite() {
		t.Error("only the even ring is bipartite")
	}
}
