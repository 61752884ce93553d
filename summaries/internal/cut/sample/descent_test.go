package sample

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

// draw samples a whole graph, as a sketch that always decodes would. It returns the
// kept edges at their own weights, and reweighted.
func draw(t *testing.T, g graphtest.Graph, k, seed int) (kept, reweighted graphtest.Graph) {
	dict := graphtest.Names(g.N, uint64(seed))
	keys := dict.Keys()
	var byLevel [Levels][]graph.Edge
	for _, e := range g.Edges {
		level := Level(Draw(keys[e.U], keys[e.V]), uint32(e.Weight))
		byLevel[level] = append(byLevel[level], e)
	}
	d := NewDescent(keys, k)
	for level := Levels - 1; level >= 0; level-- {
		d.Admit(byLevel[level])
		if err := d.Enter(t.Context(), level); err != nil {
			t.Fatal(err)
		}
	}
	kept = graphtest.Graph{N: g.N, Edges: append([]graph.Edge(nil), d.Kept...)}
	return kept, graphtest.Graph{N: g.N, Edges: New(dict, d.Kept, d.Classes, k).edges}
}

// Every claim of exactness rests on this.
func TestEachCutIsWholeOrKeepsK(t *testing.T) {
	dropped := 0
	for seed := range graphtest.Runs(150, 3000) {
		rng, k := graphtest.Rand(seed), 1+seed%5
		g := graphtest.Random(rng, 12, 15+rng.IntN(50)).Weighted(rng, 1+seed%3*4)
		kept, reweighted := draw(t, g, k, seed)
		dropped += len(g.Edges) - len(kept.Edges)
		have, shown := kept.EveryCut(), reweighted.EveryCut()
		for i, truth := range g.EveryCut() {
			if have[i] < float64(k) && (have[i] != truth || shown[i] != truth) {
				t.Fatalf("seed %d: a cut of %v kept %v and shows %v", seed, truth, have[i], shown[i])
			}
		}
	}
	if dropped == 0 {
		t.Error("no edge was dropped")
	}
}

func TestEveryCutOfASmallGraph(t *testing.T) {
	const epsilon = 0.5
	// A few heavy edges make the light ones worth dropping even here.
	g := graphtest.Clique(16).Spread(graphtest.Rand(1), 16)
	truth, worst := g.EveryCut(), 0.0
	for seed := range graphtest.Runs(10, 200) {
		_, sparse := draw(t, g, ForAnyCut(epsilon), seed)
		if worst = max(worst, graphtest.CutError(sparse, truth)); worst > epsilon || len(sparse.Edges) > len(g.Edges)*3/4 {
			t.Fatalf("seed %d: %d edges, and an error of %v", seed, len(sparse.Edges), worst)
		}
	}
	t.Logf("worst error %.3f", worst)
}

func TestStoredConstants(t *testing.T) {
	for _, c := range [][2]int{
		{ForMinCut(0.25), 409}, {ForMinCut(0.5), 92}, {ForAnyCut(0.25), 484}, {ForAnyCut(0.5), 130},
		{Level(1<<63, 1), 0}, {Level(1<<63-1, 1), 1}, {Level(1<<63-1, 2), 2}, {Level(0, 1), 32}, {Level(^uint64(0), 7), 2},
	} {
		if c[0] != c[1] {
			t.Errorf("got %d, want %d", c[0], c[1])
		}
	}
}
