package connect

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Clusters describes each component. They are numbered in order of their first vertex.
type Clusters struct {
	Of []uint32 // by vertex, its component

	Oldest                            []uint32 // the first vertex
	Sizes, Edges, MaxDegrees, Bridges []int64
	MinWeights                        []float64 // NaN where there is no edge
}

// treeNode is a vertex of a spanning forest that has no lists.
type treeNode struct {
	degree uint32 // in the graph
	// While the forest grows, its edges at the vertex and the XOR of their far ends.
	// Once it is rooted, when the vertex was taken off as a leaf, and its parent.
	count, parent uint32
	top           uint32 // leads to the highest vertex that it reaches without crossing a bridge
}

// NewClusters reads the edges, of which none may be parallel, twice. It holds none of them.
//
// The first pass grows a spanning forest, all of whose edges are taken for bridges. In the second,
// each other edge closes a cycle, and clears those on it that no earlier cycle did.
func NewClusters(ctx context.Context, n int, edges graph.Stream) (*Clusters, error) {
	nodes, sets := make([]treeNode, n), graph.NewUnionFind(n)
	for block := range edges {
		for _, e := range block { // a loop of its own, so that the cache misses overlap
			nodes[e.U].degree++
			nodes[e.V].degree++
		}
		for _, e := range block {
			if u, v := &nodes[e.U], &nodes[e.V]; sets.Union(e.U, e.V) {
				u.count, u.parent = u.count+1, u.parent^e.V
				v.count, v.parent = v.count+1, v.parent^e.U
			}
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	c := count(sets, nodes)
	root(nodes)
	for block := range edges {
		for _, e := range block {
			if lightest := &c.MinWeights[c.Of[e.U]]; !(*lightest <= e.Weight) {
				*lightest = e.Weight
			}
		}
		for _, e := range block {
			if nodes[e.U].parent != e.V && nodes[e.V].parent != e.U {
				c.Bridges[c.Of[e.U]] -= closeCycle(nodes, e.U, e.V)
			}
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return c, nil
}

// count fills in what the components and the degrees tell.
func count(sets *graph.UnionFind, nodes []treeNode) *Clusters {
	k := sets.Sets()
	c := &Clusters{
		Of: sets.Numbering(), Oldest: make([]uint32, 0, k), MinWeights: slices.Repeat([]float64{math.NaN()}, k),
		Sizes: make([]int64, k), Edges: make([]int64, k), MaxDegrees: make([]int64, k), Bridges: make([]int64, k),
	}
	for v, at := range c.Of {
		if int(at) == len(c.Oldest) {
			c.Oldest = append(c.Oldest, uint32(v))
		}
		degree := int64(nodes[v].degree)
		c.Sizes[at]++
		c.Edges[at] += degree
		c.MaxDegrees[at] = max(c.MaxDegrees[at], degree)
	}
	for at := range k {
		c.Edges[at] /= 2
		c.Bridges[at] = c.Sizes[at] - 1
	}
	return c
}

// root takes the leaves off the forest until only a root of each tree is left. A leaf's one neighbour is its parent.
func root(nodes []treeNode) {
	var leaves []uint32
	for v := range nodes {
		if nodes[v].top = uint32(v); nodes[v].count == 1 {
			leaves = append(leaves, uint32(v))
		}
	}
	for i := 0; i < len(leaves); i++ {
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

// closeCycle joins the tree's path from u to v, and returns how many bridges were on it.
func closeCycle(nodes []treeNode, u, v uint32) (cleared int64) {
	for u, v = top(nodes, u), top(nodes, v); u != v; cleared++ {
		// The one that was taken off first is not above the other.
		if nodes[u].count > nodes[v].count {
			u, v = v, u
		}
		nodes[u].top = nodes[u].parent
		u = top(nodes, u)
	}
	return cleared
}

func top(nodes []treeNode, v uint32) uint32 {
	for nodes[v].top != v {
		nodes[v].top = nodes[nodes[v].top].top
		v = nodes[v].top
	}
	return v
}
