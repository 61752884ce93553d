package subgraph

import (
	"cmp"
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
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
	// With a ratio, and no unit, the variance is that of triangles - ratio * wedges.
	ratio float64
}

// degree returns v's copies in units, or 0 if there is no unit.
func (c calibration) degree(v uint32) float64 {
	if c.unit == 0 {
		return 0
	}
	return c.degrees.of(v) / c.unit
}

// triangleSums is what one part adds to the estimates.
type triangleSums struct {
	seen, triangles float64
	alone, shared   float64 // the variance of single triangles, and of those that meet
	uncorrected     float64 // the variance without the correction, if there is one
	// wedges is what must be added to the wedges that the true degrees suggest.
	wedges, wedgeVariance float64
	hubs                  hubs
}

func (s *triangleSums) add(more triangleSums) {
	s.seen, s.triangles = s.seen+more.seen, s.triangles+more.triangles
	s.alone, s.shared, s.uncorrected = s.alone+more.alone, s.shared+more.shared, s.uncorrected+more.uncorrected
	s.wedges, s.wedgeVariance = s.wedges+more.wedges, s.wedgeVariance+more.wedgeVariance
	s.hubs.see(more.hubs...)
}

// variance never credits the correction with more than halving the error. Its terms
// can cancel by luck in a small sample, and then do so just when the count is too high.
func (s *triangleSums) variance() float64 { return max(s.alone+max(s.shared, 0), s.uncorrected/4) }

// star holds sums over the sampled edges at a vertex, with t triangles and u units each.
type star struct {
	edges, u, t, uu, ut, tt float64
	gain                    float64 // the correction for each unit of error in the degree
	surplus                 float64 // that error, times the gain
}

// pairsOf is pairsAmong as a polynomial, which keeps an estimate of it unbiased.
func pairsOf(n float64) float64 { return n * (n - 1) / 2 }

// measure sums up a part, and fills in its vertices unless byVertex is nil.
func (c calibration) measure(ctx context.Context, p *part, byVertex []corner) (sums triangleSums, err error) {
	edges, err := p.ranked().TrianglesByEdge(ctx)
	if err != nil {
		return sums, err
	}
	p.stars = zeroed(p.stars, len(p.vertices))
	units, stars := c.unitsOf(p, edges), p.stars
	for i, e := range edges {
		t, u := float64(e.Triangles), units(i)
		for _, v := range [2]uint32{e.U, e.V} {
			s := &stars[v]
			s.edges, s.u, s.t, s.uu, s.ut, s.tt = s.edges+1, s.u+u, s.t+t, s.uu+u*u, s.ut+u*t, s.tt+t*t
		}
	}
	scale, missed := 1/p.share, 1-p.share
	weight := scale * scale
	var corners, wedges, correction, squares float64
	for v, id := range p.vertices {
		s, degree := &stars[v], c.degree(id)
		// The sample need only estimate how far the edges are from their units.
		rest, restSquares := s.edges, s.edges
		if c.unit > 0 {
			s.gain, rest, restSquares = 1/(degree+c.damping), s.edges-s.u, s.edges-2*s.u+s.uu
		}
		distinct, doubt := degree+rest*scale, missed*weight*restSquares
		sums.wedges += pairsOf(distinct) - doubt/2 - pairsOf(degree)
		sums.wedgeVariance += 2 * doubt * distinct * distinct // each edge has two ends
		sums.hubs.see(s.edges * scale)

		seen := s.t / 2
		s.surplus = s.gain * (s.u*scale - degree)
		excess := seen*s.surplus - s.gain*(scale-1)*s.ut
		corners, wedges, correction, squares = corners+seen, wedges+pairsOf(s.edges), correction+excess, squares+s.tt/2
		if byVertex != nil {
			byVertex[id] = corner{
				value: weight * (seen - vertexPull*excess), seen: float32(seen), edges: float32(s.edges),
				spread: float32(s.tt - s.t*s.t/s.edges), degree: float32(distinct), doubt: float32(doubt),
			}
		}
	}
	sums.seen = corners / 3
	sums.triangles = weight * (sums.seen - totalPull*correction)
	// Each triple of vertices has three pairs, so squares holds it three times.
	triples := sums.seen*(1-3*c.ratio)*(1-3*c.ratio) + (wedges-corners)*c.ratio*c.ratio
	shared := func() float64 { return weight * weight * missed * (squares - 3*triples) }
	sums.alone = weight * (weight - 1) * triples
	if c.unit > 0 {
		sums.uncorrected = sums.alone + shared()
	}
	if c.unit > 0 && corners > 0 || c.ratio > 0 && wedges > 0 {
		squares, err = c.influence(ctx, p, edges, units)
	}
	sums.shared = shared()
	return sums, err
}

// unitsOf returns the units of edges[i], which are the part's edges in another order.
// With no unit, every edge has 1.
func (c calibration) unitsOf(p *part, edges []count.Support) func(i int) float64 {
	odd := map[graph.Pair]float64{}
	for _, e := range p.edges {
		if c.unit > 0 && e.Weight != c.unit {
			odd[graph.PairOf(e.U, e.V)] = e.Weight / c.unit
		}
	}
	if len(odd) == 0 {
		return func(int) float64 { return 1 }
	}
	units := make([]float64, len(edges))
	for i, e := range edges {
		units[i] = cmp.Or(odd[graph.PairOf(e.U, e.V)], 1)
	}
	return func(i int) float64 { return units[i] }
}
