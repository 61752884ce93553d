package skeleton

import "github.com/edgewise/edgewise/internal/graph"

// core marks vertices that are known to be in one large component. Most edges of a long
// stream join two of them, and at a bit a vertex it stays in cache where a union-find does not.
type core struct {
	bits   []uint64
	anchor uint32 // a member of the component
}

// leading counts the edges at the start that are within the core.
func (c *core) leading(src, dst []uint32) int {
	bits, dst := c.bits, dst[:len(src)]
	for i, u := range src {
		if v := dst[i]; (bits[u/64]>>(u%64))&(bits[v/64]>>(v%64))&1 == 0 {
			return i
		}
	}
	return len(src)
}

// note takes two vertices of one component. The core moves to it if it is twice as large.
func (c *core) note(components *graph.UnionFind, u, v uint32) {
	if root, own := components.Find(u), components.Find(c.anchor); root != own {
		if components.Size(root) <= 2*components.Size(own) {
			return
		}
		clear(c.bits)
		c.anchor = root
	}
	c.bits[u/64] |= 1 << (u % 64)
	c.bits[v/64] |= 1 << (v % 64)
}
