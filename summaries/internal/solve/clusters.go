package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) clustersTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	c, err := connect.NewClusters(ctx, g.n, g.distinct(graph.Heaviest))
	if err != nil {
		return summary.Answer{}, err
	}
	labels := append([]uint32(nil), c.Oldest...)
	for v, at := range c.Of {
		if g.before(uint32(v), labels[at]) {
			labels[at] = uint32(v)
		}
	}
	density := make([]float64, len(labels))
	for i, size := range c.Sizes {
		// A lone vertex has no pairs, and 0/0 is NULL.
		density[i] = float64(c.Edges[i]) / float64(size*(size-1)/2)
	}
	return summary.ColumnTable(
		summary.Column{Vertices: labels}, summary.Column{Vertices: c.Oldest}, summary.Column{Ints: c.Sizes}, summary.Column{Ints: c.Edges},
		summary.Column{Floats: density}, summary.Column{Ints: c.MaxDegrees}, summary.Column{Ints: c.Bridges}, summary.Column{Floats: c.MinWeights},
	), nil
}

// distinct streams each edge once.
func (g *Graph) distinct(rule graph.Combine) graph.Stream {
	if g.Distinct {
		return g.source(rule)
	}
	return graph.Listed(g.weighted(rule).Edges())
}
