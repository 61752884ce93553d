package solve

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/summary"
)

// AnswerSkeleton answers for a graph of which this one is a k-skeleton: a subgraph
// that has, of each cut, all the edges or at least k. Where k is too small to tell,
// the answer is unsettled.
func (g *Graph) AnswerSkeleton(ctx context.Context, q summary.Question, k int) (summary.Answer, error) {
	return g.ask(ctx, q, func(ctx context.Context, q summary.Question) (summary.Answer, error) {
		switch q.Topic {
		case summary.KConnected, summary.MinCut, summary.MinCutTable:
			return g.skeletonCut(ctx, q, k)
		case summary.BridgesTable:
			if k < 2 && g.edgeCount() > 0 {
				return summary.Unknown(nil, nil, "finding bridges needs k of 2 or more"), nil
			}
		case summary.ForestTable:
		default:
			if !slices.Contains(summary.ComponentTopics, q.Topic) {
				return g.bounds(ctx, q)
			}
		}
		return g.exact(ctx, q)
	})
}

func (g *Graph) skeletonCut(ctx context.Context, q summary.Question, k int) (summary.Answer, error) {
	if q.Topic == summary.KConnected && (q.K <= k || q.K >= g.n) {
		return g.exact(ctx, q)
	}
	size, err := g.edgeConnectivity(ctx)
	switch {
	case err != nil:
		return summary.Answer{}, err
	case size < k || size == g.n-1 || q.Topic == summary.KConnected && size >= q.K:
		return g.exact(ctx, q)
	}
	a := summary.Unknown(nil, nil, "the minimum cut is at least %d, and k=%d settles only smaller ones", size, k)
	switch q.Topic {
	case summary.KConnected:
		a.Lower, a.Upper = false, true
	case summary.MinCut:
		a.Lower, a.Upper = int64(size), int64(g.n-1)
	}
	return a, nil
}

// AnswerSubgraph answers for a graph that has the same vertices, these edges and
// perhaps more. The answer is exact where more edges could not change it. Otherwise it
// is unsettled, with the bounds that hold, and a path is
// still given. Bounds on weights take the other edges' weights not to be negative.
func (g *Graph) AnswerSubgraph(ctx context.Context, q summary.Question) (summary.Answer, error) {
	return g.ask(ctx, q, g.bounds)
}

// monotone are the topics of which some of the edges give a bound.
var monotone = append([]summary.Topic{
	summary.KConnected, summary.Bipartite, summary.MinCut, summary.Edges, summary.Triangles, summary.WeightedMinCut,
	summary.CutWeight, summary.Distance, summary.Path, summary.ForestTable, summary.BridgesTable,
}, summary.ComponentTopics...)

func (g *Graph) bounds(ctx context.Context, q summary.Question) (summary.Answer, error) {
	open := summary.Unknown(nil, nil, "only some of the edges are known")
	if g.n > 1 && !slices.Contains(monotone, q.Topic) {
		return open, nil
	}
	a, err := g.exact(ctx, q)
	if err != nil || g.n < 2 {
		return a, err
	}
	n, spanning := int64(g.n), g.components().count() == 1
	switch q.Topic {
	case summary.Components:
		open.Lower, open.Upper = int64(1), a.Value
	case summary.LargestComponent, summary.ComponentSize:
		open.Lower, open.Upper = a.Value, n
	case summary.Connected:
		open.Lower, open.Upper = a.Value, true
	case summary.KConnected:
		open.Lower, open.Upper = a.Value, q.K < g.n
	case summary.Bipartite:
		open.Lower, open.Upper = g.n == 2, a.Value
	case summary.MinCut:
		open.Lower, open.Upper = a.Value, n-1
	case summary.Edges:
		open.Lower, open.Upper = a.Value, n*(n-1)/2
	case summary.Triangles, summary.WeightedMinCut, summary.CutWeight:
		open.Lower = a.Lower
	case summary.Distance, summary.Path:
		open.Value, open.Lower, open.Upper = a.Value, int64(1), a.Upper
		if q.Vertices[0] == q.Vertices[1] {
			return a, nil
		}
	case summary.Component:
		if g.components().holdsFirstName(q.Vertices[0]) {
			return a, nil
		}
	case summary.ComponentsTable, summary.VerticesTable, summary.ForestTable:
		if spanning {
			return a, nil
		}
	case summary.BridgesTable:
		if spanning && len(a.Table.Edges) == 0 {
			return a, nil
		}
	}
	if open.Lower != nil && open.Lower == open.Upper {
		return noted(a, ""), nil
	}
	return open, nil
}

// holdsFirstName reports whether v's component has the name that sorts first of all.
func (p *partition) holdsFirstName(v uint32) bool {
	label := p.labelled()[v]
	return !slices.ContainsFunc(p.labelled(), func(other uint32) bool { return p.before(other, label) })
}
