package solve

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) maxMatching(ctx context.Context) (match.Matching, error) {
	if g.matching == nil {
		m, err := match.Maximum(ctx, g.rows(), nil)
		if err != nil {
			return match.Matching{}, err
		}
		g.matching = &m
	}
	return *g.matching, nil
}

func (g *Graph) matchingSize(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	m, err := g.maxMatching(ctx)
	return whole(m.Size), err
}

// heaviestMatching returns the edges of a maximum-weight matching.
func (g *Graph) heaviestMatching(ctx context.Context) ([]graph.Edge, error) {
	if g.unitWeights(graph.Heaviest) {
		m, err := g.maxMatching(ctx)
		edges := make([]graph.Edge, 0, m.Size)
		for u, v := range m.Mate {
			if v != graph.None && uint32(u) < v {
				edges = append(edges, graph.Edge{U: uint32(u), V: v, Weight: 1})
			}
		}
		return edges, err
	}
	a := g.weighted(graph.Heaviest)
	if a.Weights == nil || a.Weights[0] > 0 && slices.Min(a.Weights) == slices.Max(a.Weights) {
		m, err := g.maxMatching(ctx)
		return match.Edges(a, m.Mate), err
	}
	if g.heavyMates == nil {
		mates, err := match.Heaviest(ctx, a)
		if err != nil {
			return nil, err
		}
		g.heavyMates = mates
	}
	return match.Edges(a, g.heavyMates), nil
}

func (g *Graph) matchingWeight(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	edges, err := g.heaviestMatching(ctx)
	return summary.Exactly(graph.TotalWeight(edges)), err
}

func (g *Graph) matchingTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	edges, err := g.heaviestMatching(ctx)
	note := "a maximum matching"
	if !g.unitWeights(graph.Heaviest) && g.weighted(graph.Heaviest).Weights != nil {
		note = "a maximum-weight matching, since the edges have weights"
	}
	return noted(summary.EdgeTable(edges, summary.Exact), note), err
}
