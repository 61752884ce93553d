package graphtest

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

func Build(g Graph, rule graph.Combine) *graph.Adjacency {
	return graph.NewAdjacency(g.N, graph.Listed(g.Edges), rule)
}

// Multigraph returns up to most vertices, from nearly empty to dense, with parallel edges.
func Multigraph(rng *rand.Rand, most int) Graph {
	n := 2 + rng.IntN(most-1)
	g := Random(rng, n, rng.IntN(1+n*(1+rng.IntN(5))))
	for _, e := range g.Edges[:len(g.Edges)/4] {
		g.Add(int(e.V), int(e.U))
	}
	return g.Weighted(rng, 1+rng.IntN(9))
}

// Shuffled renames the vertices at random.
func Shuffled(rng *rand.Rand, g Graph) Graph {
	to, out := rng.Perm(g.N), Graph{N: g.N}
	for _, e := range g.Edges {
		out.Edges = append(out.Edges, graph.Edge{U: uint32(to[e.U]), V: uint32(to[e.V]), Weight: e.Weight})
	}
	return out
}

// Regular returns the union of random cycles through all vertices.
func Regular(rng *rand.Rand, n, cycles int) Graph {
	g := Graph{N: n}
	for range cycles {
		g.Edges = append(g.Edges, Shuffled(rng, Cycle(n)).Edges...)
	}
	return g
}

func Torus(rows, columns int) Graph {
	g := Graph{N: rows * columns}
	for v := range g.N {
		g.Add(v, (v+columns)%g.N)
		g.Add(v, v/columns*columns+(v+1)%columns)
	}
	return g
}

func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func Near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}

func Pairs(edges []graph.Edge) (list []graph.Pair) {
	for _, e := range edges {
		list = append(list, graph.PairOf(e.U, e.V))
	}
	slices.SortFunc(list, cmp.Compare)
	return list
}
