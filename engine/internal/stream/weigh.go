package stream

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

// weigh gives true weights to the edges of a table that a summary chose without regard to them.
// They are 1 in a stream that has seen no other, else what the reserve says, else NULL.
func (s *Stream) weigh(ctx context.Context, topic summary.Topic, reply *Reply) error {
	if reply.Table == nil || topic != summary.ForestTable && topic != summary.BridgesTable && topic != summary.MinCutTable {
		return nil
	}
	switch edges := reply.Table.Edges; {
	case !s.weighted:
		if slices.ContainsFunc(edges, func(e graph.Edge) bool { return e.Weight != 1 }) {
			reply.Table = reply.Table.Weighing(1)
		}
	case reply.From.Offers[topic].Weighted:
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
