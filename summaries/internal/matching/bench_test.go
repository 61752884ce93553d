package matching

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

func BenchmarkSkewed(b *testing.B) {
	g := graphtest.Skewed(graphtest.Rand(1), 18, 3_800_000).Weighted(graphtest.Rand(2), 1000)
	batch := graphtest.Batch(g.Inserts())
	for _, d := range []declaration{{kind: greedyKind}, {kind: weightedKind}, {kind: weightedKind, params: summary.Params{"method": "replace"}}} {
		h := declare(b, d.kind, d.params, g.N, 1)
		h.Summary.Apply(batch)
		b.Run("ingest/"+h.Spec.String(), func(b *testing.B) {
			for b.Loop() {
				graphtest.NewIn(b, h.Spec, h.Env).Summary.Apply(batch)
			}
			b.ReportMetric(float64(b.N*len(g.Edges))/b.Elapsed().Seconds(), "edges/s")
		})
		b.Run("query/"+h.Spec.String(), func(b *testing.B) {
			var answer summary.Answer
			for b.Loop() {
				h.Summary.Apply(batch.Slice(0, 1))
				answer = h.Ask(d.kind.Offers(h.Spec)[0].Topic)
			}
			found, _ := value.Number(answer.Value)
			upper, _ := value.Number(answer.Upper)
			b.ReportMetric(found, "found")
			b.ReportMetric(upper, "bound")
		})
	}
}
