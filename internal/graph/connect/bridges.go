package connect

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Bridges returns the edges whose loss splits a component. It reads the edges, of which
// none may be parallel, three times, and holds only those that it returns.
func Bridges(ctx context.Context, n int, edges graph.Stream) (bridges []graph.Edge, err error) {
	f := newTrees(n)
	for block := range edges {
		if f.grow(block); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	f.closeCycles(ctx, edges)
	for block := range edges {
		for _, e := range block {
			if f.nodes[e.U].parent == e.V && f.isBridge(e.U) || f.nodes[e.V].parent == e.U && f.isBridge(e.V) {
				bridges = append(bridges, e)
			}
		}
	}
	return bridges, ctx.Err()
}

// trees finds bridges in two passes over the edges, without lists of neighbours.
//
// The first pass grows a spanning forest, all of whose edges are taken for bridges. In the second,
// each other edge closes a cycle, and clears those on it that no earlier cycle did.
type trees struct {
	sets   *graph.UnionFind
	nodes  []treeNode
	inTree []bool // by edge, in the order of the stream
	read   uint32 // keeps early loads from being optimised away
}

type treeNode struct {
	// While the forest grows, its edges at the vertex and the XOR of their far ends.
	// Once it is rooted, when the vertex was taken off as a leaf, and its parent or None.
	count, parent uint32
	top           uint32 // leads to the highest vertex that it is known to reach without crossing a bridge
}

func newTrees(n int) *trees {
	return &trees{sets: graph.NewUnionFind(n), nodes: memory.Table[treeNode](n, n)}
}

func (f *trees) grow(block []graph.Edge) {
	first := len(f.inTree)
	f.inTree = f.sets.UnionAll(block, f.inTree)
	var ends [128]uint32
	for i, e := range block {
		if i%(len(ends)/2) == 0 {
			group := block[i:min(i+len(ends)/2, len(block))]
			for j, e := range group {
				ends[2*j], ends[2*j+1] = e.U, e.V
			}
			memory.Prefetch(f.nodes, 1, ends[:2*len(group)])
		}
		taken := uint32(0) // a mask, as a branch would keep the cache misses from overlapping
		if f.inTree[first+i] {
			taken = graph.None
		}
		u, v := &f.nodes[e.U], &f.nodes[e.V]
		u.count, u.parent = u.count-taken, u.parent^e.V&taken
		v.count, v.parent = v.count-taken, v.parent^e.U&taken
	}
}

// root takes the leaves off the forest until only a root of each tree is left. A leaf's one neighbour is its parent.
func (f *trees) root() {
	nodes, leaves := f.nodes, memory.Blank[uint32](0, len(f.nodes))
	for v := range nodes {
		switch nodes[v].top = uint32(v); nodes[v].count {
		case 0:
			nodes[v].parent = graph.None
		case 1:
			leaves = append(leaves, uint32(v))
		}
	}
	for i, ahead := 0, 0; i < len(leaves); i++ {
		if i == ahead {
			ahead = min(i+64, len(leaves))
			var parents [64]uint32
			memory.Prefetch(nodes, 1, leaves[ahead:min(ahead+64, len(leaves))])
			for j, v := range leaves[i:ahead] {
				parents[j] = nodes[v].parent
			}
			memory.Prefetch(nodes, 1, parents[:ahead-i])
		}
		leaf := &nodes[leaves[i]]
		if leaf.count == 0 { // its last neighbour went before it
			leaf.count, leaf.parent = graph.None, graph.None
			continue
		}
		parent := &nodes[leaf.parent]
		parent.parent ^= leaves[i]
		if parent.count--; parent.count == 1 {
			leaves = append(leaves, leaf.parent)
		}
		leaf.count = uint32(i)
	}
}

// closeCycles is the second pass. It ends early with ctx.
func (f *trees) closeCycles(ctx context.Context, edges graph.Stream) {
	f.root()
	inTree := f.inTree
	var others []graph.Edge
	for block := range edges {
		others = others[:0]
		for i, e := range block {
			if !inTree[i] {
				others = append(others, e)
			}
		}
		for group := range slices.Chunk(others, 32) {
			for _, e := range group {
				f.read |= f.above(f.above(e.U)) | f.above(f.above(e.V))
			}
			for _, e := range group {
				f.closeCycle(e.U, e.V)
			}
		}
		if inTree = inTree[len(block):]; ctx.Err() != nil {
			return
		}
	}
}

// above is the parent of v, or some vertex if it has none.
func (f *trees) above(v uint32) uint32 { return min(f.nodes[v].parent, uint32(len(f.nodes)-1)) }

func (f *trees) closeCycle(u, v uint32) {
	for u, v = f.top(u), f.top(v); u != v; u = f.top(u) {
		// The one that was taken off first is not above the other.
		if f.nodes[u].count > f.nodes[v].count {
			u, v = v, u
		}
		f.nodes[u].top = f.nodes[u].parent
	}
}

func (f *trees) top(v uint32) uint32 {
	nodes := f.nodes
	for nodes[v].top != v {
		nodes[v].top = nodes[nodes[v].top].top
		v = nodes[v].top
	}
	return v
}

// isBridge reports whether v is its own top and has a parent, the edge to which is then a bridge. It takes no branch.
func (f *trees) isBridge(v uint32) bool {
	return uint64(f.nodes[v].top^v)|(uint64(f.nodes[v].parent)+1)>>32 == 0
}
