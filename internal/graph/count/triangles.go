// Package count counts triangles and other small patterns.
package count

import (
	"context"
	"slices"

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
func NewRanked(n int, edges graph.Stream) *Ranked {
	r := &Ranked{rank: rankByDegree(n, edges), degree: make([]uint32, n), start: make([]int, n+1)}
	for block := range edges {
		for _, e := range block {
			r.start[max(r.rank[e.U], r.rank[e.V])]++
		}
	}
	for v := range n {
		r.start[v+1] += r.start[v]
	}
	r.above = make([]uint32, r.start[n])
	for block := range edges {
		for _, e := range block {
			u, v := r.rank[e.U], r.rank[e.V]
			r.start[max(u, v)]--
			r.above[r.start[max(u, v)]] = min(u, v)
		}
	}
	seenFrom, kept := make([]uint32, n), 0 // vertex 0 lists nothing, so 0 can mean never
	for u := range uint32(n) {
		row := r.row(u)
		r.start[u] = kept
		for _, v := range row {
			if seenFrom[v] != u {
				seenFrom[v], r.above[kept] = u, v
				kept++
				r.degree[u]++
				r.degree[v]++
			}
		}
	}
	r.start[n], r.above = kept, r.above[:kept]
	return r
}

// rankByDegree is a counting sort. Parallel edges count, which can only cost speed.
func rankByDegree(n int, edges graph.Stream) []uint32 {
	rank := make([]uint32, n) // holds the degrees at first
	for block := range edges {
		for _, e := range block {
			rank[e.U]++
			rank[e.V]++
		}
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

// hubRows returns the first lists as bit sets, for those that are at most half as large that way.
func (r *Ranked) hubRows() [][]uint64 {
	const mostHubs = 1 << 14
	rows := make([][]uint64, min(len(r.rank), mostHubs))
	for v := range uint32(len(rows)) {
		if words := int(v/64 + 1); 4*words <= len(r.row(v)) {
			rows[v] = make([]uint64, words)
			flipBits(rows[v], r.row(v))
		}
	}
	return rows
}

// Triangles counts the triangles, in O(m^1.5) time at worst.
func (r *Ranked) Triangles(ctx context.Context, threads int) (total int64, err error) {
	totals, hubs := make([]int64, max(threads, 1)), r.hubRows()
	err = r.eachVertex(ctx, threads, func(worker int) func(uint32) {
		marked, markedBits := make([]uint8, len(r.rank)), make([]uint64, len(r.rank)/64+1)
		return func(u uint32) {
			row, found := r.row(u), int64(0)
			if len(row) < 2 {
				return
			}
			setAll(marked, row, 1)
			flipBits(markedBits, row)
			for _, v := range row {
				if int(v) < len(hubs) && hubs[v] != nil {
					found += countCommon(hubs[v], markedBits)
				} else {
					found += countMarked(marked, r.row(v))
				}
			}
			setAll(marked, row, 0)
			flipBits(markedBits, row)
			totals[worker] += found
		}
	})
	for _, part := range totals {
		total += part
	}
	return total, err
}

// TrianglesByVertex counts the triangles at each vertex.
func (r *Ranked) TrianglesByVertex(ctx context.Context, threads int) ([]int64, error) {
	parts := make([][]int64, max(threads, 1))
	err := r.eachVertex(ctx, threads, func(worker int) func(uint32) {
		marked, at := make([]uint8, len(r.rank)), make([]int64, len(r.rank))
		parts[worker] = at
		return func(u uint32) {
			row := r.row(u)
			setAll(marked, row, 1)
			for _, v := range row {
				found := int64(0)
				for _, w := range r.row(v) {
					at[w] += int64(marked[w])
					found += int64(marked[w])
				}
				at[u] += found
				at[v] += found
			}
			setAll(marked, row, 0)
		}
	})
	counts := make([]int64, len(r.rank))
	for _, part := range parts {
		for v := range part {
			counts[v] += part[r.rank[v]]
		}
	}
	return counts, err
}

// TrianglesAt counts the triangles at one vertex.
func TrianglesAt(a graph.Rows, v uint32) (total int64) {
	var own, other graph.Buffer
	row := a.Row(v, &own)
	for i, u := range row {
		short, long := row[:i], a.Row(u, &other)
		if len(short) > len(long) {
			short, long = long, short
		}
		for _, w := range short {
			at, found := slices.BinarySearch(long, w)
			if long = long[at:]; found {
				total++
			}
		}
	}
	return total
}
