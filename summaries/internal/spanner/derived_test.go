package spanner

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func sourceOf(updates []update.Update) summary.Source {
	batch := graphtest.Batch(updates)
	return summary.Source{Pass: func(_ context.Context, visit func(*update.Batch)) error {
		visit(batch)
		return nil
	}}
}

func derive(t testing.TB, params summary.Params, n, seed int, updates []update.Update) *graphtest.Harness {
	t.Helper()
	h := declare(t, derivedKind, params, n, seed)
	if _, err := h.Summary.(summary.Builder).Build(t.Context(), sourceOf(updates)); err != nil {
		t.Fatal(err)
	}
	return h
}

// layers returns a row of sets with random edges between neighbouring sets: dense, yet with long distances.
func layers(seed, count, size int, chance float64) graphtest.Graph {
	rng, g := graphtest.Rand(seed), graphtest.Graph{N: count * size}
	for u := size; u < g.N; u++ {
		for v := (u/size - 1) * size; v < u/size*size; v++ {
			if rng.Float64() < chance {
				g.Add(u, v)
			}
		}
	}
	return g
}

func TestDerivedStretchOfAllPairs(t *testing.T) {
	for seed := range graphtest.Runs(1, 20) {
		for _, g := range samples(seed) {
			for _, half := range []int{1, 2, 3, 40} {
				for _, noise := range []graphtest.Noise{{Repeats: 100}, {Repeats: 100, Decoys: 2000}} {
					h := derive(t, summary.Params{"t": int64(half)}, g.N, seed, g.Stream(graphtest.Rand(seed), noise))
					checkHops(t, h.Restored(), g, times(2*half-1))
				}
			}
		}
	}
}

// Two centres that each need an edge to the other's cluster are rare, so this takes many graphs.
func TestDerivedSpannersSpanEveryEdge(t *testing.T) {
	for seed := range graphtest.Runs(300, 6000) {
		rng, half := graphtest.Rand(seed), 3+seed%2
		g := graphtest.Random(rng, 40, 50+rng.IntN(60))
		updates := g.Stream(rng, graphtest.Noise{Decoys: seed % 3})
		spanner := spannerOf(derive(t, summary.Params{"t": int64(half)}, g.N, seed, updates))
		for _, e := range g.Edges {
			if hops := spanner.Hops(int(e.U))[e.V]; hops < 0 || hops > 2*half-1 {
				t.Fatalf("seed %d: the ends of %v are %d apart", seed, e, hops)
			}
		}
	}
}

func TestAdditiveSurplusOfAllPairs(t *testing.T) {
	for seed := range graphtest.Runs(1, 20) {
		for _, g := range append(samples(seed), layers(seed, 14, 10, 0.5), graphtest.CliqueChain(12, 10, 12)) {
			for _, surplus := range []int{2, 4, 6} {
				updates := g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 20, Decoys: 100})
				h := derive(t, summary.Params{"additive": int64(surplus)}, g.N, seed, updates)
				checkHops(t, h.Restored(), g, func(d int) int { return d + surplus })
			}
		}
	}
}

func TestDerivedSizesOnDenseGraphs(t *testing.T) {
	for _, g := range []graphtest.Graph{graphtest.Random(graphtest.Rand(1), 400, 40_000), layers(1, 5, 120, 0.7)} {
		for _, c := range []struct {
			params           summary.Params
			factor, exponent float64
		}{
			{summary.Params{"t": int64(2)}, 2, 3. / 2}, {summary.Params{"t": int64(3)}, 3, 4. / 3},
			{summary.Params{"additive": int64(2)}, 1, 3. / 2}, {summary.Params{"additive": int64(4)}, 1, 7. / 5},
			{summary.Params{"additive": int64(6)}, 1, 4. / 3},
		} {
			size := derive(t, c.params, g.N, 1, g.Inserts()).Ask(summary.Edges).Value.(int64)
			if bound := c.factor * math.Pow(float64(g.N), c.exponent); float64(size) > bound || bound > float64(len(g.Edges)) {
				t.Errorf("%v keeps %d of %d edges, and the bound is %.0f", c.params, size, len(g.Edges), bound)
			}
		}
	}
}

func TestSamplersThatFailAreRetried(t *testing.T) {
	const n = 90
	g := graphtest.Random(graphtest.Rand(1), n, 1500)
	in := &input{ctx: t.Context(), source: sourceOf(g.Stream(graphtest.Rand(1), graphtest.Noise{Repeats: 500, Decoys: 3000})), vertices: n}
	starved := newSampler(in, graphtest.Names(n, 1).Keys(), nil)
	starved.spare = 0
	// Each vertex from 10 on needs an edge to each last digit of its lower neighbours.
	needs := func(u, v uint32) (vertex, group, neighbour uint32, ok bool) {
		return max(u, v), min(u, v) % 10, min(u, v), max(u, v) >= 10
	}
	present, open := pairsOf(g), map[[2]uint32]bool{}
	for _, e := range g.Edges {
		if vertex, group, _, ok := needs(e.U, e.V); ok {
			open[[2]uint32{vertex, group}] = true
		}
	}
	err := starved.pickEach(needs, 1, func(vertex, neighbour uint32) {
		if !present[graph.PairOf(vertex, neighbour)] || !open[[2]uint32{vertex, neighbour % 10}] {
			t.Errorf("(%d, %d) is absent or not needed", vertex, neighbour)
		}
		delete(open, [2]uint32{vertex, neighbour % 10})
	})
	if err != nil || len(open) > 0 || in.passes < 10 {
		t.Errorf("%d needs are unmet after %d passes: %v", len(open), in.passes, err)
	}
}

func TestUnmatchedDeletionsNeverBecomeEdges(t *testing.T) {
	g := graphtest.Cycle(30)
	for seed := range 20 {
		h := declare(t, derivedKind, nil, g.N, seed)
		updates := slices.Concat(g.Inserts(), []update.Update{change(update.Delete, 0, 15, 1)})
		if _, err := h.Summary.(summary.Builder).Build(t.Context(), sourceOf(updates)); err == nil {
			checkHops(t, h, g, times(3))
		} else if !strings.Contains(err.Error(), "more often than it inserts") {
			t.Error(err)
		}
	}
}

func TestParametersThatDoNotGoTogether(t *testing.T) {
	for _, params := range []summary.Params{
		{"t": int64(2), "stretch": 3.0}, {"additive": int64(3)}, {"additive": int64(2), "t": int64(2)},
	} {
		spec, _ := derivedKind.Declare(value.Span{}, params)
		if _, err := derivedKind.New(spec, summary.Env{}); err == nil {
			t.Errorf("%v was accepted", params)
		}
	}
}

// planePoints joins the points and lines of the affine plane of a prime order. It has no cycle
// of four edges, so no edge has a detour of three.
func planePoints(order int) graphtest.Graph {
	g := graphtest.Graph{N: 2 * order * order}
	for line := range order * order {
		for x := range order {
			g.Add(x*order+(line/order*x+line)%order, order*order+line)
		}
	}
	return g
}

func TestAdditiveSizeBounds(t *testing.T) {
	rng := graphtest.Rand(1)
	for i, g := range []graphtest.Graph{
		planePoints(13), graphtest.Random(rng, 300, 30_000), graphtest.RandomBipartite(rng, 300, 15_000),
		graphtest.Random(rng, 400, 6000), layers(1, 8, 50, 0.8), graphtest.CliqueChain(4, 100, 50),
	} {
		size := func(surplus int64) float64 {
			return float64(len(spannerOf(derive(t, summary.Params{"additive": surplus}, g.N, 1, g.Inserts())).Edges))
		}
		n, two, four, six := float64(g.N), size(2), size(4), size(6)
		if two > n*(2*math.Sqrt(n)+1) || four > two || six > four || four > math.Pow(n, 1.4) {
			t.Errorf("graph %d: of %d edges on %v vertices, +2, +4 and +6 keep %v, %v and %v", i, len(g.Edges), n, two, four, six)
		}
	}
}
