package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// byStress places the members of a component so that distances on the page are near those in the
// graph. It is stochastic gradient descent on the stress, after Zheng, Pawar and Goodman, "Graph
// drawing by stochastic gradient descent" (2018). A large component tries only some far pairs in a round.
func byStress(a *graph.Adjacency, members, local []uint32) []Point {
	const rounds, partners, lastStep = 30, 150, 0.05
	n, rng := len(members), rand.New(rand.NewPCG(1, 1))
	hops, at := allHops(a, members, local), make([]Point, n)
	for i := range at {
		at[i] = Point{rng.Float64(), rng.Float64()}
	}
	diameter := float64(max(slices.Max(hops), 1))
	for round := range rounds {
		step := diameter * diameter * math.Pow(lastStep/diameter/diameter, float64(round)/(rounds-1))
		for _, u := range rng.Perm(n) {
			row := hops[u*n:][:n]
			try := func(v int, standsFor float64) {
				if d := float64(row[v]); d > 0 {
					pull(&at[u], &at[v], d, min(1, standsFor*step/(d*d)))
				}
			}
			for range min(n, partners) {
				try(rng.IntN(n), max(1, float64(n)/partners/4))
			}
			// Near pairs weigh most, and a sample of a large component would miss them.
			for _, v := range a.Neighbours(members[u]) {
				onward := a.Neighbours(v)
				try(int(local[onward[rng.IntN(len(onward))]]), 1)
				try(int(local[v]), 1)
			}
		}
	}
	return at
}

// pull moves two points that share of the way towards being distance apart.
func pull(p, q *Point, distance, share float64) {
	dx, dy := q.X-p.X+1e-9, q.Y-p.Y
	by := share * (1 - distance/math.Sqrt(dx*dx+dy*dy)) / 2
	p.X, p.Y, q.X, q.Y = p.X+by*dx, p.Y+by*dy, q.X-by*dx, q.Y-by*dy
}

// allHops returns the distances among the members, row by row.
func allHops(a *graph.Adjacency, members, local []uint32) []uint16 {
	n := len(members)
	hops, queue := make([]uint16, n*n), make([]uint32, 0, n)
	for from, root := range members {
		row := hops[from*n:][:n]
		queue = append(queue[:0], root)
		for i := 0; i < len(queue); i++ {
			next := row[local[queue[i]]] + 1
			for _, v := range a.Neighbours(queue[i]) {
				if row[local[v]] == 0 && v != root {
					row[local[v]], queue = next, append(queue, v)
				}
			}
		}
	}
	return hops
}
