package summaries

import (
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// A summary of cuts keeps all of a small graph, so here it gets one that it must sample.
func TestConformanceWhereCutsAreSampled(t *testing.T) {
	eachTrial(t, func(t *testing.T, spec summary.Spec, trial summary.Trial) {
		if !slices.ContainsFunc(spec.Kind.Offers(spec), func(o summary.Offer) bool {
			return o.Guarantee == summary.Estimate && (o.Topic == summary.MinCut || o.Topic == summary.CutWeight)
		}) {
			return
		}
		var estimates coverage
		for seed := range graphtest.Runs(1, 20) {
			s := &scenario{t: t, spec: spec, seed: seed, rng: graphtest.Rand(seed), deletes: !spec.Kind.InsertOnly}
			g, noise := graphtest.Random(s.rng, 560, 150_000).Weighted(s.rng, 9-seed%2*8), graphtest.Noise{NoRepeats: trial.NoRepeats}
			if s.deletes {
				noise.Decoys = 2000
			}
			s.vertices, s.updates = g.N, g.Stream(s.rng, noise)
			u := s.start(2)
			if seed%3 == 1 {
				u.consume()
			} else {
				shards, other := s.shards(s.deletes), s.start(2)
				u.feed(shards[0], 4096)
				other.feed(shards[1], 4096)
				u.Merge(other.Harness)
			}
			u.Harness = u.Restored()
			u.examine(u.judge(s.updates), &estimates, true)
		}
		if estimates.asked == 0 {
			t.Error("every answer was certain, so nothing was sampled")
		}
		estimates.verify(t)
	})
}
