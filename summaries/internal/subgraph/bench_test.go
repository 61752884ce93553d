package subgraph

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// BenchmarkSample measures loading and asking, at a tenth of a million edges.
func BenchmarkSample(b *testing.B) {
	g := graphtest.Skewed(graphtest.Rand(1), 16, 1_000_000)
	stream := graphtest.Batch(g.Inserts())
	for _, kind := range Kinds {
		h := sampled(b, kind, len(g.Edges)/10, g.N, 1)
		b.Run(kind.Name+"/load", func(b *testing.B) {
			for b.Loop() {
				graphtest.NewIn(b, h.Spec, h.Env).Summary.Apply(stream)
			}
			b.ReportMetric(float64(b.N*stream.Len())/b.Elapsed().Seconds(), "edges/s")
		})
		b.Run(kind.Name+"/ask", func(b *testing.B) {
			h.Summary.Apply(stream)
			for b.Loop() {
				h.Summary.Apply(stream.Slice(0, 0)) // drops the cache
				h.Answer(summary.Question{Topic: kind.Offers(h.Spec)[0].Topic})
			}
		})
	}
}
