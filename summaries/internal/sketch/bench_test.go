package sketch

import (
	"fmt"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

var declarations = []struct {
	name string
	kind *summary.Kind
	k    int
}{{"k=1", connectivityKind, 1}, {"k=4", connectivityKind, 4}, {"bipartite", bipartiteKind, 1}}

// feedPairs inserts those of the pairs of n vertices that a coin puts on the given side, and returns their number.
func feedPairs(h *graphtest.Harness, n, side int) (edges int) {
	const batchSize = 1 << 17
	rng, b := graphtest.Rand(1), new(update.Batch)
	// Going by the gap between the ends makes all degrees grow together.
	for gap := 1; gap <= n/2; gap++ {
		for u := range n {
			if (2*gap < n || u < gap) && rng.IntN(2) == side {
				b.Src, b.Dst = append(b.Src, uint32(u)), append(b.Dst, uint32((u+gap)%n))
			}
		}
		if b.Len() >= batchSize || gap == n/2 {
			h.Summary.Apply(b)
			edges, b.Src, b.Dst = edges+b.Len(), b.Src[:0], b.Dst[:0]
		}
	}
	return edges
}

// BenchmarkDense goes from half of all pairs of 8,192 vertices to all of them.
func BenchmarkDense(b *testing.B) {
	const n = 8192
	for _, d := range declarations {
		b.Run(d.name, func(b *testing.B) {
			for b.Loop() {
				h, edges := start(b, d.kind, d.k, byDefault, n, 1), 0
				for side, name := range []string{"half", "all"} {
					edges += feedPairs(h, n, side)
					h.Ask(summary.Components)
					b.ReportMetric(float64(h.Summary.Bytes())/(1<<20), name+"-MiB")
					b.ReportMetric(float64(h.Summary.Bytes())/float64(edges), name+"-B/edge")
				}
			}
		})
	}
}

// BenchmarkIngest inserts and deletes random edges on 8,192 vertices that are already folded.
func BenchmarkIngest(b *testing.B) {
	const n = 8192
	batch := graphtest.Batch(graphtest.Random(graphtest.Rand(2), n, 1<<17).Stream(graphtest.Rand(3), graphtest.Noise{Decoys: 1 << 16}))
	for _, d := range declarations {
		b.Run(d.name, func(b *testing.B) {
			h := start(b, d.kind, d.k, byDefault, n, 1)
			feedPairs(h, n, 0)
			for b.Loop() {
				h.Summary.Apply(batch)
			}
			b.ReportMetric(float64(b.N*batch.Len())/1e6/b.Elapsed().Seconds(), "Mupdates/s")
		})
	}
}

// BenchmarkQuery compares connected(u, v) by a decode with the same from the kept forest.
func BenchmarkQuery(b *testing.B) {
	for _, n := range []int{1 << 10, 1 << 17} {
		rng, h := graphtest.Rand(1), start(b, connectivityKind, 4, byDefault, n, 1)
		h.Feed(graphtest.Random(rng, n, 8*n).Inserts()...)
		ask := func(b *testing.B, topic summary.Topic, vertices ...uint32) {
			if _, err := h.Summary.Answer(b.Context(), summary.Question{Topic: topic, Vertices: vertices, K: 4}); err != nil {
				b.Fatal(err)
			}
		}
		one := graphtest.Batch([]update.Update{change(update.Delete, 0, 1)})
		apply := func(op update.Op, u, v uint32) {
			one.Src[0], one.Dst[0], one.Ops[0] = u, v, op
			h.Summary.Apply(one)
		}
		run := func(name string, step func(b *testing.B)) {
			b.Run(fmt.Sprintf("vertices=%d/%s", n, name), func(b *testing.B) {
				for ask(b, summary.Connected, 0, 1); b.Loop(); {
					step(b)
				}
			})
		}
		run("decode", func(b *testing.B) {
			trackerOf(h).kept = nil
			ask(b, summary.Connected, 0, 1)
		})
		run("kept", func(b *testing.B) { ask(b, summary.Connected, 0, 1) })
		run("insert-delete-ask", func(b *testing.B) {
			u, v := uint32(rng.IntN(n/2)), uint32(n/2+rng.IntN(n/2))
			apply(update.Insert, u, v)
			apply(update.Delete, u, v)
			ask(b, summary.Connected, u, v)
		})
		run("forest", func(b *testing.B) { ask(b, summary.ForestTable) })
		run("kconnected", func(b *testing.B) {
			h.Summary.(*connectivity).skeleton = nil
			ask(b, summary.KConnected)
		})
	}
}
