package solve

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// whyNoCut says why the minimum cut is 0 whatever the weights, or is empty.
func (g *Graph) whyNoCut() string {
	if g.n < 2 {
		return "the graph has fewer than two vertices"
	}
	if count := g.components().count(); count > 1 {
		return "the graph is disconnected: it has " + value.Counted(count, "component")
	}
	return ""
}

// edgeConnectivity returns the fewest edges in a cut, and leaves that cut in the cache.
func (g *Graph) edgeConnectivity(ctx context.Context) (int, error) {
	if g.whyNoCut() != "" {
		return 0, nil
	}
	if g.cut == nil {
		cut, err := cut.Minimum(ctx, g.rows())
		if err != nil {
			return 0, err
		}
		g.cut = &cut
	}
	return int(g.cut.Weight), nil
}

func (g *Graph) minCut(ctx context.Context, q summary.Question) (summary.Answer, error) {
	size, err := g.edgeConnectivity(ctx)
	a := whole(size)
	if q.Topic == summary.MinCutTable {
		a = summary.EdgeTable(nil, summary.Exact)
		if size > 0 {
			a.Table.Edges = g.weighed(cut.Crossing(g.rows(), g.cut.Side))
		}
	}
	return noted(a, g.whyNoCut()), err
}

func (g *Graph) kConnected(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if why := g.whyNoCut(); why != "" || q.K <= 1 {
		return noted(summary.Exactly(why == ""), why), nil
	}
	rows := g.rows()
	for v := range uint32(g.n) {
		if rows.Degree(v) < q.K {
			return summary.Exactly(false), nil
		}
	}
	size, err := g.edgeConnectivity(ctx)
	return summary.Exactly(size >= q.K), err
}

func (g *Graph) weightedMinCut(ctx context.Context, q summary.Question) (summary.Answer, error) {
	a, _, err := g.unsignedRows(graph.Total, summary.WeightedMinCut)
	if err != nil {
		return summary.Answer{}, err
	}
	var crossing []graph.Edge
	why := g.whyNoCut()
	if why == "" {
		if g.lightCut == nil {
			lightest, err := cut.Minimum(ctx, a)
			if err != nil {
				return summary.Answer{}, err
			}
			g.lightCut = &lightest
		}
		crossing = cut.Crossing(a, g.lightCut.Side)
	}
	if q.Topic == summary.WeightedMinCutTable {
		return noted(summary.EdgeTable(crossing, summary.Exact), why), nil
	}
	return noted(summary.Exactly(graph.TotalWeight(crossing)), why), nil
}

func (g *Graph) cutWeight(_ context.Context, q summary.Question) (summary.Answer, error) {
	inside := make(map[uint32]bool, len(q.Vertices))
	for _, v := range q.Vertices {
		inside[v] = true
	}
	var leaving []graph.Edge
	for _, u := range q.Vertices {
		leaving = append(leaving, slices.DeleteFunc(g.edgesAt([]uint32{u}), func(e graph.Edge) bool { return inside[e.V] })...)
	}
	return summary.Exactly(graph.TotalWeight(leaving)), nil
}
