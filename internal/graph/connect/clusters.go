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
	var f *trees
	var degrees []uint32
	var lightest []float64
	parallel.Both(threads, func() { f = newTrees(n) }, func() { degrees, lightest = memory.Table[uint32](n, n), infinities(n) })
	var run []graph.Edge // long enough to be worth a second thread
	take := func() {
		parallel.Both(threads, func() { f.grow(run) }, func() {
			for _, e := range run {
				degrees[e.U]++
				degrees[e.V]++
				v := max(e.U, e.V)
				lightest[v] = min(lightest[v], e.Weight)
			}
		})
		run = run[:0]
	}
	for block := range edges {
		if run = append(run, block...); len(run) >= 1<<16 {
			take()
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	take()
	c := &Clusters{}
	var numbers []uint32
	parallel.Both(threads, func() { f.closeCycles(ctx, edges) }, func() {
		numbers = f.sets.Numbering()
		c.count(f.sets.Sets(), numbers, degrees, lightest)
		c.label(numbers, degrees, byName)
	})
	c.Bridges = memory.Table[int64](len(c.Oldest), len(c.Oldest))
	for v, at := range numbers {
		var bridges int64 // without a branch, the cache misses overlap
		if f.isBridge(uint32(v)) {
			bridges = 1
		}
		c.Bridges[at] += bridges
	}
	return c, ctx.Err()
}

func infinities(n int) []float64 {
	list := memory.Blank[float64](n, n)
	for i := range list {
		list[i] = math.Inf(1)
	}
	return list
}

// count sums up what is known of the vertices of each of k components.
func (c *Clusters) count(k int, numbers, degrees []uint32, lightest []float64) {
	c.Oldest, c.MinWeights = memory.Table[uint32](k, k), infinities(k)
	c.Sizes, c.Edges, c.MaxDegrees = memory.Table[int64](k, k), memory.Table[int64](k, k), memory.Table[int64](k, k)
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
