// Package graphtest is what tests share: seeded graphs and streams, naive oracles
// that use none of the product's algorithms, and a harness around one summary.
package graphtest

import (
	"math"
	"math/rand/v2"
	"os"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Runs returns long if EDGEWISE_LONG is set, and else quick.
func Runs(quick, long int) int {
	if os.Getenv("EDGEWISE_LONG") != "" {
		return long
	}
	return quick
}

// Rand returns the generator for a seed.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x6564676577697365)) }

// Graph is the vertices 0 to N-1 and edges between them.
type Graph struct {
	N     int
	Edges []graph.Edge
}

// Add adds an edge of weight 1.
func (g *Graph) Add(u, v int) {
	g.Edges = append(g.Edges, graph.Edge{U: uint32(u), V: uint32(v), Weight: 1})
}

// Path returns n vertices in a row.
func Path(n int) Graph { return Grid(1, n) }

// Cycle returns n vertices in a ring.
func Cycle(n int) Graph {
	g := Path(n)
	g.Add(n-1, 0)
	return g
}

// Grid returns a rectangular lattice.
func Grid(rows, columns int) Graph {
	g := Graph{N: rows * columns}
	for v := range g.N {
		if v%columns > 0 {
			g.Add(v-1, v)
		}
		if v >= columns {
			g.Add(v-columns, v)
		}
	}
	return g
}

// Hypercube returns the cube of the given dimension.
func Hypercube(dimension int) Graph {
	g := Graph{N: 1 << dimension}
	for v := range g.N {
		for bit := range dimension {
			if v>>bit&1 == 1 {
				g.Add(v^1<<bit, v)
			}
		}
	}
	return g
}

// Clique returns the complete graph.
func Clique(n int) Graph { return CliqueChain(1, n, 0) }

// CliqueChain returns cliques in a row, each joined to the next by links edges, at most size*size.
func CliqueChain(cliques, size, links int) Graph {
	g := Graph{N: cliques * size}
	for first := 0; first < g.N; first += size {
		for v := first; v < first+size; v++ {
			for u := first; u < v; u++ {
				g.Add(u, v)
			}
		}
		for i := 0; i < links && first > 0; i++ {
			g.Add(first-size+i%size, first+(i+i/size)%size)
		}
	}
	return g
}

// Random returns m distinct uniform edges, or all pairs if there are fewer.
func Random(rng *rand.Rand, n, m int) Graph {
	return draw(n, min(m, n*(n-1)/2), func() (int, int) { return rng.IntN(n), rng.IntN(n) })
}

// RandomBipartite returns m distinct edges between even and odd vertices, or all if there are fewer.
func RandomBipartite(rng *rand.Rand, n, m int) Graph {
	return draw(n, min(m, n/2*(n/2)), func() (int, int) { return 2 * rng.IntN(n/2), 2*rng.IntN(n/2) + 1 })
}

// Skewed returns m distinct R-MAT edges on 2^scale vertices. m must be far below all pairs.
func Skewed(rng *rand.Rand, scale, m int) Graph {
	return draw(1<<scale, m, func() (u, v int) {
		for range scale {
			u, v = 2*u, 2*v
			switch p := rng.Float64(); {
			case p < 0.05:
				u, v = u+1, v+1
			case p < 0.24:
				u++
			case p < 0.43:
				v++
			}
		}
		return u, v
	})
}

func draw(n, m int, pick func() (int, int)) Graph {
	g, seen := Graph{N: n}, make(map[graph.Pair]bool, m)
	for len(g.Edges) < m {
		u, v := pick()
		if pair := graph.PairOf(uint32(u), uint32(v)); u != v && !seen[pair] {
			seen[pair] = true
			g.Add(u, v)
		}
	}
	return g
}

// Weighted returns g with whole weights from 1 to most.
func (g Graph) Weighted(rng *rand.Rand, most int) Graph {
	weighted := Graph{N: g.N}
	for _, e := range g.Edges {
		e.Weight = float64(1 + rng.IntN(most))
		weighted.Edges = append(weighted.Edges, e)
	}
	return weighted
}

// Inserts returns an insertion of each edge, in order.
func (g Graph) Inserts() []update.Update {
	updates := make([]update.Update, len(g.Edges))
	for i, e := range g.Edges {
		updates[i] = update.Update{Src: e.U, Dst: e.V, Weight: e.Weight, Time: update.NoTime}
	}
	return updates
}

// Noise says what Stream adds to a graph's insertions.
type Noise struct {
	Repeats int // further copies of the graph's edges, which stay
	Decoys  int // random pairs that are inserted and later deleted, by their weight
	// NoRepeats keeps decoys off the graph's edges and off each other.
	NoRepeats bool
}

// Stream returns shuffled updates that leave exactly the edges of g present.
// Each deletion removes, and names the weight of, its edge's newest copy.
func (g Graph) Stream(rng *rand.Rand, noise Noise) []update.Update {
	inserts, taken := g.Inserts(), map[graph.Pair]bool{}
	for i := 0; i < noise.Repeats && len(g.Edges) > 0; i++ {
		inserts = append(inserts, inserts[rng.IntN(len(g.Edges))])
	}
	if noise.NoRepeats {
		for _, e := range g.Edges {
			taken[graph.PairOf(e.U, e.V)] = true
		}
	}
	for range noise.Decoys {
		u, v := uint32(rng.IntN(g.N)), uint32(rng.IntN(g.N))
		if pair := graph.PairOf(u, v); u != v && !taken[pair] {
			taken[pair] = noise.NoRepeats
			// Both halves of a decoy are marked as deletions until the order is known.
			decoy := update.Update{Src: u, Dst: v, Op: update.Delete, Weight: 1, Time: update.NoTime}
			inserts = append(inserts, decoy, decoy)
		}
	}
	rng.Shuffle(len(inserts), func(i, j int) { inserts[i], inserts[j] = inserts[j], inserts[i] })
	open, copies := map[graph.Pair]bool{}, map[graph.Pair][]float64{}
	for i := range inserts {
		u := &inserts[i]
		if rng.IntN(2) == 0 {
			u.Src, u.Dst = u.Dst, u.Src
		}
		if noise.Decoys == 0 {
			continue
		}
		pair := graph.PairOf(u.Src, u.Dst)
		if u.Op == update.Delete {
			if open[pair] = !open[pair]; open[pair] {
				u.Op = update.Insert
			}
		}
		if stack := copies[pair]; u.Op == update.Insert {
			copies[pair] = append(stack, u.Weight)
		} else {
			u.Weight, copies[pair] = stack[len(stack)-1], stack[:len(stack)-1]
		}
	}
	return inserts
}

// Replay returns the copies that are present after the updates, as parallel edges on n vertices.
func Replay(n int, updates []update.Update) Graph {
	var order []graph.Pair
	copies := map[graph.Pair][]float64{}
	for _, u := range updates {
		pair := graph.PairOf(u.Src, u.Dst)
		stack, seen := copies[pair]
		switch {
		case u.Src == u.Dst:
		case u.Op == update.Insert:
			if !seen {
				order = append(order, pair)
			}
			copies[pair] = append(stack, u.Weight)
		default:
			for i := len(stack) - 1; i >= 0; i-- {
				if math.IsNaN(u.Weight) || stack[i] == u.Weight {
					copies[pair] = append(stack[:i], stack[i+1:]...)
					break
				}
			}
		}
	}
	g := Graph{N: n}
	for _, pair := range order {
		u, v := pair.Ends()
		for _, weight := range copies[pair] {
			g.Edges = append(g.Edges, graph.Edge{U: u, V: v, Weight: weight})
		}
	}
	return g
}

// Batch gathers updates into one batch.
func Batch(updates []update.Update) *update.Batch {
	b := new(update.Batch)
	for _, u := range updates {
		b.Append(u)
	}
	return b
}
