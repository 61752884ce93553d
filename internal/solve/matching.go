package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) maxMatching(ctx context.Context) (graph.Matching, error) {
	if g.matching == nil {
		m, err := g.simple().MaxMatching(ctx, nil)
		if err != nil {
			return graph.Matching{}, err
		}
		g.matching = &m
	}
	return *g.matching, nil
}

func (g *Graph) matchingSize(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	m, err := g.maxMatching(ctx)
	return whole(m.Size), err
}

func (g *Graph) matchingTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	m, err := g.maxMatching(ctx)
	return noted(summary.EdgeTable(g.simple().Matched(m.Mate), summary.Exact), "a maximum matching"), err
}
