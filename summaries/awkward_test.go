package summaries

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// liveAwkwardly takes a summary through one short life on very few vertices, twice over.
func liveAwkwardly(t *testing.T, spec summary.Spec, trial summary.Trial, seed int) {
	rng := graphtest.Rand(seed)
	s := &scenario{t: t, spec: spec, seed: seed, rng: rng, vertices: rng.IntN(10)}
	steps, burst := rng.IntN(100), 0
	switch seed % 50 { // some summaries change their ways only at high degrees
	case 24, 48:
		s.vertices, burst = 24, 500
	case 49:
		s.vertices, burst = 64, 6000
	}
	if spec.Kind.Role == summary.Derived {
		s.vertices += 2
		s.updates = graphtest.Random(rng, s.vertices, (steps+burst)/3).Stream(rng, graphtest.Noise{Repeats: steps % 5, Decoys: steps % 7})
		u := s.start(1)
		u.consume()
		u.examine(u.judge(s.updates), new(coverage), true)
		return
	}
	h := habits{
		palette: palettes[seed%len(palettes)], noRepeats: trial.NoRepeats, checked: rng.IntN(3) == 0, deletions: rng.IntN(5), burst: burst,
		start: []int64{0, -1e18, math.MaxInt64 - 1e15}[rng.IntN(3)], disorder: rng.Int64N(3) * 6,
	}
	calm := s.live(h, graphtest.Rand(-seed), steps)
	h.restless = true
	restless := s.live(h, graphtest.Rand(-seed), steps)
	restless.ask()
	restless.mustAnswerAs(calm.subject, "asking and restoring")
}

func TestConformanceOnAwkwardStreams(t *testing.T) {
	eachTrial(t, func(t *testing.T, spec summary.Spec, trial summary.Trial) {
		if spec.Span.Count > 0 {
			spec.Span.Count /= 20 // so that edges leave it
		}
		for seed := range graphtest.Runs(32, 400) {
			liveAwkwardly(t, spec, trial, seed)
		}
	})
}

func TestConformanceWithVeryManyCopies(t *testing.T) {
	eachTrial(t, func(t *testing.T, spec summary.Spec, trial summary.Trial) {
		if trial.NoRepeats || spec.Kind.Role == summary.Derived {
			return
		}
		copies := graphtest.Runs(1<<8, 1<<16) // one more than a narrow counter holds
		s := &scenario{t: t, spec: spec, vertices: 5}
		u, insertion := s.start(2), update.Update{Src: 0, Dst: 2, Weight: 3}
		deletion := update.Update{Src: 2, Dst: 0, Op: update.Delete, Weight: 3}
		for _, part := range [][]update.Update{
			{{Src: 0, Dst: 1, Weight: 1}, {Src: 1, Dst: 2, Weight: 1}},
			slices.Repeat([]update.Update{insertion}, copies), slices.Repeat([]update.Update{deletion}, copies-1), {deletion},
		} {
			u.feed(part, 1<<16)
			u.Harness, s.updates = u.Restored(), append(s.updates, part...)
			if part[0] != insertion || copies < 1000 { // the oracles would be slow
				u.examine(u.judge(s.updates), new(coverage), false)
			}
		}
	})
}

func TestConformanceAtTheEndsOfEachRange(t *testing.T) {
	for _, kind := range Catalogue() {
		for _, p := range kind.Params {
			for _, end := range []float64{p.Min, p.Max} {
				if spec, trial, ok := declareWith(kind, p.Name, end); ok {
					t.Run(spec.String(), func(t *testing.T) {
						for seed := range graphtest.Runs(7, 200) {
							liveAwkwardly(t, spec, trial, seed)
						}
					})
				}
			}
		}
	}
}

// declareWith sets a parameter in the last of a kind's trials that takes it.
func declareWith(kind *summary.Kind, name string, value float64) (spec summary.Spec, trial summary.Trial, ok bool) {
	for _, candidate := range kind.Trials {
		params := summary.Params{}
		maps.Copy(params, candidate.Params)
		params[name] = value
		declared, err := kind.Declare(candidate.Span, params)
		if err == nil {
			_, err = kind.New(declared, summary.Env{Names: names.New(0), Threads: 1})
		}
		if err == nil {
			spec, trial, ok = declared, candidate, true
		}
	}
	return spec, trial, ok
}
