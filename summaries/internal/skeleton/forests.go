package skeleton

import (
	"sort"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// forests holds the components of k forests, without their edges.
//
// An edge goes to the first forest in which it closes no cycle. Each forest's
// components therefore split those of the forest before it, so that first forest can
// be found by binary search, and the forests that touch a vertex are the first few.
// A vertex is an element of those only: memory follows the edges, not k·n.
type forests struct {
	k     int
	first graph.UnionFind
	later graph.UnionFind // the other forests, side by side
	rows  []row           // by vertex
}

// row is a vertex's elements in forests 1 to depth. Its room is a power of two.
type row struct{ start, depth uint32 }

const leastRoom = 4

// Grow makes room for the vertices below n.
func (f *forests) Grow(n int) {
	f.first.Grow(n)
	if f.k > 1 {
		f.rows = memory.Grown(f.rows, n)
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
	} else {
		f.later.Union(f.enter(forest, u), f.enter(forest, v))
	}
}

// Bytes is the memory held.
func (f *forests) Bytes() int64 { return f.first.Bytes() + f.later.Bytes() + int64(8*cap(f.rows)) }

func (f *forests) find(forest int, v uint32) uint32 {
	if forest == 0 {
		return f.first.Find(v)
	}
	return f.later.Find(f.rows[v].start + uint32(forest) - 1)
}

// enter returns v's element in a forest, which it makes if need be. v is in each earlier forest.
func (f *forests) enter(forest int, v uint32) uint32 {
	r := &f.rows[v]
	if int(r.depth) < forest {
		if r.depth == 0 || r.depth >= leastRoom && r.depth&(r.depth-1) == 0 {
			// The row moves to more room, and its new elements join the sets of the old.
			start := f.later.Len()
			f.later.Grow(start + min(max(2*int(r.depth), leastRoom), f.k-1))
			for i := range r.depth {
				f.later.Union(r.start+i, uint32(start)+i)
			}
			r.start = uint32(start)
		}
		r.depth++
	}
	return r.start + uint32(forest) - 1
}
