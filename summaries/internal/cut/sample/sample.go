package sample

import (
	"context"
	"fmt"
	"math"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// Sample answers questions about cuts from the edges that were kept.
//
// Two facts are certain. A cut that splits no class of level 1 has all its edges here,
// at their true weights. Any other cut weighs at least k, here and in the graph.
type Sample struct {
	n, k    int
	classes Classes
	edges   []graph.Edge // reweighted; nil if they are packed
	packed  *packed.Graph
	solver  *solve.Graph // for a sample that is whole, or is not connected

	lightest *cut.Cut
}

// New returns the sample of the distinct edges that join two classes of the level above
// their own, and reweights them in place. With no classes they are the whole graph.
func New(dict *names.Dict, kept []graph.Edge, classes Classes, k int) *Sample {
	for i, e := range kept {
		kept[i].Weight = max(e.Weight, float64(uint64(1)<<classes.depth(e.U, e.V)))
	}
	return &Sample{n: dict.Len(), k: k, classes: classes, edges: kept, solver: solve.New(dict, kept)}
}

// newPacked is New for edges of weight 1, which it reads in place. It answers nothing about weights.
func newPacked(dict *names.Dict, edges *packed.Graph, classes Classes, k int) *Sample {
	return &Sample{n: dict.Len(), k: k, classes: classes, packed: edges, solver: solve.Packed(dict, edges)}
}

func (s *Sample) rows() graph.Rows {
	if s.packed == nil {
		return graph.NewAdjacency(s.n, graph.Listed(s.edges), graph.Total)
	}
	return reweighted{s.packed.Rows(s.n, graph.Unweighted), s.classes}
}

// reweighted gives each edge the weight of all those that it stands for.
type reweighted struct {
	graph.Rows
	classes Classes
}

func (r reweighted) WeightedRow(u uint32, buf *graph.Buffer) ([]uint32, []float64) {
	to := r.Row(u, buf)
	buf.Weights = buf.Weights[:0]
	for _, v := range to {
		buf.Weights = append(buf.Weights, float64(uint64(1)<<r.classes.depth(u, v)))
	}
	return to, buf.Weights
}

// Bytes is the memory held, apart from the classes. A nil sample holds none.
func (s *Sample) Bytes() int64 {
	if s == nil {
		return 0
	}
	return 16*int64(cap(s.edges)) + s.solver.Bytes() + int64(s.n)
}

// Answer takes mincut, g.mincut and kconnected if the graph is unweighted, and else
// weighted_mincut, cut_weight and g.sparsifier.
func (s *Sample) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	switch {
	case len(s.classes) == 0:
		return s.solver.Answer(ctx, q)
	case q.Topic == summary.SparsifierTable:
		return s.noted(summary.EdgeTable(s.edges, summary.Estimate)), nil
	case q.Topic == summary.CutWeight:
		return s.cutWeight(q), nil
	}
	if s.lightest == nil {
		// One pass over the edges may save listing their neighbours.
		if connected, err := s.solver.Answer(ctx, summary.Question{Topic: summary.Connected}); err != nil || connected.Value == false {
			return s.solver.Answer(ctx, q)
		}
		cut, err := cut.Minimum(ctx, s.rows())
		if err != nil {
			return summary.Answer{}, err
		}
		s.lightest = &cut
	}
	if s.lightest.Weight == 0 {
		return s.solver.Answer(ctx, q) // it says why
	}
	return s.minCut(q), nil
}

func (s *Sample) noted(a summary.Answer) summary.Answer {
	if a.Guarantee != summary.Exact {
		a.Note = fmt.Sprintf("sampled where cuts pass %d", s.k)
	}
	return a
}

// splits reports whether a cut parts two vertices of one class, and so has lost edges.
func (s *Sample) splits(side []bool) bool {
	for v, label := range s.classes[0] {
		if side[v] != side[label] {
			return true
		}
	}
	return false
}

func (s *Sample) crossing(side []bool) (edges []graph.Edge) {
	if s.packed != nil {
		return cut.Crossing(s.rows(), side)
	}
	for _, e := range s.edges {
		if side[e.U] != side[e.V] {
			edges = append(edges, graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Weight: e.Weight})
		}
	}
	return edges
}

func (s *Sample) cutWeight(q summary.Question) summary.Answer {
	side := make([]bool, s.n)
	for _, v := range q.Vertices {
		side[v] = true
	}
	weight := 0.0
	for _, e := range s.crossing(side) {
		weight += e.Weight
	}
	if !s.splits(side) {
		return summary.Exactly(weight)
	}
	// The bounds hold for n cuts at once, as a query may ask for that of each vertex.
	return s.noted(summary.Estimated(weight, max(float64(s.k), weight/(1+excess(s.k, s.n))), weight/(1-shortfall(s.k, s.n))))
}

func (s *Sample) minCut(q summary.Question) summary.Answer {
	weight, whole := s.lightest.Weight, !s.splits(s.lightest.Side)
	floor, ceiling := min(weight, float64(s.k)), math.Inf(1) // these two always hold
	if whole {
		ceiling = weight
	}
	if q.Topic != summary.WeightedMinCut {
		ceiling = min(ceiling, float64(s.n-1))
	}
	weight = min(weight, ceiling)
	lower := max(floor, math.Floor(weight/(1+oneCutMargin(s.k))))
	upper := min(ceiling, math.Ceil(weight/(1-shortfall(s.k, s.n))))
	guarantee := summary.Estimate
	if floor == ceiling {
		guarantee = summary.Exact
	}
	a := summary.Estimated(weight, lower, upper)
	switch need := float64(q.K); {
	case q.Topic == summary.MinCut:
		a = summary.Estimated(int64(weight), int64(lower), int64(upper))
	case q.Topic == summary.MinCutTable && whole:
		a = summary.EdgeTable(s.crossing(s.lightest.Side), guarantee)
	case q.Topic == summary.MinCutTable:
		return summary.Unknown(nil, nil, "the min cut has %d edges or more, and only a sample of them was kept", s.k)
	case q.Topic != summary.KConnected:
	case need <= floor || need > ceiling:
		return summary.Exactly(need <= floor)
	case need <= lower || need > upper:
		a = summary.Exactly(need <= lower)
	default:
		return summary.Unknown(false, true, "the min cut is between about %.0f and %.0f", lower, upper)
	}
	a.Guarantee = guarantee
	return s.noted(a)
}
