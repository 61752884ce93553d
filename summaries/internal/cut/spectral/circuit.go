package spectral

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
)

const (
	// Projections are solved a cache line at a time, so that one pass over the edges serves eight.
	lanes  = 8
	blocks = 2
	// caution allows for the noise of so few projections.
	caution = 1.25
	// tolerance is the mean energy of a solution's error. The root of any resistance is
	// then off by at most a tenth of itself.
	tolerance = 0.01
	mostSteps = 48
)

type lane = [lanes]float64

// circuit estimates the resistance across each edge. It drives a random current through
// every edge, and the mean square of the voltage between two vertices is their resistance.
type circuit struct {
	*graph.Adjacency // with weights, and no isolated vertex
	keys             []uint64
	salt             uint64
	leak             []float64 // one over the weighted degree

	// A breadth-first forest.
	order, parent []uint32
	uplink        []float64 // the weight of the edge to the parent

	voltages [blocks][]lane
}

func newCircuit(a *graph.Adjacency, ids []uint32, keys []uint64, salt uint64) *circuit {
	n := a.Len()
	c := &circuit{Adjacency: a, salt: salt, parent: slices.Repeat([]uint32{graph.None}, n), uplink: make([]float64, n)}
	for root, id := range ids {
		c.keys, c.leak = append(c.keys, keys[id]), append(c.leak, 1/a.WeightedDegree(uint32(root)))
		if c.parent[root] != graph.None {
			continue
		}
		c.parent[root], c.order = uint32(root), append(c.order, uint32(root))
		for i := len(c.order) - 1; i < len(c.order) && len(c.order) < n; i++ {
			u := c.order[i]
			for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
				if v := a.To[arc]; c.parent[v] == graph.None {
					c.parent[v], c.uplink[v], c.order = u, a.Weights[arc], append(c.order, v)
				}
			}
		}
	}
	return c
}

// nearHalf picks the edges among the first half of the vertices that the search reached.
func (c *circuit) nearHalf() func(graph.Edge) bool {
	near := make([]bool, c.Len())
	for _, v := range c.order[:c.Len()/2] {
		near[v] = true
	}
	return func(e graph.Edge) bool { return near[e.U] && near[e.V] }
}

// resistance estimates that of an edge. What the two degrees alone imply is a floor
// under the noise, and in a well-knit graph it is nearly the whole.
func (c *circuit) resistance(u, v uint32) float64 {
	total := 0.0
	for _, x := range &c.voltages {
		p, q := &x[u], &x[v]
		d0, d1, d2, d3, d4, d5, d6, d7 := p[0]-q[0], p[1]-q[1], p[2]-q[2], p[3]-q[3], p[4]-q[4], p[5]-q[5], p[6]-q[6], p[7]-q[7]
		total += (d0*d0 + d1*d1) + (d2*d2 + d3*d3) + ((d4*d4 + d5*d5) + (d6*d6 + d7*d7))
	}
	return max(total*(caution/(lanes*blocks)), c.leak[u]+c.leak[v])
}

// solve finds the voltages, and reports whether they are proved to be within tolerance.
func (c *circuit) solve(threads int) bool {
	parallel.For(threads, blocks, func(_, block int) { c.voltages[block] = c.conjugateGradients(c.currents(block)) })
	return !slices.ContainsFunc(c.voltages[:], func(x []lane) bool { return x == nil })
}

// signs holds each pattern of ±1.
var signs = func() (patterns [1 << lanes]lane) {
	for bits := range patterns {
		for i := range lanes {
			patterns[bits][i] = float64(bits>>i&1*2 - 1)
		}
	}
	return patterns
}()

// currents returns what enters each vertex when each edge carries ± the root of its weight.
func (c *circuit) currents(block int) []lane {
	b := make([]lane, c.Len())
	for u := range b {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for arc, end := c.Start[u], c.Start[u+1]; arc < end; arc++ {
			v, w := c.To[arc], math.Sqrt(c.Weights[arc])
			pattern := uint8(names.EdgeHash(c.keys[u], c.keys[v], c.salt) >> (lanes * block))
			if int(v) < u {
				pattern = ^pattern
			}
			p := &signs[pattern]
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+w*p[0], s1+w*p[1], s2+w*p[2], s3+w*p[3], s4+w*p[4], s5+w*p[5], s6+w*p[6], s7+w*p[7]
		}
		b[u] = lane{s0, s1, s2, s3, s4, s5, s6, s7}
	}
	return b
}

// multiply sets out to the Laplacian times x.
func (c *circuit) multiply(out, x []lane) {
	for u := range out {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		weights := c.Weights[c.Start[u]:c.Start[u+1]]
		for i, v := range c.Neighbours(uint32(u))[:len(weights)] {
			w, p := weights[i], &x[v]
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+w*p[0], s1+w*p[1], s2+w*p[2], s3+w*p[3], s4+w*p[4], s5+w*p[5], s6+w*p[6], s7+w*p[7]
		}
		for i, sum := range (lane{s0, s1, s2, s3, s4, s5, s6, s7}) {
			out[u][i] = x[u][i]/c.leak[u] - sum
		}
	}
}

// conjugateGradients returns the voltages for the currents, which it uses up, or nil.
// Stopping early would hide just the sparse cuts, whose edges matter most.
func (c *circuit) conjugateGradients(residual []lane) []lane {
	n := c.Len()
	x, direction, product := make([]lane, n), make([]lane, n), make([]lane, n)
	var before lane
	for range mostSteps {
		var size, curvature lane
		for v := range n {
			for i, r := range &residual[v] {
				size[i] += r * c.leak[v] * r
			}
		}
		carry := ratios(size, before)
		for v := range n {
			for i, r := range &residual[v] {
				direction[v][i] = r*c.leak[v] + carry[i]*direction[v][i]
			}
		}
		c.multiply(product, direction)
		for v := range n {
			for i, d := range &direction[v] {
				curvature[i] += d * product[v][i]
			}
		}
		step := ratios(size, curvature)
		for v := range n {
			for i, d := range &direction[v] {
				x[v][i] += step[i] * d
				residual[v][i] -= step[i] * product[v][i]
			}
		}
		if copy(product, residual); c.forestEnergy(product) <= tolerance*lanes {
			return x
		}
		before = size
	}
	return nil
}

func ratios(above, below lane) (out lane) {
	for i := range out {
		if below[i] > 0 {
			out[i] = above[i] / below[i]
		}
	}
	return out
}

// forestEnergy routes currents along the forest, using them up. No flow has less energy than
// the electrical one, so for a residual this bounds the energy of the error from above.
func (c *circuit) forestEnergy(currents []lane) (energy float64) {
	for _, v := range slices.Backward(c.order) {
		if parent := c.parent[v]; parent != v {
			for i, flow := range &currents[v] {
				currents[parent][i] += flow
				energy += flow / c.uplink[v] * flow
			}
		}
	}
	return energy
}
