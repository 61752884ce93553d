package count

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
)

// Ranked is a simple graph whose vertices are renumbered by falling degree, and whose
// edges are each listed once, at the end with the greater number. No list is then
// longer than sqrt(2m), and the vertices that are read most lie together.
type Ranked struct {
	rank   []uint32 // the new number of each vertex
	degree []uint32 // by new number
	start  []int
	above  []uint32 // each vertex's neighbours with smaller numbers, in any order
}

// NewRanked builds the graph on n vertices in 4 bytes an edge, reading edges three times.
// They may come in several parts, which are then read side by side.
func NewRanked(n int, parts ...graph.Stream) *Ranked {
	counts := make([][]uint32, len(parts)) // by part and vertex
	eachPart := func(visit func(counts []uint32, block []graph.Edge)) {
		parallel.For(len(parts), len(parts), func(_, part int) {
			for block := range parts[part] {
				visit(counts[part], block)
			}
		})
	}
	for part := range counts {
		counts[part] = make([]uint32, n)
	}
	eachPart(func(degrees []uint32, block []graph.Edge) {
		for _, e := range block {
			degrees[e.U]++
			degrees[e.V]++
		}
	})
	rank := rankByDegree(counts)
	eachPart(func(sizes []uint32, block []graph.Edge) {
		for _, e := range block {
			sizes[max(rank[e.U], rank[e.V])]++
		}
	})
	start := make([]int, n+1)
	for v := range n {
		size := uint32(0)
		for _, next := range counts {
			next[v], size = size, size+next[v]
		}
		start[v+1] = start[v] + int(size)
	}
	above := memory.Table[uint32](start[n], start[n])
	eachPart(func(next []uint32, block []graph.Edge) {
		for _, e := range block {
			u, v := rank[e.U], rank[e.V]
			u, v = max(u, v), min(u, v)
			above[start[u]+int(next[u])] = v
			next[u]++
		}
	})
	r := &Ranked{rank: rank, degree: counts[0], start: start, above: above}
	r.dropParallel()
	return r
}

// dropParallel also counts the degrees.
func (r *Ranked) dropParallel() {
	n := len(r.rank)
	clear(r.degree)
	seenFrom, kept := make([]uint32, n), 0 // vertex 0 lists nothing, so 0 can mean never
	for u := range uint32(n) {
		row := r.row(u)
		r.start[u] = kept
		for _, v := range row {
			if seenFrom[v] != u {
				seenFrom[v], r.above[kept] = u, v
				kept++
				r.degree[v]++
			}
		}
		r.degree[u] += uint32(kept - r.start[u])
	}
	r.start[n], r.above = kept, r.above[:kept]
}

// rankByDegree is a counting sort by the sums of the parts' degrees, which it clears.
// Parallel edges count, which can only cost speed.
func rankByDegree(parts [][]uint32) []uint32 {
	n := len(parts[0])
	rank := make([]uint32, n) // holds the degrees at first
	for _, degrees := range parts {
		for v, degree := range degrees {
			rank[v] += degree
		}
		clear(degrees)
	}
	next := make([]uint32, n+1)
	for v := range rank {
		rank[v] = min(rank[v], uint32(n))
		next[rank[v]]++
	}
	before := uint32(0)
	for degree, count := range slices.Backward(next) {
		next[degree], before = before, before+count
	}
	for v, degree := range rank {
		rank[v] = next[degree]
		next[degree]++
	}
	return rank
}

func (r *Ranked) row(v uint32) []uint32 { return r.above[r.start[v]:r.start[v+1]] }

// Wedges is the number of paths of two edges, closed or not.
func (r *Ranked) Wedges() (total int64) {
	for _, d := range r.degree {
		total += int64(d) * (int64(d) - 1) / 2
	}
	return total
}

// eachVertex calls a visitor for every vertex. Each worker makes a visitor of its own
// when it first has work, and the number of workers is at most max(threads, 1).
func (r *Ranked) eachVertex(ctx context.Context, threads int, newVisitor func(worker int) func(u uint32)) error {
	const chunk = 64
	n := len(r.rank)
	if len(r.above) < 1<<12 {
		threads = 1
	}
	visitors := make([]func(uint32), max(threads, 1))
	parallel.For(threads, (n+chunk-1)/chunk, func(worker, i int) {
		if visitors[worker] == nil {
			visitors[worker] = newVisitor(worker)
		}
		for u := i * chunk; u < min(n, (i+1)*chunk) && ctx.Err() == nil; u++ {
			visitors[worker](uint32(u))
		}
	})
	return ctx.Err()
}
