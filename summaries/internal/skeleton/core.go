package skeleton

import (
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph"
)

// core marks vertices that are known to be in one large component. Most edges of a long
// stream join two of them, and at a bit a vertex it stays in cache where a union-find does not.
type core struct {
	bits   []uint32
	anchor uint32 // a member of the component
}

// insertAll is InsertAll for one forest that has lost no edge.
func (s *Skeleton) insertAll(sets *graph.UnionFind, src, dst []uint32) {
	c := &s.core
	c.bits, c.anchor = memory.Grown(c.bits, (sets.Len()+31)/32), sets.Find(c.anchor)
	var room vector.Rows
	for from := 0; from < len(src); from += vector.Group {
		src, dst := src[from:min(from+vector.Group, len(src))], dst[from:]
		rows := vector.Unmarked(&room, c.bits, src, dst)
		s.pairs = memory.WithRoom(s.pairs, len(rows))
		for _, row := range rows {
			u, v := src[row], dst[row]
			root, other := sets.Find(c.nearest(u)), sets.Find(c.nearest(v))
			if root != other {
				sets.Union(root, other)
				root, s.pairs = sets.Find(root), append(s.pairs, graph.PairOf(u, v))
				s.changes++
			}
			c.note(sets, root, u, v)
		}
	}
}

// nearest returns a vertex of v's component that is likely to be in the cache. It has no branch, as the outcome is random.
func (c *core) nearest(v uint32) uint32 { return v ^ (v^c.anchor)&-(c.bits[v/32]>>(v%32)&1) }

// note takes two vertices of the component of root. The core moves to that if it is twice as large.
func (c *core) note(sets *graph.UnionFind, root, u, v uint32) {
	if root != c.anchor {
		if own := sets.Find(c.anchor); root != own {
			if sets.Size(root) <= 2*sets.Size(own) {
				return
			}
			clear(c.bits)
		}
		c.anchor = root
	}
	c.bits[u/32] |= 1 << (u % 32)
	c.bits[v/32] |= 1 << (v % 32)
}
