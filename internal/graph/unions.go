package graph

import "slices"

// UnionAll joins the ends of each edge in turn, and appends to joined whether they were apart.
// It reads ahead, so that on a large graph the cache misses of many edges overlap.
func (u *UnionFind) UnionAll(edges []Edge, joined []bool) []bool {
	for group := range slices.Chunk(edges, 64) {
		link, read := u.link, int32(0)
		for _, e := range group {
			read |= link[max(link[e.U], 0)] | link[max(link[e.V], 0)]
		}
		u.read = read
		for _, e := range group {
			joined = append(joined, u.Union(e.U, e.V))
		}
	}
	return joined
}
