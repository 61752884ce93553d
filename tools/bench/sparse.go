package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"

	"github.com/edgewise/edgewise/internal/graph"
)

// people is the scored pairs of a record linkage, as shuffled CSV. Records have UUIDs and
// come in small groups, and one group in fifty has a weak link to an earlier one.
func people(records uint32) generator {
	type link struct {
		pair  graph.Pair
		score int // in ten-thousandths
	}
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		var links []link
		vertices := uint32(0)
		for vertices < records {
			first := vertices
			for vertices += 2; rng.IntN(100) < 55; {
				vertices++
			}
			for v := first + 1; v < vertices; v++ {
				for u, parent := first, first+rng.Uint32N(v-first); u < v; u++ {
					if u == parent || rng.IntN(100) < 25 {
						links = append(links, link{graph.PairOf(u, v), 10_000 - rng.IntN(1+rng.IntN(2500))})
					}
				}
			}
			if first > 0 && rng.IntN(50) == 0 {
				links = append(links, link{graph.PairOf(rng.Uint32N(first), first), 5000 + rng.IntN(3000)})
			}
		}
		uuids := make([][2]uint64, vertices)
		for v := range uuids {
			uuids[v] = [2]uint64{rng.Uint64()&^0xf000 | 0x4000, rng.Uint64()>>2 | 1<<63} // version 4, variant 1
		}
		rng.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
		out.WriteString("source,target,weight\n")
		pairs := make([]graph.Pair, len(links))
		for i, l := range links {
			u, v := l.pair.Ends()
			for _, id := range [][2]uint64{uuids[u], uuids[v]} {
				digits := fmt.Sprintf("%016x%016x", id[0], id[1])
				fmt.Fprintf(out, "%s-%s-%s-%s-%s,", digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:])
			}
			fmt.Fprintf(out, "%.4f\n", float64(l.score)/10_000)
			pairs[i] = l.pair
		}
		return truth{"components": countComponents(int(vertices), pairs)}
	}
}

// network is a fixed set of edges, some of which are open.
type network struct {
	vertices     uint32
	open, closed []graph.Pair
}

// grid is a square grid with 70% of its edges open, which is about as sparse as a road map.
func grid(side uint32) func() (network, int) {
	return func() (n network, open int) {
		n.vertices = side * side
		for v := range n.vertices {
			if (v+1)%side != 0 {
				n.closed = append(n.closed, graph.PairOf(v, v+1))
			}
			if v+side < n.vertices {
				n.closed = append(n.closed, graph.PairOf(v, v+side))
			}
		}
		return n, len(n.closed) * 7 / 10
	}
}

// chain is a path, or with as many edges as vertices a ring. One edge is closed, so that
// each change cuts a random edge or mends one of two.
func chain(vertices, edges uint32) func() (network, int) {
	return func() (n network, open int) {
		n.vertices = vertices
		for v := range edges {
			n.closed = append(n.closed, graph.PairOf(v, (v+1)%vertices))
		}
		return n, len(n.closed) - 1
	}
}

// The parts of a network's history.
const (
	theStart = 1 << iota
	theChanges
)

// history is update lines that open a network's first edges, and then close and open random edges in turn.
func history(build func() (network, int), changes, parts int) generator {
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		n, open := build()
		met := make([]bool, n.vertices)
		move := func(from, to *[]graph.Pair, sign byte, part int) {
			at, last := rng.IntN(len(*from)), len(*from)-1
			pair := (*from)[at]
			(*from)[at], *from, *to = (*from)[last], (*from)[:last], append(*to, pair)
			u, v := pair.Ends()
			if met[u], met[v] = true, true; parts&part != 0 {
				fmt.Fprintf(out, "%c %d %d\n", sign, u, v)
			}
		}
		for range open {
			move(&n.closed, &n.open, '+', theStart)
		}
		for range changes / 2 {
			move(&n.open, &n.closed, '-', theChanges)
			move(&n.closed, &n.open, '+', theChanges)
		}
		components := countComponents(len(met), n.open)
		for _, wasMet := range met {
			if !wasMet {
				components--
			}
		}
		return truth{"components": components}
	}
}

// addHistory adds a workload whole, for a peer, and in two parts, so that a watch can start between them.
func addHistory(name string, build func() (network, int), changes int) {
	for suffix, parts := range map[string]int{"": theStart | theChanges, "-start": theStart, "-changes": theChanges} {
		workloads[name+suffix] = workload{name + suffix + ".txt", history(build, changes, parts)}
	}
}

func init() {
	addHistory("roads", grid(1000), 1_000_000)
	addHistory("roads-tenth", grid(316), 100_000)
	addHistory("path", chain(1_000_000, 999_999), 1_000_000)
	addHistory("ring", chain(1_000_000, 1_000_000), 1_000_000)
}
