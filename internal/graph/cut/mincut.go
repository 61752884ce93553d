// Package cut finds minimum cuts.
package cut

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
)

// Cut is a split of the vertices in two, with the weight of the edges across it.
type Cut struct {
	Weight float64
	Side   []bool
}

// Crossing lists the edges with exactly one end in side.
func Crossing(a *graph.Adjacency, side []bool) (edges []graph.Edge) {
	for e := range a.All() {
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
func Minimum(ctx context.Context, a *graph.Adjacency) (Cut, error) {
	if a.Len() < 2 {
		return Cut{}, nil
	}
	c := &cutter{Pace: graph.Pace{Ctx: ctx}, graph: a, into: make([]uint32, a.Len()), best: Cut{Weight: math.Inf(1)}}
	for v := range c.into {
		c.into[v] = uint32(v)
	}
	if sets := connect.Support(a); sets.Sets() > 1 {
		c.record(0, func(v uint32) bool { return sets.Find(v) == sets.Find(0) })
		return c.best, nil
	}
	floor := 1.0 // a connected graph has no cut below its lightest edge
	if a.Weights != nil {
		floor = slices.Min(a.Weights)
	}
	for stalled := false; c.graph.Len() > 1 && c.Err == nil; {
		degrees := c.trySingletons()
		if c.best.Weight <= floor {
			break
		}
		if stalled || c.graph.Weights == nil && c.best.Weight >= denseDegree {
			c.finishByFlows()
			break
		}
		sets := graph.NewUnionFind(c.graph.Len())
		c.joinDominant(sets, degrees)
		WellConnected(&c.Pace, c.graph, 1, c.best.Weight, func(u, v uint32) { sets.Union(u, v) })
		// A little contraction is not worth bringing in weights, which slow the flows.
		if stalled = sets.Sets() > c.graph.Len()*7/8; !stalled || c.graph.Weights != nil {
			c.contract(sets)
		}
	}
	return c.best, c.Err
}

// cutter holds a contracted graph that still has a minimum cut, unless best is one.
type cutter struct {
	graph.Pace
	graph *graph.Adjacency
	into  []uint32 // the vertex of graph that each original vertex has become
	best  Cut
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

// trySingletons tries the cut around each vertex, and returns their weights.
func (c *cutter) trySingletons() []float64 {
	degrees, least := make([]float64, c.graph.Len()), uint32(0)
	for v := range uint32(len(degrees)) {
		if degrees[v] = c.graph.WeightedDegree(v); degrees[v] < degrees[least] {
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
		for arc := g.Start[u]; arc < g.Start[u+1] && sets.Size(u) == 1; arc++ {
			if w := g.Weight(arc); w >= degrees[u]-w { // halving would round a weight near zero
				sets.Union(u, g.To[arc])
			}
		}
	}
}

func (c *cutter) contract(sets *graph.UnionFind) {
	numbers := sets.Numbering()
	c.graph = c.graph.Quotient(sets.Sets(), numbers)
	for v, merged := range c.into {
		c.into[v] = numbers[merged]
	}
}
