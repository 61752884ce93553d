package engine

import (
	"cmp"
	"iter"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// tableRows yields a summary's table in the order of its vertices' names, reusing one row.
func tableRows(table *summary.Table, topic summary.Topic, dict *names.Dict) iter.Seq[[]any] {
	switch {
	case table.Rows != nil:
		return slices.Values(table.Rows)
	case table.Edges != nil:
		return edgeRows(table.Edges, dict)
	}
	return func(yield func([]any) bool) {
		order := make([]uint32, len(table.Vertices))
		for i := range order {
			order[i] = uint32(i)
		}
		slices.SortFunc(order, func(a, b uint32) int { return dict.Compare(table.Vertices[a], table.Vertices[b]) })
		row := make([]any, 2)
		for _, i := range order {
			if row[0] = Vertex(dict.Name(table.Vertices[i])); topic == summary.VerticesTable {
				row[1] = Vertex(dict.Name(table.Labels[i]))
			} else {
				row[1] = table.Counts[i]
			}
			if !yield(row) {
				return
			}
		}
	}
}

// edgeRows sorts the vertices by name once, so that sorting the edges compares only numbers.
func edgeRows(edges []graph.Edge, dict *names.Dict) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		rank := make([]uint32, dict.Len())
		var used []uint32
		for _, e := range edges {
			for _, v := range [2]uint32{e.U, e.V} {
				if rank[v] == 0 {
					rank[v], used = 1, append(used, v)
				}
			}
		}
		slices.SortFunc(used, dict.Compare)
		cells := make([]any, len(used))
		for i, v := range used {
			rank[v], cells[i] = uint32(i), Vertex(dict.Name(v))
		}
		ranked := make([]graph.Edge, len(edges))
		for i, e := range edges {
			ranked[i] = graph.Edge{U: min(rank[e.U], rank[e.V]), V: max(rank[e.U], rank[e.V]), Weight: e.Weight}
		}
		slices.SortFunc(ranked, func(a, b graph.Edge) int {
			return cmp.Compare(uint64(a.U)<<32|uint64(a.V), uint64(b.U)<<32|uint64(b.V))
		})
		row := make([]any, 3)
		for _, e := range ranked {
			if row[0], row[1], row[2] = cells[e.U], cells[e.V], e.Weight; !yield(row) {
				return
			}
		}
	}
}
