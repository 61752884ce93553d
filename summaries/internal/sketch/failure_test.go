package sketch

import (
	"context"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// hardGraph returns graphs whose cuts are small and many, which is what strains peeling.
func hardGraph(seed int) graphtest.Graph {
	switch seed % 5 {
	case 0:
		return graphtest.Path(1024)
	case 1:
		return graphtest.Grid(32, 32)
	case 2:
		return graphtest.Hypercube(10)
	case 3:
		return graphtest.CliqueChain(128, 8, 2)
	}
	return graphtest.Random(graphtest.Rand(seed), 1024, 512<<(seed/5%4))
}

func TestFailuresAreRare(t *testing.T) {
	runs, failures := graphtest.Runs(60, 10_000), 0
	for seed := range runs {
		g := hardGraph(seed)
		h := start(t, connectivityKind, 1, 0, g.N, seed)
		h.Feed(g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 100, Decoys: 200})...)
		if !checkComponents(t, h, g) {
			failures++
		}
	}
	if t.Logf("%d reported failures in %d runs", failures, runs); failures > runs/10_000 {
		t.Fail()
	}
}

// placesFor returns the spread that leaves a table only its first few groups.
func placesFor(groups int) uint32 { return 1<<(4*groups) - 1 }

// With g groups, a chain of c cliques joined by two edges each fails about c/3/8^g of the time.
func TestTheFailureRateFollowsTheTableSize(t *testing.T) {
	const cliques = 65
	g := graphtest.CliqueChain(cliques, 8, 2)
	for _, groups := range []int{2, 3, 4} {
		runs, failures := graphtest.Runs(30, 2000), 0
		for seed := range runs {
			h := start(t, connectivityKind, 1, 0, g.N, seed)
			trackerOf(h).spread = placesFor(groups)
			if h.Feed(g.Inserts()...); !checkComponents(t, h, g) {
				failures++
			}
		}
		expected := float64(runs*(cliques-1)) / 3 / float64(int(1)<<(3*groups))
		t.Logf("%d groups: %d failures in %d runs; the model expects %.1f blocked cuts", groups, failures, runs, expected)
		if float64(failures) > 2*expected+3 || groups == 2 && failures == 0 {
			t.Fail()
		}
	}
}

func TestATinyTableReportsItsFailure(t *testing.T) {
	g := graphtest.CliqueChain(40, 6, 2)
	g.N++ // a lone vertex, which is certified all the same
	for _, kind := range Kinds[:2] {
		h := start(t, kind, 1, 0, g.N, 1)
		trackerOf(h).spread = placesFor(0)
		if h.Feed(g.Inserts()...); checkComponents(t, h, g) {
			t.Fatalf("%s decoded a table of one cell", kind.Name)
		}
		if kind == bipartiteKind {
			if a := h.Ask(summary.Bipartite); a.Value == true || a.Lower == true {
				t.Errorf("bipartite: got %+v", a)
			}
			continue
		}
		if a := h.Ask(summary.ForestTable); !a.Unsettled || a.Table != nil {
			t.Errorf("forest: got %+v", a)
		}
		if a := h.Ask(summary.Connected, 0, uint32(g.N-2)); !a.Unsettled || a.Value != nil {
			t.Errorf("the ends of the chain: got %+v", a)
		}
		if a := h.Ask(summary.Connected, 0, uint32(g.N-1)); a.Unsettled || a.Value != false {
			t.Errorf("the lone vertex: got %+v", a)
		}
		if a := h.Ask(summary.MinCut); !a.Unsettled {
			t.Errorf("mincut: got %+v", a)
		}
	}
}

// Deleting each returned forest makes the updates depend on the seed, and strips the sparse levels.
func TestDeletingEveryForestNeverMisleads(t *testing.T) {
	for _, trial := range []struct{ n, keep int }{{40, 0}, {200, 0}, {200, 16}, {200, byDefault}} {
		g, live := graphtest.Clique(trial.n), counts{}
		h := start(t, connectivityKind, 1, trial.keep, g.N, 1)
		h.Feed(g.Inserts()...)
		live.apply(g.Inserts()...)
		for round := 0; ; round++ {
			forest := h.Ask(summary.ForestTable)
			if settled := checkComponents(t, h, live.present(g.N)); forest.Unsettled || len(forest.Table.Edges) == 0 {
				t.Logf("%+v: ended after %d rounds, settled %v", trial, round, settled)
				if round == 0 || trial.keep == byDefault && forest.Unsettled {
					t.Fail()
				}
				break
			}
			for _, u := range deletions(forest.Table.Edges) {
				live.apply(u)
				h.Feed(u)
			}
			for pair, count := range live {
				if count < 0 {
					t.Fatalf("%+v: the forest had the absent edge %x", trial, pair)
				}
			}
		}
	}
}

func TestADecodeCanBeInterrupted(t *testing.T) {
	g := graphtest.Grid(10, 10)
	h := start(t, connectivityKind, 1, 0, g.N, 1)
	h.Feed(g.Inserts()...)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, topic := range []summary.Topic{summary.Components, summary.ForestTable, summary.MinCut} {
		if _, err := h.Summary.Answer(ctx, summary.Question{Topic: topic}); err == nil {
			t.Errorf("%s ignored the interrupt", topic)
		}
	}
	mustSettle(t, h, g)
}
