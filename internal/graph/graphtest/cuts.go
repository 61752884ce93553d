package graphtest

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// EveryCut returns the weight of each cut, in an order that depends only on N. It suits about 20 vertices.
func (g Graph) EveryCut() (weights []float64) {
	between, side, weight := g.matrix(), 0, 0.0
	for i := uint(1); i < 1<<(g.N-1); i++ {
		v := bits.TrailingZeros(i) // a Gray code moves one vertex at a time
		side ^= 1 << v
		for u, w := range between[v] {
			weight += w * float64(2*((side>>u^side>>v)&1)-1)
		}
		weights = append(weights, weight)
	}
	return weights
}

// CutError returns the largest relative error in any cut of sparse, given g.EveryCut() of a connected g.
func CutError(sparse Graph, truth []float64) (worst float64) {
	for i, weight := range sparse.EveryCut() {
		worst = max(worst, math.Abs(weight/truth[i]-1))
	}
	return worst
}

// Spread returns g with weights that are powers of two, below 2^doublings.
func (g Graph) Spread(rng *rand.Rand, doublings int) Graph {
	g.Edges = slices.Clone(g.Edges)
	for i := range g.Edges {
		g.Edges[i].Weight = math.Ldexp(1, rng.IntN(doublings))
	}
	return g
}

// Lattice returns a ring in which each vertex is joined to the next reach.
func Lattice(n, reach int) Graph {
	g := Graph{N: n}
	for v := range n {
		for step := 1; step <= reach; step++ {
			g.Add(v, (v+step)%n)
		}
	}
	return g
}
