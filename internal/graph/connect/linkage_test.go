package connect

import (
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

// The conformance suite holds small graphs to oracles. These are large enough to be dealt into ranges.
func TestLinkageHasTheComponentsOfEveryThreshold(t *testing.T) {
	for seed, weight := range []func(x float64) float64{
		func(x float64) float64 { return x },
		func(x float64) float64 { return math.Round(x*20) - 10 },
		func(x float64) float64 { return math.Exp(700 * x) },
		func(x float64) float64 { return (2*x - 1) * math.MaxFloat64 },
		func(x float64) float64 { return math.Round(x*9) * math.SmallestNonzeroFloat64 },
		func(float64) float64 { return 1 },
	} {
		rng := graphtest.Rand(seed)
		g := graphtest.Random(rng, 1000, 700+1500*seed)
		for i := range g.Edges {
			g.Edges[i].Weight = weight(rng.Float64())
		}
		l := graphtest.Must(NewLinkage(t.Context(), g.N, slices.Chunk(g.Edges, 300)))
		for _, e := range g.Edges[:30] {
			sets := Components(g.N, graph.Listed(slices.DeleteFunc(slices.Clone(g.Edges), func(other graph.Edge) bool { return other.Weight < e.Weight })))
			above := slices.DeleteFunc(slices.Clone(l.Levels), func(level Level) bool { return level.Weight < e.Weight })
			if last := above[len(above)-1]; last.Components != sets.Sets() || last.Largest != sets.Largest() {
				t.Fatalf("seed %d: at %v it has %+v, not %d and %d", seed, e.Weight, last, sets.Sets(), sets.Largest())
			}
			for v := range uint32(g.N) {
				if strength, found := l.Strength(e.U, v); v != e.U && sets.Together(e.U, v) != (found && strength >= e.Weight) {
					t.Fatalf("seed %d: from %d to %d is %v, against %v", seed, e.U, v, strength, e.Weight)
				}
			}
		}
	}
}
