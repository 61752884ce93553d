package exact

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// BenchmarkAdmit fills a reserve of the default size, as every stream does.
func BenchmarkAdmit(b *testing.B) {
	const n, edges = 1 << 16, 1_000_000
	rng, batch := graphtest.Rand(1), &update.Batch{}
	for range edges {
		batch.Append(randomUpdate(rng, n, 1, 0))
	}
	h, r := start(b, n, nil)
	b.ReportAllocs()
	for b.Loop() {
		r = graphtest.NewIn(b, h.Spec, h.Env).Summary.(summary.Reserve)
		r.Admit(batch, anySize(false))
		r.Settle()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/edges, "ns/update")
	b.ReportMetric(float64(r.Bytes()), "held-bytes")
}

// BenchmarkInterleaved inserts an edge, deletes the oldest and asks connected(u, v).
func BenchmarkInterleaved(b *testing.B) {
	const n, edges = 200, 600
	rng := graphtest.Rand(1)
	h, r := start(b, n, nil)
	var live []update.Update
	for b.Loop() {
		live = append(live, randomUpdate(rng, n, 1, 0))
		r.Admit(graphtest.Batch(live[len(live)-1:]), anySize(false))
		if len(live) > edges {
			r.Admit(graphtest.Batch([]update.Update{deletion(int(live[0].Src), int(live[0].Dst), math.NaN())}), anySize(false))
			live = live[1:]
		}
		h.Ask(summary.Connected, 0, 1)
	}
}
