package subgraph

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/names"
)

// These were chosen by measuring. Any values leave the estimates unbiased.
const (
	// A vertex with 1% too many sampled edges has about 2% too many sampled triangles.
	vertexPull = 2.0
	// The three corners of a triangle err together, so in the total each is corrected less.
	totalPull = 0.8
	// trustedDegree is the expected sampled degree at which a vertex gets half its correction.
	trustedDegree = 10
)

// calibration corrects sampled counts by the true degrees, as a control variate.
//
// At each corner v of a sampled triangle, the triangle's own two edges and the scaled
// count of v's other sampled edges estimate v's copies without bias. The error of that
// estimate therefore has mean zero whatever was repeated, and a multiple of it is
// taken off the triangle's weight.
type calibration struct {
	degrees *degrees
	keys    []uint64
	unit    float64 // the copies that make one edge; 0 turns the correction off
	damping float64
}

// units converts copies to what the true degrees count.
func (c calibration) units(copies float64) float64 {
	if c.unit == 0 {
		return 0
	}
	return copies / c.unit
}

func (c calibration) degree(v uint32) float64 { return c.units(c.degrees.of(v)) }

// triangleSums is what one part adds to the estimates.
type triangleSums struct {
	seen, triangles float64
	alone, shared   float64 // the variance of single triangles, and of those that meet
	// wedges is what must be added to the wedges that the true degrees suggest.
	wedges, wedgeVariance float64
	hubs                  topTwo
}

// star holds sums over the sampled edges at a vertex, with t triangles and u units each.
type star struct {
	edges, u, t, uu, ut, tt float64
	gain                    float64 // the correction for each unit of error in the degree
}

// pairsOf is pairsAmong as a polynomial, which keeps an estimate of it unbiased.
func pairsOf(n float64) float64 { return n * (n - 1) / 2 }

// measure sums up a part, and fills in its vertices unless byVertex is nil.
func (c calibration) measure(ctx context.Context, p *part, byVertex []corner) (sums triangleSums, err error) {
	edges, err := p.ranked().TrianglesByEdge(ctx)
	if err != nil {
		return sums, err
	}
	units, stars := c.unitsOf(p, edges), make([]star, len(p.vertices))
	for i, e := range edges {
		t, u := float64(e.Triangles), units(i)
		for _, v := range [2]uint32{e.U, e.V} {
			s := &stars[v]
			s.edges, s.u, s.t, s.uu, s.ut, s.tt = s.edges+1, s.u+u, s.t+t, s.uu+u*u, s.ut+u*t, s.tt+t*t
		}
	}
	scale, missed := 1/p.share, 1-p.share
	weight, corners, correction, squares := scale*scale, 0.0, 0.0, 0.0
	for v, id := range p.vertices {
		s, degree := &stars[v], c.degree(id)
		if c.unit > 0 {
			s.gain = 1 / (degree + c.damping)
		}
		seen := s.t / 2
		excess := s.gain * (seen*(s.u*scale-degree) - (scale-1)*s.ut)
		corners, correction, squares = corners+seen, correction+excess, squares+s.tt/2
		sums.hubs.see(s.edges * scale)

		// The sample need only estimate how far the edges are from their units.
		distinct := degree + (s.edges-s.u)*scale
		doubt := missed * weight * (s.edges - 2*s.u + s.uu)
		sums.wedges += pairsOf(distinct) - doubt/2 - pairsOf(degree)
		sums.wedgeVariance += 2 * doubt * distinct * distinct // each edge has two ends

		if byVertex != nil {
			slope := vertexPull * s.gain * scale * seen
			shared := max(s.tt-2*slope*s.ut+slope*slope*s.uu-2*seen, 0)
			variance := weight * weight * ((1-1/weight)*seen + missed*shared)
			byVertex[id] = corner{weight * (seen - vertexPull*excess), float32(variance), float32(seen), float32(s.edges)}
		}
	}
	if c.unit > 0 && corners > 0 {
		if squares, err = c.influence(ctx, p, edges, units, stars); err != nil {
			return sums, err
		}
	}
	sums.seen = corners / 3
	sums.triangles = weight * (sums.seen - totalPull*correction)
	sums.alone = weight * weight * (1 - 1/weight) * sums.seen
	sums.shared = weight * weight * missed * (squares - corners)
	return sums, nil
}

// unitsOf returns the units of edges[i], which are the part's edges in another order.
func (c calibration) unitsOf(p *part, edges []graph.Support) func(i int) float64 {
	usual, odd := c.units(c.unit), map[graph.Pair]float64{}
	for _, e := range p.edges {
		if c.unit > 0 && e.Weight != c.unit {
			odd[graph.PairOf(e.U, e.V)] = c.units(e.Weight)
		}
	}
	if len(odd) == 0 {
		return func(int) float64 { return usual }
	}
	units := make([]float64, len(edges))
	for i, e := range edges {
		units[i] = usual
		if u, isOdd := odd[graph.PairOf(e.U, e.V)]; isOdd {
			units[i] = u
		}
	}
	return func(i int) float64 { return units[i] }
}

// probe is a few vectors side by side, so that one cache miss serves them all.
type probe [4]float64

// influence returns the sum, over all pairs of vertices, of the square of how much of
// the corrected count hangs on their having one colour. Uncorrected, that is the
// triangles on their edge. The correction also ties vertices two steps apart, which are
// too many to list, so the matrix's norm is taken from random signs, as Hutchinson did.
func (c calibration) influence(ctx context.Context, p *part, edges []graph.Support, units func(int) float64, stars []star) (float64, error) {
	const work, mostRounds = 1 << 16, 8 // small parts can afford more rounds, and need them
	type state struct {
		signs, byUnits, byTriangles, product probe
		slope, seen                          float64
	}
	states, rounds, total := make([]state, len(stars)), min(1+work/len(edges), mostRounds), 0.0
	for round := range rounds {
		for v, id := range p.vertices {
			s := &states[v]
			*s = state{slope: totalPull * stars[v].gain / p.share, seen: stars[v].t / 2}
			for j := range s.signs {
				s.signs[j] = float64(names.Mix(c.keys[id])>>(round*len(s.signs)+j)&1)*2 - 1
			}
		}
		for i, e := range edges {
			a, b, t, u := &states[e.U], &states[e.V], float64(e.Triangles), units(i)
			for j := range a.signs {
				a.byUnits[j], a.byTriangles[j] = a.byUnits[j]+u*b.signs[j], a.byTriangles[j]+t*b.signs[j]
				b.byUnits[j], b.byTriangles[j] = b.byUnits[j]+u*a.signs[j], b.byTriangles[j]+t*a.signs[j]
			}
		}
		for i, e := range edges {
			a, b, t, u := &states[e.U], &states[e.V], float64(e.Triangles), units(i)
			// The last term stands in for the slopes of the triangles' third corners.
			direct := t - u*(a.slope*(a.seen-t)+b.slope*(b.seen-t)) + t*(a.slope+b.slope)
			for j := range a.signs {
				a.product[j] += direct*b.signs[j] - b.slope*(t*b.byUnits[j]+u*b.byTriangles[j]-2*t*u*a.signs[j])
				b.product[j] += direct*a.signs[j] - a.slope*(t*a.byUnits[j]+u*a.byTriangles[j]-2*t*u*b.signs[j])
			}
		}
		for v := range states {
			for _, x := range states[v].product {
				total += x * x
			}
		}
	}
	return total / float64(2*rounds*len(probe{})), ctx.Err()
}
