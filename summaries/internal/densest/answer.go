package densest

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// risk is the chance that one end of an interval is wrong.
const risk = 0.025

// view is the sample as a graph.
type view struct {
	*solve.Graph
	edges   []graph.Edge
	sampled []struct{ edges, copies int32 } // by vertex
	owing   bool                            // some count is negative, so the copies at a vertex bound nothing
	ranges  map[rangeKey][2]int64
	densest *summary.Answer
}

type rangeKey struct {
	topic summary.Topic
	seen  int64
}

func (v *view) bytes() int64 {
	if v == nil {
		return 0
	}
	return v.Bytes() + int64(16*cap(v.edges)+8*cap(v.sampled))
}

func (s *sample) look() *view {
	n := s.names.Len()
	if s.view != nil && len(s.view.sampled) == n {
		return s.view
	}
	s.copies = memory.Grown(s.copies, n)
	v := &view{edges: make([]graph.Edge, 0, s.edges.Len()), sampled: make([]struct{ edges, copies int32 }, n), ranges: map[rangeKey][2]int64{}}
	for p, copies := range s.edges.All() {
		if copies < 0 {
			v.owing = true
			continue
		}
		e := p.Edge(1)
		v.edges = append(v.edges, e)
		for _, end := range [2]uint32{e.U, e.V} {
			v.sampled[end].edges++
			v.sampled[end].copies += copies
		}
	}
	for at, sampled := range v.sampled {
		v.owing = v.owing || s.copies[at] < sampled.copies
	}
	v.Graph = solve.New(s.names, v.edges)
	s.view = v
	return v
}

func (s *sample) Answer(ctx context.Context, q summary.Question) (a summary.Answer, err error) {
	switch v := s.look(); {
	case s.limit == everything:
		a, err = v.Answer(ctx, q)
	case q.Topic == summary.Degree:
		a = s.degree(q.Vertices[0])
	case q.Topic == summary.Core:
		a, err = s.core(ctx, q.Vertices[0])
	default:
		a, err = s.densest(ctx, q.Topic)
	}
	if s.view.owing {
		a.Warnings = []string{"some edge was deleted more often than inserted, and counts as absent"}
	}
	return a, err
}

// between returns the counts of edges that may show as seen. Few different counts are ever seen.
func (s *sample) between(topic summary.Topic, seen int64, risk float64) (lower, upper int64) {
	key := rangeKey{topic, seen}
	known, ok := s.view.ranges[key]
	if !ok {
		x, others := float64(seen), float64(s.names.Len()-1)
		known = [2]int64{int64(math.Ceil(min(fewest(x, s.rate(), risk), others))), int64(min(most(x, s.rate(), risk), others))}
		s.view.ranges[key] = known
	}
	return known[0], known[1]
}

// mostNeighbours bounds a degree by the copies at the vertex, which are counted in full.
func (s *sample) mostNeighbours(v uint32) int64 {
	most := int64(s.names.Len() - 1)
	if at := s.view.sampled[v]; !s.view.owing {
		most = min(most, int64(s.copies[v]-at.copies+at.edges))
	}
	return most
}

// estimate cuts an interval down to a bound that always holds.
func estimate[N int64 | float64](value, lower, upper, bound N) summary.Answer {
	upper = min(max(lower, upper), bound)
	lower = min(lower, upper)
	return summary.Estimated(min(max(value, lower), upper), lower, upper)
}

// degree takes the copies at v to repeat as its sampled ones do, which is right if none does.
func (s *sample) degree(v uint32) summary.Answer {
	at := s.view.sampled[v]
	value := float64(s.copies[v]) * float64(max(at.edges, 1)) / float64(max(at.copies, 1))
	if s.view.owing {
		value = float64(at.edges) / s.rate()
	}
	lower, upper := s.between(summary.Degree, int64(at.edges), risk)
	return estimate(int64(math.Round(value)), lower, upper, s.mostNeighbours(v))
}

// core rests on one count at every vertex, so the risk is shared among them. In the k-core each
// vertex has k edges, and while all keep their share the core survives in the sample. In the order
// of peeling each has at most its core number of later edges, and while none keeps too many the
// sample peels as easily (Esfandiari, Lattanzi and Mirrokni, 2018).
func (s *sample) core(ctx context.Context, v uint32) (summary.Answer, error) {
	cores, err := s.view.Cores(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	seen := int64(cores.Of[v])
	lower, upper := s.between(summary.Core, seen, risk/float64(s.names.Len()))
	value := int64(math.Round(min(float64(seen)/s.rate(), float64(upper))))
	return estimate(max(value, 1), lower, upper, s.mostNeighbours(v)), nil
}

// densest gives the densest subgraph of the sample, which is nearly that of the graph
// (McGregor, Tench, Vorotnikova and Vu, 2015).
func (s *sample) densest(ctx context.Context, topic summary.Topic) (summary.Answer, error) {
	found, err := s.view.Densest(ctx)
	switch {
	case err != nil:
		return summary.Answer{}, err
	case topic == summary.DensestTable:
		a := summary.ColumnTable(summary.Column{Vertices: found.Members})
		a.Guarantee = summary.Estimate
		return a, nil
	case s.view.densest != nil:
		return *s.view.densest, nil
	}
	lower, value := found.Value(), found.Value()/s.rate()
	fair := 0.0
	for half := range uint64(2) {
		least, likely, err := s.holdOut(ctx, half)
		if err != nil {
			return summary.Answer{}, err
		}
		lower, fair = max(lower, least), max(fair, likely)
	}
	bound := int64(0)
	for v := range uint32(s.names.Len()) {
		bound = max(bound, s.mostNeighbours(v))
	}
	// The first value flatters a set that was chosen for its luck. The second is of a worse set.
	a := estimate((value+fair)/2, lower, mostDense(found.Upper, s.rate(), risk), float64(bound)/2)
	s.view.densest = &a
	return a, nil
}

// holdOut chooses a dense set by one half of the sample, and measures it by the other, to which it is a fixed set.
func (s *sample) holdOut(ctx context.Context, half uint64) (least, likely float64, err error) {
	heldOut := func(e graph.Edge) bool { return s.hash(graph.PairOf(e.U, e.V))&1 == half }
	chosen, err := solve.New(s.names, slices.DeleteFunc(slices.Clone(s.view.edges), heldOut)).Densest(ctx)
	if err != nil || chosen.Edges == 0 {
		return 0, 0, err
	}
	inside, seen := make([]bool, s.names.Len()), 0.0
	for _, v := range chosen.Members {
		inside[v] = true
	}
	for _, e := range s.view.edges {
		if inside[e.U] && inside[e.V] && heldOut(e) {
			seen++
		}
	}
	rate := s.rate() / (2 - s.rate()) // of an edge that the first half did not take
	known, size := float64(chosen.Edges), float64(chosen.Vertices)
	return (known + fewest(seen, rate, risk/2)) / size, (known + seen/rate) / size, nil
}
