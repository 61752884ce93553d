package stream

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// weigh gives true weights to the edges of a table that a summary chose without regard to them.
// They are 1 in a stream that has seen no other, else what the reserve says, else NULL.
func (s *Stream) weigh(ctx context.Context, topic summary.Topic, reply *Reply) error {
	if reply.Table == nil || topic != summary.ForestTable && topic != summary.BridgesTable && topic != summary.MinCutTable {
		return nil
	}
	edges := reply.Table.Edges
	switch unknown := func(e graph.Edge) bool { return math.IsNaN(e.Weight) }; {
	case reply.From.Offers[topic].Weighted && (s.weighted || !slices.ContainsFunc(edges, unknown)):
	case !s.weighted:
		reply.Table = reply.Table.Weighing(1)
	case s.exact == nil:
		reply.Table = reply.Table.Weighing(math.NaN())
	default:
		q := summary.Question{Topic: summary.PairWeights, Vertices: make([]uint32, 0, 2*len(edges))}
		for _, e := range edges {
			q.Vertices = append(q.Vertices, e.U, e.V)
		}
		weighed, err := s.exact.Answer(ctx, q)
		reply.Table = weighed.Table
		return err
	}
	return nil
}

// hasWeights reports whether some insertion weighs other than 1.
func hasWeights(b *update.Batch) bool {
	for i, weight := range b.Weights {
		if weight != 1 && b.Op(i) == update.Insert {
			return true
		}
	}
	return false
}

// decodeWeighted reads whether the stream has seen weights. Format 1 did not say, so there only a reserve can.
func (s *Stream) decodeWeighted(r *codec.Reader) {
	if r.Format > 1 {
		s.weighted = r.Bool()
	} else if s.exact != nil && r.Err() == nil {
		for b := range s.Reserve().Replay(false) {
			s.weighted = s.weighted || hasWeights(b)
		}
	}
}
