package subgraph

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// probe is a few vectors side by side, so that one cache miss serves them all.
type probe [4]float64

// probed is a vertex's entries in a vector of random signs, and in its products with
// the matrices of units, of triangles and of influence.
type probed struct {
	signs, byUnits, byTriangles, product probe
	slope                                float64 // what a unit of degree takes off each triangle here
	surplus, seen, edges                 float64
}

// influence returns the sum, over all pairs of vertices, of the square of how much of
// the estimate hangs on their having one colour. For the plain count that is the
// triangles on their edge. The correction and the wedges also tie vertices two steps apart,
// which are too many to list, so the matrix's norm is taken from random signs, as Hutchinson did.
func (c calibration) influence(ctx context.Context, p *part, edges []count.Support, units func(int) float64) (float64, error) {
	// Small parts can afford more rounds. When classes are few, their errors do not average out.
	const work, mostRounds = 1 << 16, 8
	rounds := min(max(1+work/len(edges), int(mostRounds*p.share)), mostRounds)
	p.probed = zeroed(p.probed, len(p.vertices))
	vertices, total := p.probed, 0.0
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		for v, id := range p.vertices {
			s, coins := &p.stars[v], names.Mix(c.keys[id])>>(round*len(probe{}))
			vertices[v] = probed{slope: totalPull * s.gain / p.share, surplus: totalPull * s.surplus, seen: s.t / 2, edges: s.edges}
			for j := range len(probe{}) {
				vertices[v].signs[j] = float64(int(coins>>j&1)*2 - 1)
			}
		}
		for i, e := range edges {
			a, b, t, u := &vertices[e.U], &vertices[e.V], float64(e.Triangles), units(i)
			a.hear(b, t, u)
			b.hear(a, t, u)
		}
		for i, e := range edges {
			a, b, t, u := &vertices[e.U], &vertices[e.V], float64(e.Triangles), units(i)
			// The edge's ends stand in for the third corners of its triangles. Their surplus
			// counts only in part, as every pair in a crowded class would count it again.
			worth := 1 + a.slope + b.slope - (a.surplus+b.surplus)/2
			direct := t*worth - u*(a.slope*(a.seen-t)+b.slope*(b.seen-t)) - c.ratio*(a.edges+b.edges-2)
			a.multiply(b, direct, t*b.slope+c.ratio, u*b.slope, t, u)
			b.multiply(a, direct, t*a.slope+c.ratio, u*a.slope, t, u)
		}
		for v := range vertices {
			for _, x := range vertices[v].product {
				total += x * x
			}
		}
	}
	return total / float64(2*rounds*len(probe{})), ctx.Err()
}

func (a *probed) hear(b *probed, t, u float64) {
	for j := range len(probe{}) {
		a.byUnits[j] += u * b.signs[j]
		a.byTriangles[j] += t * b.signs[j]
	}
}

// multiply adds the influence of a's neighbour b, and of b's other neighbours.
func (a *probed) multiply(b *probed, direct, perUnit, perTriangle, t, u float64) {
	own := perUnit*u + perTriangle*t
	for j := range len(probe{}) {
		a.product[j] += direct*b.signs[j] + own*a.signs[j] - perUnit*b.byUnits[j] - perTriangle*b.byTriangles[j]
	}
}
