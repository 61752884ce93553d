package graph

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// UnionFind keeps disjoint sets of vertices. The zero value has no vertices.
type UnionFind struct {
	link    []int32 // the parent, or at a root minus the size of its set
	sets    int
	largest int
	leaders *leaders // nil until one is asked for
}

// NewUnionFind returns n sets of one vertex.
func NewUnionFind(n int) *UnionFind {
	u := &UnionFind{link: memory.Table[int32](0, n)}
	u.Grow(n)
	return u
}

// Grow adds sets of one vertex until there are n vertices.
func (u *UnionFind) Grow(n int) {
	if held := len(u.link); held < n {
		u.link = memory.WithRoom(u.link, n-held)[:n]
		for v := range u.link[held:] {
			u.link[held+v] = -1
		}
		u.sets, u.largest = u.sets+n-held, max(u.largest, 1)
	}
}

// Find returns the root of v's set.
func (u *UnionFind) Find(v uint32) uint32 {
	link := u.link
	for link[v] >= 0 {
		parent := link[v]
		if link[parent] < 0 {
			return uint32(parent)
		}
		link[v] = link[parent]
		v = uint32(link[v])
	}
	return v
}

// Union joins the sets of a and b, and reports whether they were apart.
func (u *UnionFind) Union(a, b uint32) bool {
	a, b = u.Find(a), u.Find(b)
	if a == b {
		return false
	}
	if u.link[a] > u.link[b] {
		a, b = b, a
	}
	u.link[a] += u.link[b]
	u.link[b] = int32(a)
	u.sets--
	u.largest = max(u.largest, int(-u.link[a]))
	if u.leaders != nil {
		u.leaders.join(a, b)
	}
	return true
}

// Together reports whether a and b are in one set.
func (u *UnionFind) Together(a, b uint32) bool { return u.Find(a) == u.Find(b) }

// Len is the number of vertices.
func (u *UnionFind) Len() int { return len(u.link) }

// Sets is the number of sets.
func (u *UnionFind) Sets() int { return u.sets }

// Largest is the size of the largest set.
func (u *UnionFind) Largest() int { return u.largest }

// Size is the size of v's set.
func (u *UnionFind) Size(v uint32) int { return int(-u.link[u.Find(v)]) }

// Bytes is the memory in use.
func (u *UnionFind) Bytes() int64 { return 4*int64(len(u.link)) + u.leaders.bytes() }

// Numbering numbers the sets from 0, in order of their first vertex, and returns
// the number of each vertex's set.
func (u *UnionFind) Numbering() []uint32 {
	// A root keeps its set's number, under this bit, from when the first member is met.
	const numbered = 1 << 31
	numbers, next := u.roots(), uint32(0)
	for group := range slices.Chunk(numbers, 256) {
		var roots [256]uint32
		for i, root := range group {
			roots[i] = root &^ numbered
		}
		memory.Prefetch(numbers, 1, roots[:len(group)])
		for i, root := range group {
			if root >= numbered {
				continue
			}
			if numbers[root] < numbered {
				numbers[root] = numbered | next
				next++
			}
			group[i] = numbers[root]
		}
	}
	for v := range numbers {
		numbers[v] &^= numbered
	}
	return numbers
}

// Detach moves part into a set of its own, in O(n) time. All of part must be in the
// set of stay, which is not among them.
func (u *UnionFind) Detach(part []uint32, stay uint32) {
	link, root := u.link, u.Find(stay)
	size := link[root]
	link[root] = int32(stay)
	link[stay] = size + int32(len(part))
	// Once every vertex points straight at its root, none depends on one that leaves.
	u.largest = len(part)
	for v, parent := range link {
		if parent < 0 {
			u.largest = max(u.largest, int(-parent))
		} else {
			link[v] = int32(u.Find(uint32(parent)))
		}
	}
	for _, v := range part {
		link[v] = int32(part[0])
	}
	link[part[0]] = -int32(len(part))
	u.sets++
	u.leaders = nil
}
