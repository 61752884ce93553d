package solve

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

// These questions cost what they read of the graph, however large the rest is.

func (g *Graph) degree(_ context.Context, q summary.Question) (summary.Answer, error) {
	return whole(g.rows().Degree(q.Vertices[0])), nil
}

func (g *Graph) overlap(_ context.Context, q summary.Question) (summary.Answer, error) {
	a, b := g.rows().Row(q.Vertices[0], &g.buffers[0]), g.rows().Row(q.Vertices[1], &g.buffers[1])
	shared := countShared(a, b)
	if q.Topic == summary.Jaccard {
		return summary.Exactly(float64(shared) / float64(max(len(a)+len(b)-shared, 1))), nil
	}
	return whole(shared), nil
}

// countShared counts the items of both sorted lists.
func countShared(short, long []uint32) (shared int) {
	if len(short) > len(long) {
		short, long = long, short
	}
	lopsided := len(long) > 16*len(short)
	for _, v := range short {
		at := 0
		if lopsided {
			at, _ = slices.BinarySearch(long, v)
		}
		for at < len(long) && long[at] < v {
			at++
		}
		if long = long[at:]; len(long) > 0 && long[0] == v {
			shared++
		}
	}
	return shared
}

func (g *Graph) neighboursTable(ctx context.Context, q summary.Question) (summary.Answer, error) {
	vertices, hops, err := g.search.Near(ctx, g.rows(), q.Vertices[0], max(q.K, 1))
	if err != nil {
		return summary.Answer{}, err
	}
	return summary.ColumnTable(summary.Column{Vertices: vertices[1:]}, summary.Column{Ints: hops[1:]}), nil
}

func (g *Graph) pathTable(ctx context.Context, q summary.Question) (summary.Answer, error) {
	route, err := g.search.Path(ctx, g.rows(), q.Vertices[0], q.Vertices[1])
	if route == nil {
		return noted(summary.ColumnTable(), unreachable().Note), err
	}
	src, dst := route[:len(route)-1], route[1:]
	steps, weights := make([]int64, len(src)), make([]float64, len(src))
	for i := range src {
		steps[i], weights[i] = int64(i+1), g.heaviest(src[i], dst[i])
	}
	a := summary.ColumnTable(summary.Column{Ints: steps}, summary.Column{Vertices: src}, summary.Column{Vertices: dst}, summary.Column{Floats: weights})
	a.Table.Ordered = true
	return a, nil
}

// heaviest returns the weight of an edge's heaviest copy, or NaN if it has none.
func (g *Graph) heaviest(u, v uint32) float64 {
	if g.packed != nil {
		if copies := g.packed.Copies(u, v); copies.Count > 0 {
			return copies.Combined(graph.Heaviest)
		}
		return math.NaN()
	}
	rows := g.weightedRows(graph.Heaviest)
	if rows.Degree(u) > rows.Degree(v) {
		u, v = v, u
	}
	to, weights := rows.WeightedRow(u, &g.buffers[0])
	switch at, found := slices.BinarySearch(to, v); {
	case !found:
		return math.NaN()
	case weights == nil:
		return 1
	default:
		return weights[at]
	}
}

// weighed gives each edge the weight of its heaviest copy, in place.
func (g *Graph) weighed(edges []graph.Edge) []graph.Edge {
	for i, e := range edges {
		edges[i].Weight = g.heaviest(e.U, e.V)
	}
	return edges
}

func (g *Graph) pairWeights(_ context.Context, q summary.Question) (summary.Answer, error) {
	edges := make([]graph.Edge, len(q.Vertices)/2)
	for i := range edges {
		edges[i].U, edges[i].V = q.Vertices[2*i], q.Vertices[2*i+1]
	}
	return summary.EdgeTable(g.weighed(edges), summary.Exact), nil
}

// around answers a table for the vertices that the question hints at, if it is one that has such rows.
func (g *Graph) around(ctx context.Context, q summary.Question) (a summary.Answer, answered bool, err error) {
	wanted := slices.Compact(slices.Sorted(slices.Values(q.Around)))
	switch q.Topic {
	case summary.EdgesTable:
		a, err = listing(func(*Graph) []graph.Edge { return g.edgesAt(wanted) })(g, ctx, q)
	case summary.VerticesTable, summary.ComponentsTable:
		a.Table, err = g.componentsOf(ctx, wanted, q.Topic)
	}
	return a, a.Table != nil || err != nil, err
}

// edgesAt lists each edge at the vertices, which are in order, once.
func (g *Graph) edgesAt(vertices []uint32) (edges []graph.Edge) {
	for _, u := range vertices {
		to, weights := g.weightedRows(graph.Total).WeightedRow(u, &g.buffers[0])
		for i, v := range to {
			if _, listed := slices.BinarySearch(vertices, v); listed && v < u {
				continue
			}
			e := graph.Edge{U: u, V: v, Weight: 1}
			if weights != nil {
				e.Weight = weights[i]
			}
			edges = append(edges, e)
		}
	}
	return edges
}

// componentsOf returns the rows of the components that hold the vertices, which are in order.
func (g *Graph) componentsOf(ctx context.Context, vertices []uint32, topic summary.Topic) (*summary.Table, error) {
	table, done := &summary.Table{}, make([]bool, len(vertices))
	for i, v := range vertices {
		if done[i] {
			continue
		}
		members, _, err := g.search.Near(ctx, g.rows(), v, math.MaxInt)
		if err != nil {
			return nil, err
		}
		label := v
		for _, member := range members {
			if at, found := slices.BinarySearch(vertices, member); found {
				done[at] = true
			}
			if g.before(member, label) {
				label = member
			}
		}
		if topic == summary.ComponentsTable {
			table.Vertices, table.Counts = append(table.Vertices, label), append(table.Counts, int64(len(members)))
		} else {
			table.Vertices, table.Labels = append(table.Vertices, members...), append(table.Labels, slices.Repeat([]uint32{label}, len(members))...)
		}
	}
	return table, nil
}
