package forest

import (
	"fmt"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// BenchmarkForests reports each summary's ingest rate, bytes and first query.
func BenchmarkForests(b *testing.B) {
	for _, input := range []struct {
		name     string
		vertices int
		oneIn    int // of all pairs
	}{{"half", 8192, 2}, {"all", 8192, 1}, {"sparse", 250_000, 31_250}} {
		b.Run(input.name, func(b *testing.B) {
			batch := somePairs(input.vertices, input.oneIn)
			for _, c := range []struct {
				kind  *summary.Kind
				k     int64
				topic summary.Topic
			}{
				{connectivityKind, 1, summary.Components}, {connectivityKind, 4, summary.MinCut}, {connectivityKind, 100, summary.MinCut},
				{bipartiteKind, 0, summary.Bipartite}, {mstKind, 0, summary.MSTWeight},
			} {
				name, trial := c.kind.Name, summary.Trial{}
				if c.k > 0 {
					name, trial.Params = fmt.Sprintf("%s(k=%d)", name, c.k), summary.Params{"k": c.k}
				}
				b.Run(name, func(b *testing.B) {
					env := graphtest.New(b, c.kind, trial, input.vertices, 1)
					h := env
					for b.Loop() {
						h = graphtest.NewIn(b, env.Spec, env.Env)
						h.Summary.Apply(batch)
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*batch.Len()), "ns/edge")
					b.ReportMetric(float64(h.Summary.Bytes())/1024, "KiB")
					start := time.Now()
					h.Ask(c.topic)
					b.ReportMetric(time.Since(start).Seconds()*1000, "query-ms")
				})
			}
		})
	}
}

// somePairs returns about one in oneIn of the pairs of n vertices, shuffled, with random weights.
func somePairs(n, oneIn int) *update.Batch {
	rng, batch := graphtest.Rand(1), new(update.Batch)
	for u, v := 0, 1; v < n; {
		if u >= v {
			u, v = u-v, v+1
			continue
		}
		batch.Append(insertion(uint32(u), uint32(v), rng.Float64()))
		u += 1 + rng.IntN(2*oneIn-1)
	}
	rng.Shuffle(batch.Len(), func(i, j int) {
		batch.Src[i], batch.Src[j] = batch.Src[j], batch.Src[i]
		batch.Dst[i], batch.Dst[j] = batch.Dst[j], batch.Dst[i]
	})
	return batch
}
