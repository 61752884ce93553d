package connect

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
)

// Clusters describes each component, in order of their first vertices.
type Clusters struct {
	Labels, Oldest                    []uint32 // the member that comes first by name, and by number
	Sizes, Edges, MaxDegrees, Bridges []int64
	MinWeights                        []float64 // NaN where there is no edge
}

// NewClusters reads the edges, of which none may be parallel, twice. It holds none of them.
func NewClusters(ctx context.Context, n int, edges graph.Stream, byName graph.Order, threads int) (*Clusters, error) {
	f := newTrees(n)
	degrees, lightest := memory.Table[uint32](n, n), slices.Repeat([]float64{math.Inf(1)}, n)
	for block := range edges {
		f.grow(block)
		for _, e := range block {
			degrees[e.U]++
			degrees[e.V]++
			v := max(e.U, e.V)
			lightest[v] = min(lightest[v], e.Weight)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	c := &Clusters{}
	var numbers []uint32
	parallel.For(threads, 2, func(_, task int) {
		if task == 0 {
			f.closeCycles(ctx, edges)
			return
		}
		numbers = f.sets.Numbering()
		c.count(f.sets.Sets(), numbers, degrees, lightest)
		c.label(numbers, degrees, byName)
	})
	c.Bridges = make([]int64, len(c.Oldest))
	for v, at := range numbers {
		if f.isBridge(uint32(v)) {
			c.Bridges[at]++
		}
	}
	return c, ctx.Err()
}

// count sums up what is known of the vertices of each of k components.
func (c *Clusters) count(k int, numbers, degrees []uint32, lightest []float64) {
	c.Oldest, c.MinWeights = make([]uint32, k), slices.Repeat([]float64{math.Inf(1)}, k)
	c.Sizes, c.Edges, c.MaxDegrees = make([]int64, k), make([]int64, k), make([]int64, k)
	for v, at := range slices.Backward(numbers) {
		c.Oldest[at] = uint32(v)
		c.Sizes[at]++
		c.Edges[at] += int64(degrees[v])
		c.MaxDegrees[at] = max(c.MaxDegrees[at], int64(degrees[v]))
		c.MinWeights[at] = min(c.MinWeights[at], lightest[v])
	}
	for at := range k {
		if c.Edges[at] /= 2; c.Edges[at] == 0 {
			c.MinWeights[at] = math.NaN()
		}
	}
}

// label finds the labels, and overwrites scratch, which has room for each vertex.
func (c *Clusters) label(numbers, scratch []uint32, byName graph.Order) {
	for v, at := range numbers {
		scratch[v] = c.Oldest[at]
	}
	byName.Leaders(scratch)
	c.Labels = make([]uint32, len(c.Oldest))
	for at, v := range c.Oldest {
		c.Labels[at] = scratch[v]
	}
}
