package solve

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// AnswerColumn is [summary.Columnar], for a graph on all the stream's vertices.
func (g *Graph) AnswerColumn(ctx context.Context, q summary.Question) (summary.Column, error) {
	g = g.Above(q.Threshold)
	switch g.catchUp(); q.Topic {
	case summary.Degree:
		return ints(q.Vertices, g.rows().Degree), nil
	case summary.Core:
		cores, err := g.Cores(ctx)
		if err != nil {
			return summary.Column{}, err
		}
		return ints(q.Vertices, func(v uint32) int { return int(cores.Of[v]) }), nil
	case summary.Component, summary.Oldest, summary.ComponentSize:
		return g.components().column(q), nil
	}
	return summary.Column{}, nil
}

// PartitionColumn is [summary.Columnar] from the components.
func PartitionColumn(dict *names.Dict, sets Sets, q summary.Question) summary.Column {
	p := partitionOf(dict, sets, 1)
	return p.column(q)
}

func (p *partition) column(q summary.Question) (c summary.Column) {
	sets, by := p.sets, graph.ByAge
	switch q.Topic {
	case summary.ComponentSize:
		return ints(q.Vertices, sets.Size)
	case summary.Component:
		sets, by = p.named(), graph.ByName
		fallthrough
	case summary.Oldest:
		c.Vertices = make([]uint32, len(q.Vertices))
		for i, v := range q.Vertices {
			c.Vertices[i] = sets.Leader(by, v)
		}
	}
	return c
}

func ints(vertices []uint32, of func(v uint32) int) summary.Column {
	values := make([]int64, len(vertices))
	for i, v := range vertices {
		values[i] = int64(of(v))
	}
	return summary.Column{Ints: values}
}
