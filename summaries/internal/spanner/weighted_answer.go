package spanner

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

func (s *weighted) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	s.grow()
	if q.Topic == summary.SpannerTable {
		return s.qualified(summary.EdgeTable(s.edges(), s.tableGuarantee())), nil
	}
	if s.negative > 0 {
		edges := s.edges()
		e := edges[slices.IndexFunc(edges, func(e graph.Edge) bool { return e.Weight < 0 })]
		return summary.Answer{}, solve.NegativeWeight(s.names, q.Topic, e)
	}
	answer, err := s.distance(ctx, q.Vertices[0], q.Vertices[1])
	return s.qualified(answer), err
}

func (s *weighted) edges() []graph.Edge {
	edges := s.kept.edges()
	for i, e := range edges {
		edges[i].Weight = s.find(e.U, e.V).Weight
	}
	return edges
}

func (s *weighted) distance(ctx context.Context, u, v uint32) (summary.Answer, error) {
	length, err := s.search.Length(ctx, &s.kept, u, v)
	if err != nil {
		return summary.Answer{}, err
	}
	if !math.IsInf(length, 1) {
		return summary.Between(length, s.least(u, v, length), length), nil
	}
	// Either there is no path or its length overflows, and only the hops can tell.
	if route, err := s.hops.Path(ctx, &s.kept, u, v); err != nil {
		return summary.Answer{}, err
	} else if route != nil {
		return summary.Answer{}, solve.OutOfRange(string(summary.WeightedDistance))
	}
	if s.Damaged() && s.hops.Nearest(&s.kept, u, s.looseEnds, path.Far) < path.Far && s.hops.Nearest(&s.kept, v, s.looseEnds, path.Far) < path.Far {
		return summary.Unknown(s.least(u, v, math.MaxFloat64), nil, noPathLeft), nil
	}
	return summary.Exactly(nil), nil
}

// least bounds from below the distance between u and v, which the kept edges put at length.
func (s *weighted) least(u, v uint32, length float64) float64 {
	if length <= s.leastMissing {
		return length // a path with a missing edge is no lighter
	}
	walk := length
	if s.Damaged() {
		out := s.search.Nearest(&s.kept, u, s.looseEnds, length)
		walk = min(walk, out+s.leastMissing+s.search.Nearest(&s.kept, v, s.looseEnds, length))
	}
	if s.worst > 1 {
		walk = walk / s.worst * (1 - rounding)
	}
	return max(walk, s.leastMissing)
}
