package graph_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func build(g graphtest.Graph, rule graph.Combine) *graph.Adjacency {
	return graph.NewAdjacency(g.N, graph.Listed(g.Edges), rule)
}

// multigraph returns up to most vertices, from nearly empty to dense, with parallel edges.
func multigraph(rng *rand.Rand, most int) graphtest.Graph {
	n := 2 + rng.IntN(most-1)
	g := graphtest.Random(rng, n, rng.IntN(1+n*(1+rng.IntN(5))))
	for _, e := range g.Edges[:len(g.Edges)/4] {
		g.Add(int(e.V), int(e.U))
	}
	return g.Weighted(rng, 1+rng.IntN(9))
}

// shuffled renames the vertices at random.
func shuffled(rng *rand.Rand, g graphtest.Graph) graphtest.Graph {
	to, out := rng.Perm(g.N), graphtest.Graph{N: g.N}
	for _, e := range g.Edges {
		out.Edges = append(out.Edges, graph.Edge{U: uint32(to[e.U]), V: uint32(to[e.V]), Weight: e.Weight})
	}
	return out
}

// regular returns the union of random cycles through all vertices.
func regular(rng *rand.Rand, n, cycles int) graphtest.Graph {
	g := graphtest.Graph{N: n}
	for range cycles {
		g.Edges = append(g.Edges, shuffled(rng, graphtest.Cycle(n)).Edges...)
	}
	return g
}

func torus(rows, columns int) graphtest.Graph {
	g := graphtest.Graph{N: rows * columns}
	for v := range g.N {
		g.Add(v, (v+columns)%g.N)
		g.Add(v, v/columns*columns+(v+1)%columns)
	}
	return g
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}

func weightOf(edges []graph.Edge) (total float64) {
	for _, e := range edges {
		total += e.Weight
	}
	return total
}

func pairs(edges []graph.Edge) (list []graph.Pair) {
	for _, e := range edges {
		list = append(list, graph.PairOf(e.U, e.V))
	}
	slices.SortFunc(list, cmp.Compare)
	return list
}

func TestAdjacencyMergesParallelEdges(t *testing.T) {
	for seed := range 200 {
		g := multigraph(graphtest.Rand(seed), 20)
		copies := map[graph.Pair][]float64{}
		for _, e := range g.Edges {
			copies[graph.PairOf(e.U, e.V)] = append(copies[graph.PairOf(e.U, e.V)], e.Weight)
		}
		for rule := range graph.Total + 1 {
			a := build(g, rule)
			if a.EdgeCount() != len(copies) {
				t.Fatalf("seed %d: %d edges, want %d", seed, a.EdgeCount(), len(copies))
			}
			for pair, weights := range copies {
				sum := 0.0
				for _, w := range weights {
					sum += w
				}
				want := [...]float64{1, slices.Min(weights), slices.Max(weights), sum}[rule]
				u, v := pair.Ends()
				there, foundThere := a.Arc(u, v)
				back, foundBack := a.Arc(v, u)
				if !foundThere || !foundBack || a.Weight(there) != want || a.Weight(back) != want {
					t.Fatalf("seed %d, rule %d: edge %d-%d is missing or does not weigh %v", seed, rule, u, v, want)
				}
			}
		}
	}
}

func TestConnectivity(t *testing.T) {
	for seed := range graphtest.Runs(300, 3000) {
		g := multigraph(graphtest.Rand(seed), 24)
		a := build(g, graph.Unweighted)
		_, count := g.Components()
		forest := graphtest.Graph{N: g.N, Edges: a.SpanningForest()}
		_, trees := forest.Components()
		if graph.Components(g.N, graph.Listed(g.Edges)).Sets() != count || trees != count || len(forest.Edges) != g.N-count {
			t.Fatalf("seed %d: wrong components or forest", seed)
		}
		if a.Bipartite() != g.Bipartite() {
			t.Fatalf("seed %d: bipartite is %v", seed, a.Bipartite())
		}
		if got, want := pairs(a.Bridges()), pairs(g.Bridges()); !slices.Equal(got, want) {
			t.Fatalf("seed %d: bridges %x, want %x", seed, got, want)
		}
		if got := weightOf(graph.MinimumSpanningForest(g.N, graph.Listed(g.Edges))); got != g.MSTWeight() {
			t.Fatalf("seed %d: the forest weighs %v, want %v", seed, got, g.MSTWeight())
		}
	}
}

func TestShortestPaths(t *testing.T) {
	var search graph.Search
	for seed := range graphtest.Runs(200, 3000) {
		g := multigraph(graphtest.Rand(seed), 40)
		for i := range g.Edges {
			g.Edges[i].Weight -= float64(seed % 2) // some become 0
		}
		a, hops, lengths := build(g, graph.Lightest), g.Hops(0), g.Lengths(0)
		for v := range uint32(g.N) {
			route := search.Path(a, 0, v)
			if len(route)-1 != hops[v] || route != nil && (route[0] != 0 || route[hops[v]] != v) {
				t.Fatalf("seed %d: route %v to %d, want %d hops", seed, route, v, hops[v])
			}
			for i := 1; i < len(route); i++ {
				if _, found := a.Arc(route[i-1], route[i]); !found {
					t.Fatalf("seed %d: route %v leaves the graph", seed, route)
				}
			}
			length, found, err := search.Length(t.Context(), a, 0, v)
			if err != nil || found != (hops[v] >= 0) || found && length != lengths[v] {
				t.Fatalf("seed %d: length to %d is %v, %v, %v; want %v", seed, v, length, found, err, lengths[v])
			}
		}
	}
}

func TestTriangles(t *testing.T) {
	graphs := []graphtest.Graph{{}, graphtest.Skewed(graphtest.Rand(1), 9, 5000), graphtest.Clique(100)}
	for seed := range 100 {
		graphs = append(graphs, multigraph(graphtest.Rand(seed), 30))
	}
	for i, g := range graphs {
		at, total, wedges := g.Triangles()
		ranked, a := graph.NewRanked(g.N, graph.Listed(g.Edges)), build(g, graph.Unweighted)
		if got := must(ranked.Triangles(t.Context(), 3)); got != total || ranked.Wedges() != wedges {
			t.Fatalf("graph %d: %d triangles and %d wedges, want %d and %d", i, got, ranked.Wedges(), total, wedges)
		}
		if got := must(ranked.TrianglesByVertex(t.Context(), 3)); !slices.Equal(got, at) {
			t.Fatalf("graph %d: by vertex %v, want %v", i, got, at)
		}
		for v, want := range at {
			if got := a.TrianglesAt(uint32(v)); got != want {
				t.Fatalf("graph %d: %d triangles at %d, want %d", i, got, v, want)
			}
		}
	}
}

func TestLongLoopsWatchTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := regular(graphtest.Rand(1), 101, 3).Weighted(graphtest.Rand(2), 9)
	a, ranked := build(g, graph.Total), graph.NewRanked(g.N, graph.Listed(g.Edges))
	errs := map[string]error{}
	_, errs["min cut"] = a.MinCut(ctx)
	_, errs["matching"] = a.MaxMatching(ctx, nil)
	_, errs["weighted matching"] = a.MaxWeightMatching(ctx)
	_, errs["patterns"] = ranked.Patterns(ctx, 1)
	_, errs["factor"] = graph.NewLaplacian(ctx, a)
	_, errs["resistance"] = laplacian(t, g).Resistance(ctx, 0, 1)
	_, errs["eigenvalue"] = laplacian(t, g).AlgebraicConnectivity(ctx)
	_, errs["triangles"] = ranked.Triangles(ctx, 1)
	_, _, errs["length"] = new(graph.Search).Length(ctx, a, 0, 50)
	for name, err := range errs {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
