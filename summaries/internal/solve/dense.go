package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph/dense"
	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/summary"
)

const unproven = "the search stopped before it had a proof"

// Cores returns the core numbers, by the graph's own vertex numbers.
func (g *Graph) Cores(ctx context.Context) (_ *dense.Cores, err error) {
	if g.catchUp(); g.cores == nil {
		g.cores, err = dense.Peel(ctx, g.scanned())
	}
	return g.cores, err
}

func (g *Graph) core(ctx context.Context, q summary.Question) (summary.Answer, error) {
	cores, err := g.Cores(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	return whole(int(cores.Of[q.Vertices[0]])), nil
}

// Densest returns the densest subgraph that can be found, by the graph's own vertex numbers.
func (g *Graph) Densest(ctx context.Context) (dense.Subgraph, error) {
	if g.catchUp(); g.densest == nil {
		cores, err := g.Cores(ctx)
		if err != nil {
			return dense.Subgraph{}, err
		}
		rows := g.scanned()
		found, err := dense.Densest(ctx, rows, cores, dense.Effort(rows.EdgeCount()))
		if err != nil {
			return dense.Subgraph{}, err
		}
		g.densest = &found
	}
	return *g.densest, nil
}

func (g *Graph) density(ctx context.Context, q summary.Question) (summary.Answer, error) {
	found, err := g.Densest(ctx)
	a := summary.Between(found.Value(), found.Value(), found.Upper)
	if a.Guarantee != summary.Exact {
		a.Note = unproven
	}
	if q.Topic == summary.DensestTable {
		a.Value, a.Lower, a.Upper, a.Table = nil, nil, nil, summary.ColumnTable(summary.Column{Vertices: found.Members}).Table
	}
	return a, err
}

func (g *Graph) diameter(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	rows := g.scanned()
	lower, upper, err := path.Diameter(ctx, rows, path.DiameterEffort(rows.EdgeCount()))
	a := summary.Between(int64(lower), int64(lower), int64(upper))
	if lower < upper {
		a.Note = unproven
	}
	return a, err
}
