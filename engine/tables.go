package engine

import (
	"cmp"
	"iter"
	"math"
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
	case table.Columns != nil:
		return columnRows(table, dict)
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
			if row[0], row[1], row[2] = cells[e.U], cells[e.V], floatCell(e.Weight); !yield(row) {
				return
			}
		}
	}
}

func columnRows(table *summary.Table, dict *names.Dict) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		order := make([]int, table.Columns[0].Len())
		for i := range order {
			order[i] = i
		}
		if first := table.Columns[0].Vertices; !table.Ordered {
			slices.SortFunc(order, func(a, b int) int { return dict.Compare(first[a], first[b]) })
		}
		row := make([]any, len(table.Columns))
		for _, i := range order {
			for at, c := range table.Columns {
				switch {
				case c.Vertices != nil:
					row[at] = Vertex(dict.Name(c.Vertices[i]))
				case c.Ints != nil:
					row[at] = c.Ints[i]
				default:
					row[at] = floatCell(c.Floats[i])
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

func floatCell(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}
