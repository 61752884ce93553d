package subgraph

import (
	"context"
	"math"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// triangles counts the triangles of a [sample], and corrects the count by how far the
// sampled degrees are from the true ones. An update takes constant time, and a question
// O(n + budget^1.5). The count is exact until the budget is passed, and then unbiased.
type triangles struct {
	sample
	degrees degrees
	found   findings[triangleEstimates]
}

type triangleEstimates struct {
	total      estimate
	seen       float64 // triangles in the sample, which are certain
	wedges     float64
	hubs       hubs // estimated degrees
	capped     bool // a vertex has no more edges than it has copies
	calibrated bool

	// These are worked out only when they are asked for.
	closing  *estimate // the total, with the variance that it has in proportion to the wedges
	byVertex []corner
}

func (t *triangles) Apply(b *update.Batch) {
	t.found = findings[triangleEstimates]{}
	if b.Len() < 8*worthAThread {
		t.apply(b)
		t.degrees.count(b, t.names.Keys())
		return
	}
	parallel.Both(t.threads, func() { t.apply(b) }, func() { t.degrees.count(b, t.names.Keys()) })
}

func (t *triangles) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	e, byVertex, closing := t.found.estimates, q.Topic == summary.TrianglesTable || len(q.Vertices) > 0, q.Topic == summary.Clustering
	if e != nil {
		if byVertex && e.byVertex == nil || closing && e.closing == nil {
			t.found.estimates = nil
		}
		byVertex, closing = byVertex || e.byVertex != nil, closing || e.closing != nil
	}
	estimate := func(ctx context.Context) (*triangleEstimates, error) { return t.estimate(ctx, byVertex, closing) }
	return t.found.answer(ctx, &t.sample, q, estimate, t.read)
}

func (t *triangles) estimate(ctx context.Context, byVertex, closing bool) (*triangleEstimates, error) {
	e := &triangleEstimates{capped: t.found.warnings == nil && t.degrees.sound()}
	if byVertex {
		e.byVertex = make([]corner, t.names.Len())
	}
	c := calibration{degrees: &t.degrees, keys: t.names.Keys()}
	if e.capped {
		c.unit = t.degrees.unit()
		c.damping = trustedDegree * max(1, float64(t.degrees.inserts)/max(c.unit, 1)/float64(t.budget)-1)
	}
	sums, err := t.measure(ctx, c, e.byVertex)
	if err != nil {
		return nil, err
	}
	share := t.colours.leastShare()
	e.total = estimate{sums.triangles, sums.variance(), standsFor(count.Triangle, share), sums.hubs.paired(share, lesserOf).raised(sums.hubs.doubt(share))}
	e.seen, e.wedges, e.hubs, e.calibrated = sums.seen, sums.wedges, sums.hubs, c.unit > 0
	for v := range uint32(t.names.Len()) {
		e.wedges += pairsOf(c.degree(v))
	}
	ratio, closed := e.total.value/max(e.wedges, 1), e.total
	switch {
	case e.calibrated || ratio == 0:
		// The degrees give nearly all of the wedges.
		closed.variance += ratio * ratio * sums.wedgeVariance
		e.closing = &closed
	case closing:
		// Sampled wedges err along with the triangles, so the ratio errs less than either.
		c.ratio = ratio
		sums, err = t.measure(ctx, c, nil)
		closed.variance = sums.variance() + closed.grain*closed.grain
		e.closing = &closed
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (t *triangles) measure(ctx context.Context, c calibration, byVertex []corner) (total triangleSums, err error) {
	parts, err := eachPart(ctx, &t.sample, func(p *part) (triangleSums, error) { return c.measure(ctx, p, byVertex) })
	for _, p := range parts {
		total.add(p)
	}
	return total, err
}

func (t *triangles) read(e *triangleEstimates, q summary.Question) summary.Answer {
	switch {
	case q.Topic == summary.Clustering:
		return e.clustering()
	case q.Topic == summary.TrianglesTable:
		table := &summary.Table{Vertices: make([]uint32, t.names.Len()), Counts: make([]int64, t.names.Len())}
		for v := range uint32(t.names.Len()) {
			table.Vertices[v] = v
			table.Counts[v] = e.at(v).count()
		}
		return summary.Answer{Table: table, Guarantee: summary.Estimate, Note: "triangles(v) gives the bounds of a row"}
	case len(q.Vertices) > 0:
		return summary.Estimated(t.at(e, q.Vertices[0]))
	}
	return summary.Estimated(e.total.rounded(e.seen))
}

func (e *triangleEstimates) at(v uint32) corner {
	if int(v) < len(e.byVertex) {
		return e.byVertex[v]
	}
	return corner{}
}

func (t *triangles) at(e *triangleEstimates, v uint32) (value, lower, upper int64) {
	c, mostEdges := e.at(v), math.Inf(1)
	if e.capped {
		mostEdges = t.degrees.of(v)
	}
	low, high := c.bounds(share(t.colours.depth(t.names.Keys()[v])), mostEdges, e.hubs, e.calibrated)
	value = c.count()
	return value, min(whole(math.Floor(low)), value), max(whole(math.Ceil(high)), value)
}

func (e *triangleEstimates) clustering() summary.Answer {
	wedges := math.Round(e.wedges)
	if wedges <= 0 {
		return summary.Estimated(0.0, 0, 1)
	}
	value, lower, upper := e.closing.rounded(e.seen)
	ratio := func(triangles int64) float64 { return min(3*float64(triangles)/wedges, 1) }
	return summary.Estimated(ratio(value), ratio(lower), ratio(upper))
}

func (t *triangles) Bytes() int64 {
	total := t.bytes() + t.degrees.bytes() + t.found.exact.Bytes()
	if e := t.found.estimates; e != nil {
		total += int64(len(e.byVertex)) * int64(unsafe.Sizeof(corner{}))
	}
	return total
}

func (t *triangles) Merge(other summary.Summary, ids []uint32) {
	from := other.(*triangles)
	t.found = findings[triangleEstimates]{}
	t.degrees.merge(&from.degrees, ids, t.names.Len())
	t.merge(&from.sample, ids)
}

func (t *triangles) Encode(w *codec.Writer) {
	t.encode(w)
	t.degrees.encode(w, t.names.Len())
}

func (t *triangles) Decode(r *codec.Reader) {
	t.decode(r)
	t.degrees.decode(r, t.names.Len())
}
