package summaries

import (
	"iter"
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const denseVertices = 8192

// cutTopics pick out the summaries of cuts and trees. Each is timed on the first that it offers.
var cutTopics = []summary.Topic{summary.MinCut, summary.WeightedMinCut, summary.Bipartite, summary.MSTWeight}

// eachCutSummary runs bench on each of those, with epsilon=0.5, and with k=1 and k=4.
func eachCutSummary(b *testing.B, bench func(b *testing.B, spec summary.Spec, topic summary.Topic)) {
	for _, kind := range Catalogue() {
		if kind.Role != summary.WholeStream {
			continue
		}
		trials := []summary.Params{nil}
		for _, p := range kind.Params {
			switch p.Name {
			case "epsilon":
				trials = []summary.Params{{"epsilon": 0.5}}
			case "k":
				trials = append(trials, summary.Params{"k": int64(4)})
			}
		}
		for _, params := range trials {
			spec, err := kind.Declare(value.Span{}, params)
			if err != nil {
				b.Fatal(err)
			}
			at := slices.IndexFunc(cutTopics, func(topic summary.Topic) bool {
				return slices.ContainsFunc(kind.Offers(spec), func(o summary.Offer) bool { return o.Topic == topic })
			})
			if at >= 0 {
				b.Run(spec.String(), func(b *testing.B) { bench(b, spec, cutTopics[at]) })
			}
		}
	}
}

// halfOfPairs yields the first or the second half of all pairs, in a scrambled order.
func halfOfPairs(half uint32) iter.Seq[*update.Batch] {
	const cells = denseVertices * denseVertices
	shift := bits.Len(denseVertices - 1)
	return func(yield func(*update.Batch) bool) {
		var batch update.Batch
		for i := half * cells / 2; i < (half+1)*cells/2; i++ {
			x := i
			for range 3 { // each round is one to one
				x = (x ^ x>>shift) * 0x2c1b3c6d % cells
			}
			if u, v := x/denseVertices, x%denseVertices; u < v {
				batch.Src, batch.Dst = append(batch.Src, u), append(batch.Dst, v)
			}
			if batch.Len() == 1<<16 || i+1 == (half+1)*cells/2 {
				if !yield(&batch) {
					return
				}
				batch.Src, batch.Dst = batch.Src[:0], batch.Dst[:0]
			}
		}
	}
}

func startOn(b *testing.B, spec summary.Spec, vertices int) *graphtest.Harness {
	return graphtest.NewIn(b, spec, summary.Env{Names: graphtest.Names(vertices, 1), Seed: 1, Threads: 2})
}

// BenchmarkDensity shows that memory stops following the edge count. It takes each
// summary to half of all pairs and then to all, and asks its question at the end.
func BenchmarkDensity(b *testing.B) {
	eachCutSummary(b, func(b *testing.B, spec summary.Spec, topic summary.Topic) {
		for b.Loop() {
			h := startOn(b, spec, denseVertices)
			var held [2]float64
			var edges float64
			var ingest time.Duration
			for half := range held {
				for batch := range halfOfPairs(uint32(half)) {
					start := time.Now()
					h.Summary.Apply(batch)
					ingest, edges = ingest+time.Since(start), edges+float64(batch.Len())
				}
				held[half] = float64(h.Summary.Bytes())
			}
			start := time.Now()
			answer := h.Ask(topic)
			b.ReportMetric(time.Since(start).Seconds(), "query-s")
			if len(answer.Warnings) > 0 {
				b.Error(answer.Warnings)
			}
			if cut, ok := value.Number(answer.Value); ok && answer.Guarantee == summary.Estimate {
				b.ReportMetric(100*(cut/(denseVertices-1)-1), "error-%")
			}
			b.ReportMetric(float64(h.Summary.Bytes())/1e6, "queried-MB")
			b.ReportMetric(held[0]/1e6, "half-MB")
			b.ReportMetric(held[1]/1e6, "all-MB")
			b.ReportMetric(100*(held[1]/held[0]-1), "growth-%")
			b.ReportMetric(held[1]/edges, "B/edge")
			b.ReportMetric(edges/1e6/ingest.Seconds(), "Medges/s")
		}
	})
}
