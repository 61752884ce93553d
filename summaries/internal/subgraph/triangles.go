package subgraph

import (
	"context"
	"math"
	"unsafe"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/update"
)

// triangles counts the triangles of a [sample], and corrects the count by how far the
// sampled degrees are from the true ones. An update takes constant time, and a question
// O(n + budget^1.5). The count is exact until the budget is passed, and then unbiased.
type triangles struct {
	sample
	degrees degrees
	threads int
	found   findings[triangleEstimates]
}

type triangleEstimates struct {
	total    estimate
	seen     float64 // triangles in the sample, which are certain
	wedges   estimate
	hubs     topTwo // estimated degrees
	capped   bool   // a vertex has no more edges than it has copies
	byVertex []corner
}

// corner is what the sample shows of the triangles at one vertex.
type corner struct {
	value          float64
	variance       float32
	seen, adjacent float32 // triangles and edges in the sample
}

func (t *triangles) Apply(b *update.Batch) {
	t.found = findings[triangleEstimates]{}
	t.degrees.apply(b, t.names.Keys())
	t.apply(b)
}

func (t *triangles) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	byVertex := q.Topic == summary.TrianglesTable || len(q.Vertices) > 0
	if e := t.found.estimates; byVertex && e != nil && e.byVertex == nil {
		t.found.estimates = nil
	}
	estimate := func(ctx context.Context) (*triangleEstimates, error) { return t.estimate(ctx, byVertex) }
	return t.found.answer(ctx, &t.sample, t.threads, q, estimate, t.read)
}

func (t *triangles) estimate(ctx context.Context, byVertex bool) (*triangleEstimates, error) {
	e := &triangleEstimates{capped: t.found.warnings == nil && t.degrees.sound()}
	if byVertex {
		e.byVertex = make([]corner, t.names.Len())
	}
	guide := calibration{degrees: &t.degrees, keys: t.names.Keys()}
	if e.capped {
		guide.unit = t.degrees.unit()
		guide.damping = trustedDegree * max(1, float64(t.degrees.inserts)/max(guide.unit, 1)/float64(t.budget)-1)
	}
	parts, err := eachPart(ctx, &t.sample, t.threads, func(p *part) (triangleSums, error) {
		return guide.measure(ctx, p, e.byVertex)
	})
	if err != nil {
		return nil, err
	}
	shared := 0.0
	for _, p := range parts {
		e.seen += p.seen
		e.total.value += p.triangles
		e.total.variance += p.alone
		shared += p.shared
		e.wedges.value += p.wedges
		e.wedges.variance += p.wedgeVariance
		e.hubs.see(p.hubs[:]...)
	}
	for v := range uint32(t.names.Len()) {
		e.wedges.value += pairsOf(guide.degree(v))
	}
	share := t.colours.leastShare()
	e.total.variance += max(shared, 0)
	e.total.grain, e.total.hidden = 1/(share*share), hiddenBehind(e.hubs[1], share)
	return e, nil
}

func (t *triangles) read(e *triangleEstimates, q summary.Question) summary.Answer {
	switch {
	case q.Topic == summary.Clustering:
		return e.clustering()
	case q.Topic == summary.TrianglesTable:
		table := &summary.Table{Vertices: make([]uint32, t.names.Len()), Counts: make([]int64, t.names.Len())}
		for v := range uint32(t.names.Len()) {
			table.Vertices[v] = v
			table.Counts[v], _, _ = t.at(e, v)
		}
		return summary.Answer{Table: table, Guarantee: summary.Estimate, Note: "triangles(v) gives the bounds of a row"}
	case len(q.Vertices) > 0:
		return summary.Estimated(t.at(e, q.Vertices[0]))
	}
	return summary.Estimated(e.total.within(e.seen, math.Inf(1)))
}

func (t *triangles) at(e *triangleEstimates, v uint32) (value, lower, upper int64) {
	var c corner
	if int(v) < len(e.byVertex) {
		c = e.byVertex[v]
	}
	share := share(t.colours.depth(t.names.Keys()[v]))
	// The triangles on one edge are fewer than the degree of either end.
	onAnEdge, most := min(float64(c.adjacent)/share, e.hubs[0]), math.Inf(1)
	if e.capped {
		most = pairsAmong(t.degrees.of(v))
	}
	at := estimate{c.value, float64(c.variance), 1 / (share * share), hiddenBehind(onAnEdge, share)}
	value, lower, upper = at.within(float64(c.seen), most)
	// A rare large value makes up for the many zeros, so capping it would bias sums of rows.
	value = max(value, int64(math.Round(c.value)))
	return value, lower, max(upper, value)
}

// clustering leaves out that triangles and wedges err together, which can only narrow the ratio's error.
func (e *triangleEstimates) clustering() summary.Answer {
	wedges := math.Round(e.wedges.value)
	if wedges <= 0 {
		return summary.Estimated(0.0, 0, 1)
	}
	closed := e.total
	closed.variance += e.wedges.variance * (closed.value / wedges) * (closed.value / wedges)
	value, lower, upper := closed.within(e.seen, math.Inf(1))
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
