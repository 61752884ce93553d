package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/summary"
)

// Above returns the graph on the same vertices of the edges that pass a threshold, each with
// all its copies. It copies no edge until a question needs to, and the last one is cached.
func (g *Graph) Above(threshold summary.Threshold) *Graph {
	if !threshold.Set {
		return g
	}
	if g.catchUp(); g.above != nil && g.threshold == threshold {
		return g.above
	}
	above := &Graph{Threads: g.Threads, Distinct: g.Distinct, vertices: g.vertices}
	above.source = func(rule graph.Combine) graph.Stream {
		if rule == graph.Unweighted || rule == graph.Heaviest {
			return filtered(g.source(graph.Heaviest), func(e graph.Edge) bool { return e.Weight >= threshold.Weight })
		}
		passing := above.simple()
		return filtered(g.source(rule), func(e graph.Edge) bool {
			_, passes := passing.Arc(e.U, e.V)
			return passes
		})
	}
	g.above, g.threshold = above, threshold
	return above
}

func filtered(edges graph.Stream, keep func(graph.Edge) bool) graph.Stream {
	return func(yield func([]graph.Edge) bool) {
		kept := make([]graph.Edge, 0, 1024)
		for block := range edges {
			for _, e := range block {
				if !keep(e) {
					continue
				}
				if kept = append(kept, e); len(kept) == cap(kept) {
					if !yield(kept) {
						return
					}
					kept = kept[:0]
				}
			}
		}
		yield(kept)
	}
}

func (g *Graph) linked(ctx context.Context) (_ *connect.Linkage, err error) {
	if g.linkage == nil {
		g.linkage, err = connect.NewLinkage(ctx, g.n, g.source(graph.Heaviest))
	}
	return g.linkage, err
}

func (g *Graph) linkStrength(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if q.Vertices[0] == q.Vertices[1] {
		return noted(summary.Exactly(nil), "a vertex reaches itself at any threshold"), nil
	}
	linkage, err := g.linked(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	if weight, found := linkage.Strength(q.Vertices[0], q.Vertices[1]); found {
		return summary.Exactly(weight), nil
	}
	return unreachable(), nil
}

func (g *Graph) thresholdsTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	linkage, err := g.linked(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	n := len(linkage.Levels)
	weights, components, largest := make([]float64, n), make([]int64, n), make([]int64, n)
	for i, level := range linkage.Levels {
		weights[i], components[i], largest[i] = level.Weight, int64(level.Components), int64(level.Largest)
	}
	a := summary.ColumnTable(summary.Column{Floats: weights}, summary.Column{Ints: components}, summary.Column{Ints: largest})
	a.Table.Ordered = true
	return a, nil
}
