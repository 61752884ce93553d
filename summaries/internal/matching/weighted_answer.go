package matching

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

const (
	// rounding is a relative margin for the error in a sum of weights.
	rounding = 1e-12
	// lastBits is the relative gap within which two sums are the same number.
	lastBits = 0x1p-51
	// solveLimit is the largest stack of which a query finds the very best matching.
	solveLimit = 200_000
)

func (s *weighted) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if s.result == nil {
		s.grow()
		if err := s.solve(ctx); err != nil {
			return summary.Answer{}, err
		}
	}
	return s.result.answer(q.Topic), nil
}

func (s *weighted) solve(ctx context.Context) error {
	var pairs []graph.Edge
	isBest := s.edges.Len() <= solveLimit
	if isBest {
		known := graph.NewAdjacency(len(s.vertices), graph.Listed(edgesOf(s.newestFirst())), graph.Heaviest)
		mates, err := match.Heaviest(ctx, known)
		if err != nil {
			return err
		}
		pairs = match.Edges(known, mates)
	} else {
		pairs = edgesOf(s.greedyMatching())
		isBest = len(pairs) == s.edges.Len()
	}
	weight, upper := graph.TotalWeight(pairs), s.cover()
	if math.IsInf(weight, 1) {
		return solve.OutOfRange(string(summary.WeightedMatching))
	}
	switch {
	case isBest && !s.dropped || upper-weight <= lastBits*weight:
		upper = weight
	case s.fractional:
		upper *= 1 + rounding
	default:
		upper = math.Floor(upper * (1 + rounding))
	}
	if s.result = newResult(pairs, weight, upper, s.ratio, s.damaged); math.IsInf(upper, 1) {
		s.result.total.Upper = nil
	}
	return nil
}

// cover returns the least of three sums over the vertices, each of amounts that
// cover every edge's weight from its two ends. No matching weighs more.
func (s *weighted) cover() float64 {
	var potentials, shares, halves graph.Sum
	touched := 0
	for _, at := range s.vertices {
		potentials.Add(s.covered(at))
		shares.Add(at.share)
		halves.Add(at.heaviest)
		if at.heaviest > 0 {
			touched++
		}
	}
	// Near zero the error of rounding is absolute, so no relative margin allows for it.
	underflow := 2 * math.SmallestNonzeroFloat64 * float64(touched)
	return min(potentials.Value(), shares.Value(), halves.Value()/2) + underflow
}

// greedyMatching returns the heavier of two: the stack's matching, and the rivals'.
// Each is filled up from the other edges.
func (s *weighted) greedyMatching() []placed {
	all := s.newestFirst()
	rivals := slices.DeleteFunc(slices.Clone(all), func(e placed) bool { return !e.rival })
	own, other := s.takeInOrder(all), s.takeInOrder(append(rivals, all...))
	if weightOf(other) > weightOf(own) {
		return other
	}
	return own
}

func (s *weighted) takeInOrder(list []placed) (taken []placed) {
	busy := make([]bool, len(s.vertices))
	for _, e := range list {
		if u, v := e.pair.Ends(); !busy[u] && !busy[v] {
			busy[u], busy[v] = true, true
			taken = append(taken, e)
		}
	}
	return taken
}

func edgesOf(list []placed) []graph.Edge {
	edges := make([]graph.Edge, len(list))
	for i, e := range list {
		edges[i] = e.pair.Edge(e.weight())
	}
	return edges
}

func weightOf(list []placed) (sum float64) {
	for _, e := range list {
		sum += e.weight()
	}
	return sum
}
