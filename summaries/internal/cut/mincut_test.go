package cut

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func minCutters(epsilon float64) []declared {
	return []declared{with(minCut, epsilon), with(sketchMinCut, epsilon), keeping(sketchMinCut, epsilon, 0)}
}

func TestLargeMinCutsAreWithinEpsilon(t *testing.T) {
	for _, c := range []struct {
		name    string
		graph   graphtest.Graph
		truth   float64
		epsilon float64
		runs    int
	}{
		{"planted", graphtest.CliqueChain(2, 600, 240), 240, 0.5, 200},
		{"planted in a ring", ringOfCliques(4, 360, 70), 140, 0.75, 20},
		{"clique", graphtest.Clique(560), 559, 0.5, 20},
		{"lattice", graphtest.Lattice(800, 180), 360, 0.75, 20},
	}[:graphtest.Runs(1, 4)] {
		for _, d := range []declared{with(minCut, c.epsilon), keeping(sketchMinCut, c.epsilon, 100)} {
			t.Run(c.name+"/"+d.String(), func(t *testing.T) {
				var s score
				stream := d.stream(c.graph)
				for seed := range graphtest.Runs(1, c.runs) {
					a := d.fed(t, c.graph.N, seed, stream).Ask(summary.MinCut)
					if a.Unsettled || a.Guarantee != summary.Estimate {
						t.Fatalf("seed %d: want an estimate, got %+v", seed, a)
					}
					s.add(a, c.truth, c.epsilon)
				}
				s.verify(t, "mincut")
			})
		}
	}
}

func TestSmallPlantedCutsAreExact(t *testing.T) {
	const size, links = 380, 17
	g := graphtest.CliqueChain(2, size, links)
	for _, d := range []declared{with(minCut, 0.9), keeping(sketchMinCut, 0.9, 40)} {
		noise := graphtest.Noise{Repeats: len(g.Edges) / 8}
		if !d.kind.InsertOnly {
			noise.Decoys = len(g.Edges) / 8
		}
		stream := graphtest.Batch(g.Stream(graphtest.Rand(1), noise))
		for seed := range graphtest.Runs(1, 200) {
			h := d.fed(t, g.N, seed, stream)
			if a := h.Ask(summary.MinCut); a.Value != int64(links) || a.Guarantee != summary.Exact {
				t.Fatalf("%s, seed %d: %+v", d, seed, a)
			}
			cut := h.Ask(summary.MinCutTable)
			if cut.Guarantee != summary.Exact || len(cut.Table.Edges) != links {
				t.Fatalf("%s, seed %d: %+v", d, seed, cut)
			}
			for _, e := range cut.Table.Edges {
				if e.V != e.U+size || e.U >= links || e.Weight != 1 {
					t.Fatalf("%s, seed %d: %v is not in the cut", d, seed, e)
				}
			}
			for _, k := range []int{links, links + 1} {
				if a := h.Answer(summary.Question{Topic: summary.KConnected, K: k}); a.Value != (k == links) || a.Guarantee != summary.Exact {
					t.Fatalf("%s, seed %d: kconnected(%d): %+v", d, seed, k, a)
				}
			}
		}
	}
}

func TestWhatASampledCutSettles(t *testing.T) {
	g := graphtest.Clique(420)
	for _, d := range minCutters(0.75) {
		h := d.fed(t, g.N, 1, d.stream(g))
		if a := h.Ask(summary.MinCutTable); !a.Unsettled || a.Table != nil {
			t.Errorf("%s lists a cut that it only sampled", d)
		}
		for k, want := range map[int]summary.Answer{
			30:  summary.Exactly(true),
			60:  {Value: true, Guarantee: summary.Estimate},
			380: {Guarantee: summary.Bounded, Unsettled: true},
			420: summary.Exactly(false),
		} {
			a := h.Answer(summary.Question{Topic: summary.KConnected, K: k})
			if a.Value != want.Value || a.Guarantee != want.Guarantee || a.Unsettled != want.Unsettled {
				t.Errorf("%s: kconnected(%d): %+v", d, k, a)
			}
		}
		h.Env.Names.Intern("alone")
		if a := h.Ask(summary.MinCut); a.Value != int64(0) || a.Guarantee != summary.Exact || a.Note == "" {
			t.Errorf("%s misses a new vertex: %+v", d, a)
		}
	}
}

func TestMinCutAfterDeletionKeepsItsBounds(t *testing.T) {
	const size = 150
	g := graphtest.CliqueChain(2, size, 5)
	h := with(minCut, 0.75).start(t, g.N, 1)
	h.Feed(g.Inserts()...)
	h.Feed(edge(update.DeleteSpare, 2, size+2, 1))
	if h.Summary.(summary.Damageable).Damaged() {
		t.Error("losing a spare copy changes no cut")
	}
	h.Feed(edge(update.Delete, 0, size, 1), edge(update.Delete, 1, size+1, 1), edge(update.Delete, 9, size+20, 1))
	h = h.Restored()
	h.Feed(g.Inserts()[:size*(size-1)/2]...)
	a := h.Ask(summary.MinCut)
	if !h.Summary.(summary.Damageable).Damaged() || !a.Unsettled || a.Lower != int64(3) || a.Upper != int64(5) || len(a.Warnings) != 1 {
		t.Errorf("want bounds of 3 and 5 and a warning, got %+v", a)
	}
	h.Feed(edge(update.Insert, 0, size, 1), edge(update.Insert, 1, size+1, 1))
	if a := h.Ask(summary.MinCut); a.Value != int64(5) || a.Guarantee != summary.Exact {
		t.Errorf("the edges are back, but: %+v", a)
	}
}
