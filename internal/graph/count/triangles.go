// Package count counts triangles and other small patterns.
package count

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Triangles counts the triangles, in O(m^1.5) time at worst.
func (r *Ranked) Triangles(ctx context.Context, threads int) (total int64, err error) {
	return r.triangles(ctx, threads, kernels()[0])
}

func (r *Ranked) triangles(ctx context.Context, threads int, k kernel) (total int64, err error) {
	totals, hubs := make([]int64, max(threads, 1)), r.hubRows(k)
	err = r.eachVertex(ctx, threads, func(worker int) func(uint32) {
		marked, markedBits := make([]uint8, len(r.rank)), make([]line, len(r.rank)/lineBits+1)
		var dense, sparse []uint32
		return func(u uint32) {
			row := r.row(u)
			if len(row) < 2 {
				return
			}
			dense, sparse = dense[:0], sparse[:0]
			for _, v := range row {
				if marked[v] = 1; hubs.has(v) {
					dense = append(dense, v)
				} else if start := r.start[v]; start < r.start[v+1] {
					memory.PrefetchOne(&r.above[start])
					sparse = append(sparse, v)
				}
			}
			flipBits(markedBits, row)
			found := k.common(hubs.lines, hubs.start, dense, markedBits)
			for i, v := range sparse {
				if i+1 < len(sparse) {
					memory.PrefetchRun(r.row(sparse[i+1]))
				}
				found += countMarked(marked, r.row(v))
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
