package window

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// BenchmarkFeed streams uniform edges on 100,000 vertices into a window. The time
// includes making them, and peak-MiB is the most that the window held between batches.
func BenchmarkFeed(b *testing.B) {
	const million, vertices, batchSize = 1_000_000, 100_000, 1 << 16
	for _, c := range []struct {
		name   string
		feed   feed
		edges  int
		jitter int64 // how late an edge may be
	}{
		{"window=10K", feed{k: 1, exact: million, length: 10_000}, 20 * million, 0},
		{"window=10M/feed=20M", feed{k: 1, exact: million, length: 10 * million}, 20 * million, 0},
		{"window=10M/feed=200M", feed{k: 1, exact: million, length: 10 * million}, 200 * million, 0},
		{"window=10M/exact=0", feed{k: 1, length: 10 * million}, 20 * million, 0},
		{"window=10M/k=3", feed{k: 3, exact: million, length: 10 * million}, 20 * million, 0},
		{"window=10M/timed", feed{k: 1, exact: million, length: 10 * million, timed: true}, 20 * million, 0},
		{"window=10M/disordered", feed{k: 1, exact: million, length: 10 * million, timed: true}, 20 * million, 100_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.feed.vertices = vertices
			batch := &update.Batch{Src: make([]uint32, batchSize), Dst: make([]uint32, batchSize)}
			if c.feed.timed {
				batch.Times = make([]int64, batchSize)
			}
			peak := int64(0)
			for b.Loop() {
				h, rng := c.feed.start(b), graphtest.Rand(1)
				for done := 0; done < c.edges; done += batchSize {
					for i := range batchSize {
						bits := rng.Uint64()
						u := uint32(bits) % vertices
						batch.Src[i], batch.Dst[i] = u, (u+1+uint32(bits>>32)%(vertices-1))%vertices
					}
					for i := range batch.Times {
						batch.Times[i] = int64(done+i) - rng.Int64N(c.jitter+1)
					}
					h.Summary.Apply(batch)
					peak = max(peak, h.Summary.Bytes())
				}
				if a := h.Ask(summary.Components); a.Guarantee != summary.Exact {
					b.Fatalf("components: %+v", a)
				}
			}
			b.ReportMetric(float64(b.N*c.edges)/b.Elapsed().Seconds()/million, "Medges/s")
			b.ReportMetric(float64(peak)/(1<<20), "peak-MiB")
		})
	}
}
