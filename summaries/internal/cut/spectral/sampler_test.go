package spectral

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func adjacency(g graphtest.Graph) (*graph.Adjacency, []uint32) {
	a := graph.NewAdjacency(g.N, graph.Listed(g.Edges), graph.Total)
	_, ids := core(a, 0)
	return a, ids
}

func newSampler(n, seed int, rate float64) *sampler {
	return &sampler{keys: graphtest.Names(n, uint64(seed)).Keys(), salt: uint64(seed), rate: rate}
}

func TestEveryCutOfASmallGraph(t *testing.T) {
	const epsilon = 0.5
	g := graphtest.Clique(16).Spread(graphtest.Rand(1), 16)
	a, ids := adjacency(g)
	truth, worst := g.EveryCut(), 0.0
	for seed := range graphtest.Runs(10, 200) {
		s := newSampler(g.N, seed, rate(g.N, epsilon))
		s.reduceCore(a, ids, 0) // a stream would not bother with so few edges
		worst = max(worst, graphtest.CutError(graphtest.Graph{N: g.N, Edges: s.kept}, truth))
		if worst > epsilon || len(s.kept) > len(g.Edges)*3/4 {
			t.Fatalf("seed %d: %d edges, and an error of %v", seed, len(s.kept), worst)
		}
	}
	t.Logf("worst error %.3f", worst)
}

func TestResistancesSeeASparseCut(t *testing.T) {
	g := graphtest.CliqueChain(2, 40, 2).Weighted(graphtest.Rand(1), 3)
	a, ids := adjacency(g)
	const seeds = 40
	truth, mean := g.Resistance(0, 40), 0.0
	for seed := range seeds {
		c := newCircuit(a, ids, graphtest.Names(g.N, 1).Keys(), uint64(seed))
		if !c.solve(1) {
			t.Fatal("no convergence")
		}
		mean += c.resistance(0, 40) / seeds
	}
	if math.Abs(mean/caution/truth-1) > 0.15 {
		t.Errorf("the mean estimate is %v, and the truth %v", mean/caution, truth)
	}
}

func TestALongThinGraphIsReducedInPieces(t *testing.T) {
	g := graphtest.CliqueChain(100, 40, 1)
	a, ids := adjacency(g)
	s := newSampler(g.N, 1, 5)
	s.reduce(a, nil, 0)
	if newCircuit(a, ids, s.keys, 1).solve(1) {
		t.Fatal("this graph is too easy to test the splitting")
	}
	bridges := 0
	for _, e := range s.kept {
		if e.U/40 != e.V/40 && e.Weight == 1 {
			bridges++
		}
	}
	if len(s.kept) > len(g.Edges)/2 || bridges != 99 {
		t.Errorf("kept %d of %d edges, and %d of 99 bridges", len(s.kept), len(g.Edges), bridges)
	}
}

func TestExtremeWeightsStayFinite(t *testing.T) {
	for _, weights := range [][]float64{{5e-324}, {1e-300}, {1e280}, {1e308}, {1e-310, 1, 1e308}} {
		g := graphtest.Clique(60)
		for i := range g.Edges {
			g.Edges[i].Weight = weights[i%len(weights)]
		}
		a, _ := adjacency(g)
		s := newSampler(g.N, 1, 5)
		s.reduce(a, nil, 0)
		barred, _, _ := barrierReduce(t.Context(), a, 4)
		for _, e := range append(s.kept, barred...) {
			if !(e.Weight > 0) || math.IsInf(e.Weight, 0) {
				t.Fatalf("%v: kept %v", weights, e)
			}
		}
		if _, components := (graphtest.Graph{N: g.N, Edges: s.kept}).Components(); components != 1 {
			t.Errorf("%v: the graph fell apart", weights)
		}
	}
}
