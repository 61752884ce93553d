// Package cut finds minimum cuts.
package cut

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/graph"
)

// Cut is a split of the vertices in two, with the weight of the edges across it.
type Cut struct {
	Weight float64
	Side   []bool
}

// Crossing lists the edges with exactly one end in side.
func Crossing(a graph.Rows, side []bool) (edges []graph.Edge) {
	for e := range graph.EdgesOf(a) {
		if side[e.U] != side[e.V] {
			edges = append(edges, e)
		}
	}
	return edges
}

// denseDegree is the least degree from which an unweighted graph needs so few flows
// that they beat contraction.
const denseDegree = 32

// Minimum returns a lightest cut. No weight may be negative. With fewer than two
// vertices the weight is 0 and Side is nil.
//
// It contracts edges that no lighter cut than the best so far can cross, by the tests
// of Padberg and Rinaldi and of Nagamochi and Ibaraki. Those stall on graphs whose
// degrees are all near the minimum cut, and there local maximum flows finish the job.
// Only they need a copy of the graph; the first contraction reads it where it lies.
func Minimum(ctx context.Context, a graph.Rows) (Cut, error) {
	if a.Len() < 2 {
		return Cut{}, nil
	}
	c := &cutter{Pace: graph.Pace{Ctx: ctx}, graph: a, into: make([]uint32, a.Len()), best: Cut{Weight: math.Inf(1)}}
	for v := range c.into {
		c.into[v] = uint32(v)
	}
	support, floor := graph.NewUnionFind(a.Len()), math.Inf(1) // a connected graph has no cut below its lightest edge
	for e := range graph.EdgesOf(a) {
		if c.Stopped(0) {
			return Cut{}, c.Err
		}
		if floor, c.weighted = min(floor, e.Weight), c.weighted || e.Weight != 1; e.Weight > 0 && support.Sets() > 1 {
			support.Union(e.U, e.V)
		}
	}
	if support.Sets() > 1 {
		c.record(0, func(v uint32) bool { return support.Find(v) == support.Find(0) })
		return c.best, nil
	}
	for stalled := false; c.graph.Len() > 1 && c.Err == nil; {
		degrees := c.trySingletons()
		if c.best.Weight <= floor {
			break
		}
		if stalled || !c.weighted && c.best.Weight >= denseDegree {
			c.finishByFlows()
			break
		}
		sets := graph.NewUnionFind(c.graph.Len())
		c.joinDominant(sets, degrees)
		WellConnected(&c.Pace, c.graph, 1, c.best.Weight, func(u, v uint32) { sets.Union(u, v) })
		// A little contraction is not worth bringing in weights, which slow the flows.
		if stalled = sets.Sets() > c.graph.Len()*7/8; !stalled || c.weighted {
			c.contract(sets)
		}
	}
	return c.best, c.Err
}

// cutter holds a contracted graph that still has a minimum cut, unless best is one.
type cutter struct {
	graph.Pace
	graph    graph.Rows
	weighted bool
	buf      graph.Buffer
	into     []uint32 // the vertex of graph that each original vertex has become
	best     Cut
}

// record makes the cut around some vertices of the contracted graph the best.
func (c *cutter) record(weight float64, inside func(v uint32) bool) {
	if c.best.Side == nil {
		c.best.Side = make([]bool, len(c.into))
	}
	c.best.Weight = weight
	for v, merged := range c.into {
		c.best.Side[v] = inside(merged)
	}
}

func (c *cutter) degree(v uint32) (total float64) {
	if !c.weighted {
		return float64(c.graph.Degree(v))
	}
	to, weights := c.graph.WeightedRow(v, &c.buf)
	for i := range to {
		total += graph.WeightAt(weights, i)
	}
	return total
}

// trySingletons tries the cut around each vertex, and returns their weights.
func (c *cutter) trySingletons() []float64 {
	degrees, least := make([]float64, c.graph.Len()), uint32(0)
	for v := range uint32(len(degrees)) {
		if degrees[v] = c.degree(v); degrees[v] < degrees[least] {
			least = v
		}
	}
	if degrees[least] < c.best.Weight || c.best.Side == nil {
		c.record(degrees[least], func(v uint32) bool { return v == least })
	}
	return degrees
}

// joinDominant joins a vertex to a neighbour that has half its weight or more, since
// moving it to that neighbour's side makes no cut heavier. The argument needs each
// vertex to move once, and never after another has followed it.
func (c *cutter) joinDominant(sets *graph.UnionFind, degrees []float64) {
	g := c.graph
	for u := range uint32(g.Len()) {
		if !c.weighted && degrees[u] > 2 {
			continue
		}
		to, weights := g.WeightedRow(u, &c.buf)
		for i := 0; i < len(to) && sets.Size(u) == 1; i++ {
			if w := graph.WeightAt(weights, i); w >= degrees[u]-w { // halving would round a weight near zero
				sets.Union(u, to[i])
			}
		}
	}
}

func (c *cutter) contract(sets *graph.UnionFind) {
	numbers := sets.Numbering()
	quotient := graph.Quotient(c.graph, sets.Sets(), numbers)
	c.graph, c.weighted = quotient, quotient.Weights != nil
	for v, merged := range c.into {
		c.into[v] = numbers[merged]
	}
}
