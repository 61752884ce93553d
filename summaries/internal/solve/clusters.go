package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) clustersTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	c, err := connect.NewClusters(ctx, g.n, g.distinct(graph.Heaviest), g.nameOrder(g.Threads), g.Threads)
	if err != nil {
		return summary.Answer{}, err
	}
	density := make([]float64, len(c.Sizes))
	for i, size := range c.Sizes {
		// A lone vertex has no pairs, and 0/0 is NULL.
		density[i] = float64(c.Edges[i]) / float64(size*(size-1)/2)
	}
	return summary.ColumnTable(
		summary.Column{Vertices: c.Labels}, summary.Column{Vertices: c.Oldest}, summary.Column{Ints: c.Sizes}, summary.Column{Ints: c.Edges},
		summary.Column{Floats: density}, summary.Column{Ints: c.MaxDegrees}, summary.Column{Ints: c.Bridges}, summary.Column{Floats: c.MinWeights},
	), nil
}

func (g *Graph) bridgesTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	bridges, err := connect.Bridges(ctx, g.n, g.distinct(graph.Heaviest))
	return summary.EdgeTable(bridges, summary.Exact), err
}

// distinct streams each edge once.
func (g *Graph) distinct(rule graph.Combine) graph.Stream {
	if g.Distinct {
		return g.source(rule)
	}
	return graph.Listed(g.weighted(rule).Edges())
}
