package graph

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// UnionAll joins the ends of each edge in turn, and appends to joined whether they were apart.
// It reads ahead, so that on a large graph the cache misses of many edges overlap.
func (u *UnionFind) UnionAll(edges []Edge, joined []bool) []bool {
	const group, cached = 128, 1 << 18
	var ends [2 * group]uint32
	link, joining := u.link, true
	for part := range slices.Chunk(edges, group) {
		if len(link) > cached && joining {
			for i, e := range part {
				ends[2*i], ends[2*i+1] = e.U, e.V
			}
			u.fetch(ends[:2*len(part)])
		}
		before := u.sets
		for _, e := range part {
			// Once few edges join anything, nearly all ends have one parent, and the processor reads ahead by itself.
			parent := link[e.U]
			joined = append(joined, (parent < 0 || parent != link[e.V]) && u.Union(e.U, e.V))
		}
		joining = before-u.sets > len(part)/4
	}
	return joined
}

// fetch brings vertices and their parents into the cache. It overwrites the list.
func (u *UnionFind) fetch(vertices []uint32) {
	memory.Prefetch(u.link, 1, vertices)
	for i, v := range vertices {
		vertices[i] = uint32(max(u.link[v], 0))
	}
	memory.Prefetch(u.link, 1, vertices)
}

// roots returns the root of each vertex.
func (u *UnionFind) roots() []uint32 {
	const group = 256
	roots := memory.Table[uint32](len(u.link), len(u.link))
	for from := 0; from < len(roots); from += group {
		part := roots[from:min(from+group, len(roots))]
		// Each pass takes every vertex a step further, with no branch that waits for memory.
		for i := range part {
			part[i] = uint32(from + i)
		}
		for moved := uint32(1); moved != 0; {
			moved = 0
			for i, v := range part {
				parent := u.link[v]
				step := (uint32(parent) ^ v) &^ uint32(parent>>31)
				part[i], moved = v^step, moved|step
			}
			memory.Prefetch(u.link, 1, part)
		}
	}
	return roots
}
