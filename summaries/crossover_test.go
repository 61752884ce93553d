package summaries

import (
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// degrees are the mean degrees at which memory is read, four to a doubling and up to the clique.
var degrees = func() (list []float64) {
	for degree := float64(denseVertices - 1); degree > 0.9; degree /= math.Pow(2, 0.25) {
		list = append(list, degree)
	}
	slices.Reverse(list)
	return list
}()

// growth feeds a summary all pairs in a scrambled order, and returns its bytes at each of the degrees, until enough says so.
func growth(b *testing.B, kind *summary.Kind, weighted bool, enough func(step int, bytes float64) bool) (held []float64) {
	s := startOn(b, graphtest.Must(kind.Declare(value.Span{}, nil)), denseVertices).Summary
	rng, edges := graphtest.Rand(1), 0
	for half := range uint32(2) {
		for batch := range halfOfPairs(half) {
			for rest := batch.Clone(); rest.Len() > 0; {
				due := int(degrees[len(held)] * denseVertices / 2)
				part := rest.Slice(0, min(rest.Len(), due-edges))
				for i := 0; weighted && i < part.Len(); i++ {
					part.WeightColumn()[i] = float64(1+rng.IntN(1000)) / 1000
				}
				s.Apply(part)
				if rest, edges = rest.Slice(part.Len(), rest.Len()), edges+part.Len(); edges < due {
					continue
				}
				if reserve, ok := s.(summary.Reserve); ok {
					reserve.Settle()
				}
				if held = append(held, float64(s.Bytes())); enough(len(held)-1, held[len(held)-1]) {
					return held
				}
			}
		}
	}
	return held
}

// BenchmarkCrossover finds the mean degree above which each summary, as declared by default, is smaller than EXACT.
// Past the clique it extrapolates: the summary gains what it did in the last doubling, and EXACT doubles.
func BenchmarkCrossover(b *testing.B) {
	kinds := Catalogue()
	reserve := kinds[slices.IndexFunc(kinds, func(k *summary.Kind) bool { return k.Role == summary.ExactCopy })]
	exact := map[bool][]float64{}
	for _, kind := range kinds {
		if kind.Role != summary.WholeStream {
			continue
		}
		weighted := slices.Contains([]string{"MST", "THRESHOLDS", "WEIGHTED SPANNER", "WEIGHTED MATCHING"}, kind.Name)
		b.Run(kind.Name, func(b *testing.B) {
			if exact[weighted] == nil {
				exact[weighted] = growth(b, reserve, weighted, func(int, float64) bool { return false })
			}
			whole := exact[weighted]
			for b.Loop() {
				held := growth(b, kind, weighted, func(step int, bytes float64) bool { return bytes < whole[step]/4 })
				last := len(held) - 1
				degree, unit := degrees[last], "degree"
				for step := last; step >= 0 && held[step] < whole[step]; step-- {
					degree = degrees[step]
				}
				for held[last]+max(0, held[last]-held[max(last-4, 0)])*math.Log2(degree/degrees[last]) > whole[last]*degree/degrees[last] && degree >= degrees[last] {
					degree, unit = degree*1.05, "degree-extrapolated"
				}
				b.ReportMetric(degree, unit)
			}
		})
	}
}
