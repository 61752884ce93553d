package matching

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func declare(t testing.TB, kind *summary.Kind, params summary.Params, n, seed int) *graphtest.Harness {
	return graphtest.New(t, kind, summary.Trial{Params: params}, n, seed)
}

func spares(count int) summary.Params { return summary.Params{"spares": int64(count)} }

// check holds a summary to the best matching of g. Unless it is unsettled, its own
// bounds must prove the given ratio.
func check(t *testing.T, h *graphtest.Harness, g graphtest.Graph, ratio float64) summary.Answer {
	t.Helper()
	topic, best := summary.Matching, 0.0
	if h.Spec.Kind == greedyKind {
		g, best = g.Simple(), float64(g.MaxMatching())
	} else {
		topic, best = summary.WeightedMatching, g.MaxWeightMatching()
	}
	busy, sum := make([]bool, g.N), 0.0
	for _, e := range h.Ask(summary.MatchingTable).Table.Edges {
		isCopy := func(c graph.Edge) bool {
			return graph.PairOf(c.U, c.V) == graph.PairOf(e.U, e.V) && c.Weight == e.Weight
		}
		if busy[e.U] || busy[e.V] || !slices.ContainsFunc(g.Edges, isCopy) {
			t.Fatalf("%s: %v is absent, or meets another matched edge", h.Spec, e)
		}
		busy[e.U], busy[e.V], sum = true, true, sum+e.Weight
	}
	const slack = 1 + 1e-9
	a := h.Ask(topic)
	got, _ := value.Number(a.Value)
	upper, _ := value.Number(a.Upper)
	if math.Abs(got-sum) > 1e-9*sum || a.Lower != a.Value || best > upper*slack || !a.Unsettled && upper > ratio*got*slack {
		t.Fatalf("%s: the best is %v and the pairs make %v, but got %+v", h.Spec, best, sum, a)
	}
	return a
}

// orders returns the edges as they are, by weight both ways, and with those of busy vertices first.
func orders(g graphtest.Graph) (all []graphtest.Graph) {
	lists := g.Neighbours()
	for _, key := range []func(graph.Edge) float64{
		func(graph.Edge) float64 { return 0 },
		func(e graph.Edge) float64 { return e.Weight },
		func(e graph.Edge) float64 { return -e.Weight },
		func(e graph.Edge) float64 { return -float64(len(lists[e.U]) * len(lists[e.V])) },
	} {
		edges := slices.SortedStableFunc(slices.Values(g.Edges), func(a, b graph.Edge) int { return cmp.Compare(key(a), key(b)) })
		all = append(all, graphtest.Graph{N: g.N, Edges: edges})
	}
	return all
}

func unweightedSample(seed int) graphtest.Graph {
	rng := graphtest.Rand(seed)
	switch seed % 4 {
	case 0:
		return graphtest.Random(rng, 6+rng.IntN(30), 5+rng.IntN(60))
	case 1:
		return graphtest.RandomBipartite(rng, 6+2*rng.IntN(15), 5+rng.IntN(60))
	case 2:
		return graphtest.Skewed(rng, 5, 20+rng.IntN(60))
	}
	return graphtest.CliqueChain(1+rng.IntN(4), 3+rng.IntN(5), rng.IntN(2))
}

func weightedSample(seed int) graphtest.Graph {
	rng := graphtest.Rand(seed)
	g := graphtest.Random(rng, 4+rng.IntN(8), 3+rng.IntN(40))
	for range 10 {
		g.Edges = append(g.Edges, g.Edges[rng.IntN(len(g.Edges))])
	}
	for i := range g.Edges {
		g.Edges[i].Weight = []float64{
			float64(rng.IntN(12) - 2), 1 + rng.Float64(), math.Pow(1.05, float64(i)), math.Pow(1.99, float64(rng.IntN(9))),
			math.Pow(10, 600*rng.Float64()-300),
		}[seed%5]
	}
	return g
}

type declaration struct {
	kind           *summary.Kind
	params         summary.Params
	sample         func(seed int) graphtest.Graph
	ratio, ofUnion float64 // promised by one summary, and by two that are merged
}

var declarations = []declaration{
	{greedyKind, spares(0), unweightedSample, 2, 3},
	{greedyKind, spares(1), unweightedSample, 2, 3},
	{greedyKind, spares(3), unweightedSample, 2, 3},
	{weightedKind, nil, weightedSample, 2.1, 4.2},
	{weightedKind, summary.Params{"epsilon": 5.0}, weightedSample, 7, 14},
	{weightedKind, summary.Params{"method": "replace"}, weightedSample, 6, 12},
}

func eachCase(test func(d declaration, g graphtest.Graph, seed int)) {
	for _, d := range declarations {
		for seed := range graphtest.Runs(100, 4000) {
			test(d, d.sample(seed), seed)
		}
	}
}

func TestRatiosInAdversarialOrders(t *testing.T) {
	eachCase(func(d declaration, g graphtest.Graph, seed int) {
		for _, g := range orders(g) {
			h := declare(t, d.kind, d.params, g.N, seed)
			h.Feed(g.Inserts()...)
			if a := check(t, h, g, d.ratio); a.Unsettled || a.Note != "" {
				t.Fatalf("%s: %+v", h.Spec, a)
			}
		}
	})
}

func TestBoundsAfterDeletions(t *testing.T) {
	eachCase(func(d declaration, g graphtest.Graph, seed int) {
		updates := g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 10, Decoys: 1 + seed%40})
		h, half := declare(t, d.kind, d.params, g.N, seed), len(updates)/2
		for i := range updates {
			if updates[i].Op == update.Delete && seed%2 == 0 {
				updates[i].Weight = math.NaN()
			}
		}
		h.Feed(updates[:half]...)
		check(t, h, graphtest.Replay(g.N, updates[:half]), d.ratio)
		h = h.Restored()
		h.Feed(updates[half:]...)
		check(t, h, graphtest.Replay(g.N, updates), d.ratio)
	})
}

func TestBoundsAfterMerges(t *testing.T) {
	eachCase(func(d declaration, g graphtest.Graph, seed int) {
		updates, size := g.Inserts(), len(g.Edges)/4+1
		h := declare(t, d.kind, d.params, g.N, seed)
		for parts := 1; (parts-1)*size < len(updates); parts++ {
			end := min(parts*size, len(updates))
			shard := declare(t, d.kind, d.params, g.N, seed)
			shard.Feed(updates[(parts-1)*size : end]...)
			if seed%2 == 0 {
				h, shard = shard, h
			}
			h.Merge(shard)
			ratio := d.ratio * float64(parts)
			if parts == 2 {
				ratio = d.ofUnion
			}
			h = h.Restored()
			if check(t, h, graphtest.Replay(g.N, updates[:end]), ratio).Unsettled {
				t.Fatalf("%s: a merge left it unsettled", h.Spec)
			}
		}
		// The newest copies go, whichever part they came from.
		for _, e := range slices.Backward(slices.Clone(updates[:size])) {
			e.Op = update.Delete
			updates = append(updates, e)
			h.Feed(e)
		}
		check(t, h, graphtest.Replay(g.N, updates), math.Inf(1))
	})
}

func TestBoundsMeetWhereTheStructureAllows(t *testing.T) {
	lopsided, hubs := graphtest.Graph{N: 330}, graphtest.Clique(30)
	hubs.N = 330
	for v := 30; v < 330; v++ {
		for u := range 30 {
			lopsided.Add(u, v)
		}
		hubs.Add(v%30, v)
	}
	for name, c := range map[string]struct {
		g    graphtest.Graph
		want int64
	}{
		"odd cliques": {graphtest.CliqueChain(5, 21, 0), 50}, "complete bipartite": {lopsided, 30},
		"leaves on a clique": {hubs, 30}, "grid": {graphtest.Grid(9, 9), 40},
	} {
		h := declare(t, greedyKind, nil, c.g.N, 1)
		h.Feed(c.g.Inserts()...)
		if a := h.Ask(summary.Matching); a.Guarantee != summary.Exact || a.Value != c.want {
			t.Errorf("%s: got %+v, want exactly %d", name, a, c.want)
		}
	}
}

func TestOnlyAnIrreplaceableEdgeDoesDamage(t *testing.T) {
	for count, want := range map[int]bool{0: true, 2: false} {
		h, path := declare(t, greedyKind, spares(count), 3, 1), graphtest.Path(3).Inserts()
		deletion := path[0]
		deletion.Op = update.Delete
		h.Feed(path[0], path[0], path[1], deletion)
		if h.Summary.(summary.Damageable).Damaged() {
			t.Error("a spare copy did damage")
		}
		if h.Feed(deletion); h.Summary.(summary.Damageable).Damaged() != want {
			t.Errorf("with %d spares, damage should be %v", count, want)
		}
	}
}

func TestReplaceNeedsTwiceTheWeight(t *testing.T) {
	for middle, want := range map[float64]float64{4: 2, 4.5: 4.5} {
		g := graphtest.Graph{N: 4, Edges: []graph.Edge{{U: 0, V: 1, Weight: 1}, {U: 2, V: 3, Weight: 1}, {U: 1, V: 2, Weight: middle}}}
		h := declare(t, weightedKind, summary.Params{"method": "replace"}, g.N, 1)
		h.Feed(g.Inserts()...)
		if got := h.Ask(summary.WeightedMatching).Value; got != want {
			t.Errorf("with %v in the middle: got %v, want %v", middle, got, want)
		}
	}
}

func TestTheStackStaysShortUnderRisingWeights(t *testing.T) {
	g := graphtest.Graph{N: 3001}
	for v := 1; v < g.N; v++ {
		g.Edges = append(g.Edges, graph.Edge{V: uint32(v), Weight: math.Pow(1.2, float64(v))})
	}
	h := declare(t, weightedKind, nil, g.N, 1)
	h.Feed(g.Inserts()...)
	s, a := h.Summary.(*weighted), h.Ask(summary.WeightedMatching)
	if best := g.Edges[len(g.Edges)-1].Weight; s.edges.Len() > 2*s.depth || a.Value != best {
		t.Errorf("%d edges are kept at depth %d, and they give %+v, not %v", s.edges.Len(), s.depth, a, best)
	}
	if got := weightOf(s.greedyMatching()); got != a.Value {
		t.Errorf("unwinding the stack gives %v", got)
	}
}

// A stack too large to solve is only unwound, which must keep the promise by itself.
func TestUnwindingKeepsTheRatio(t *testing.T) {
	for seed := range graphtest.Runs(200, 4000) {
		for _, g := range orders(weightedSample(seed)) {
			h := declare(t, weightedKind, summary.Params{"epsilon": []float64{0.1, 9}[seed%2]}, g.N, seed)
			h.Feed(g.Inserts()...)
			s := h.Summary.(*weighted)
			if s.trim(); s.cover() > s.ratio*weightOf(s.greedyMatching()) {
				t.Fatalf("seed %d: %v is too light for the bound %v", seed, weightOf(s.greedyMatching()), s.cover())
			}
		}
	}
}
