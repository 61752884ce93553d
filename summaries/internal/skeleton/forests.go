package skeleton

import (
	"math/bits"
	"sort"

	"github.com/edgewise/edgewise/internal/graph"
)

// forests holds the components of k forests, without their edges.
//
// An edge goes to the first forest in which it closes no cycle. Each forest's
// components therefore split those of the forest before it, so that first forest can
// be found by binary search, and the forests that touch a vertex are the first few.
// A vertex has a union-find link in those only: memory follows the edges, not k·n.
type forests struct {
	k     int
	first graph.UnionFind
	rows  []row   // by vertex, for the forests after the first
	links []int32 // as in a union-find: the parent, or at a root minus the size
	spare [32][]uint32
}

// row is a vertex's links in forests 1 to depth. Its room is depth, rounded up to a power of two.
type row struct{ start, depth uint32 }

// Grow makes room for the vertices below n.
func (f *forests) Grow(n int) {
	f.first.Grow(n)
	if f.k > 1 && len(f.rows) < n {
		f.rows = append(f.rows, make([]row, n-len(f.rows))...)
	}
}

// Fit returns the first forest, from 0, in which u and v are apart, or k if there is none.
func (f *forests) Fit(u, v uint32) int {
	if f.k > 1 {
		if shared := int(min(f.rows[u].depth, f.rows[v].depth)); shared > 0 {
			// In a dense graph the last forest that both ends are in nearly always decides.
			if f.find(shared, u) == f.find(shared, v) {
				return shared + 1
			}
			return sort.Search(shared, func(i int) bool { return f.find(i, u) != f.find(i, v) })
		}
	}
	if f.first.Find(u) == f.first.Find(v) {
		return 1
	}
	return 0
}

// Link adds an edge to the forest that Fit returned for it.
func (f *forests) Link(forest int, u, v uint32) {
	if forest == 0 {
		f.first.Union(u, v)
		return
	}
	f.enter(forest, u)
	f.enter(forest, v)
	u, v = f.find(forest, u), f.find(forest, v)
	large, small := f.link(forest, u), f.link(forest, v)
	if *large > *small {
		u, large, small = v, small, large
	}
	*large += *small
	*small = int32(u)
}

// Bytes is the memory held.
func (f *forests) Bytes() int64 {
	bytes := f.first.Bytes() + int64(8*cap(f.rows)+4*cap(f.links))
	for _, starts := range f.spare {
		bytes += 4 * int64(cap(starts))
	}
	return bytes
}

func (f *forests) link(forest int, v uint32) *int32 {
	return &f.links[int(f.rows[v].start)+forest-1]
}

func (f *forests) find(forest int, v uint32) uint32 {
	if forest == 0 {
		return f.first.Find(v)
	}
	for {
		own := f.link(forest, v)
		if *own < 0 {
			return v
		}
		above := *f.link(forest, uint32(*own))
		if above < 0 {
			return uint32(*own)
		}
		*own, v = above, uint32(above)
	}
}

// enter gives v a link in a forest, if it has none. It has one in each earlier forest.
func (f *forests) enter(forest int, v uint32) {
	r := &f.rows[v]
	if int(r.depth) >= forest {
		return
	}
	if r.depth&(r.depth-1) == 0 {
		class := bits.Len32(r.depth)
		start := f.allocate(class)
		if r.depth > 0 {
			copy(f.links[start:], f.links[r.start:][:r.depth])
			f.spare[class-1] = append(f.spare[class-1], r.start)
		}
		r.start = start
	}
	r.depth++
	*f.link(forest, v) = -1
}

// allocate returns the start of room for 2^class links, or for all k-1 if that is fewer.
func (f *forests) allocate(class int) uint32 {
	if spare := f.spare[class]; len(spare) > 0 {
		f.spare[class] = spare[:len(spare)-1]
		return spare[len(spare)-1]
	}
	start := len(f.links)
	f.links = append(f.links, make([]int32, min(1<<class, f.k-1))...)
	return uint32(start)
}
