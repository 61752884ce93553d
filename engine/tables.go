package engine

import (
	"cmp"
	"iter"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// tableBatches yields a summary's table, reusing one batch. If ordered, the rows come in the order of
// their vertices' names. An edge always has the name that sorts first as its src.
func tableBatches(table *summary.Table, dict *names.Dict, threads int, ordered bool) iter.Seq[*batch.Batch] {
	return func(yield func(*batch.Batch) bool) {
		switch {
		case len(table.Rows) > 0:
			yield(batch.Of(table.Rows, len(table.Rows[0])))
		case table.Edges != nil:
			yieldEdges(table.Edges, dict, threads, ordered, yield)
		default:
			yieldColumns(columnsOf(table, dict), threads, ordered && !table.Ordered, yield)
		}
	}
}

// columnsOf returns a table as one batch, without a copy.
func columnsOf(table *summary.Table, dict *names.Dict) *batch.Batch {
	columns := table.Columns
	if columns == nil {
		columns = []summary.Column{{Vertices: table.Vertices}, {Vertices: table.Labels, Ints: table.Counts}}
	}
	whole := &batch.Batch{}
	for _, c := range columns {
		column := batch.Column{Kind: batch.Vertices, IDs: c.Vertices, Names: dict}
		if c.Ints != nil {
			column = batch.Column{Kind: batch.Ints, Ints: c.Ints}
		} else if c.Floats != nil {
			column = batch.Column{Kind: batch.Floats, Floats: c.Floats}
		}
		whole.Len, whole.Columns = c.Len(), append(whole.Columns, column)
	}
	return whole
}

// yieldColumns takes a first column without ids to hold every vertex.
func yieldColumns(whole *batch.Batch, threads int, sorted bool, yield func(*batch.Batch) bool) {
	if whole.Len == 0 {
		return
	}
	first := &whole.Columns[0]
	var order []uint32
	if sorted {
		order = first.Names.Sorted(first.IDs, threads)
	}
	page, rows := &batch.Batch{Columns: make([]batch.Column, len(whole.Columns))}, make([]int32, min(batch.Size, whole.Len))
	for from := 0; from < whole.Len; from += batch.Size {
		page.Len = min(batch.Size, whole.Len-from)
		rows = rows[:page.Len]
		for i := range rows {
			if rows[i] = int32(from + i); sorted {
				rows[i] = int32(order[from+i])
			}
		}
		for i := range whole.Columns {
			c, to := &whole.Columns[i], &page.Columns[i]
			if c.Len() > 0 {
				to.Gather(c, rows)
				continue
			}
			to.Kind, to.Names, to.IDs = batch.Vertices, c.Names, to.IDs[:0]
			for _, row := range rows {
				to.IDs = append(to.IDs, uint32(row))
			}
		}
		if !yield(page) {
			return
		}
	}
}

func yieldEdges(edges []graph.Edge, dict *names.Dict, threads int, sorted bool, yield func(*batch.Batch) bool) {
	var order []int
	if sorted {
		order = edgeOrder(edges, dict, threads)
	}
	page := &batch.Batch{Columns: []batch.Column{{Kind: batch.Vertices, Names: dict}, {Kind: batch.Vertices, Names: dict}, {Kind: batch.Floats}}}
	src, dst, weight := &page.Columns[0], &page.Columns[1], &page.Columns[2]
	var ends []names.Packed
	for from := 0; from < len(edges); from += batch.Size {
		page.Len = min(batch.Size, len(edges)-from)
		src.IDs, dst.IDs, weight.Floats = src.IDs[:0], dst.IDs[:0], weight.Floats[:0]
		for i := from; i < from+page.Len; i++ {
			e := &edges[i]
			if sorted {
				e = &edges[order[i]]
			}
			src.IDs, dst.IDs, weight.Floats = append(src.IDs, e.U), append(dst.IDs, e.V), append(weight.Floats, e.Weight)
		}
		ends = dict.Gather(dict.Gather(ends[:0], src.IDs), dst.IDs)
		for i := range page.Len {
			if ends[i].Compare(ends[page.Len+i]) > 0 {
				src.IDs[i], dst.IDs[i] = dst.IDs[i], src.IDs[i]
			}
		}
		if !yield(page) {
			return
		}
	}
}

// edgeOrder returns the places of edges in order of their first name, and then of their second.
// It ranks the vertices once, deals the edges out by their first rank, and sorts each vertex's share.
func edgeOrder(edges []graph.Edge, dict *names.Dict, threads int) []int {
	ranksOf, ranks := rankEnds(edges, dict, threads)
	next := make([]int, ranks+1)
	for i := range edges {
		u, v := ranksOf(i)
		next[min(u, v)+1]++
	}
	for rank := range ranks {
		next[rank+1] += next[rank]
	}
	order := memory.Table[int](len(edges), len(edges))
	for i := range edges {
		u, v := ranksOf(i)
		at := &next[min(u, v)]
		order[*at] = i
		*at++
	}
	const piece = 1024
	type entry struct {
		rank  uint32
		place int
	}
	parallel.For(threads, (ranks+piece-1)/piece, func(_, number int) {
		var entries []entry
		for rank := number * piece; rank < min(number*piece+piece, ranks); rank++ {
			share := order[:next[rank]]
			if rank > 0 {
				share = share[next[rank-1]:]
			}
			if len(share) < 2 {
				continue
			}
			entries = entries[:0]
			for _, place := range share {
				u, v := ranksOf(place)
				entries = append(entries, entry{max(u, v), place})
			}
			slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.rank, b.rank) })
			for i, e := range entries {
				share[i] = e.place
			}
		}
	})
	return order
}

// rankEnds numbers the ends of edges in order of name, and returns how many numbers it used.
func rankEnds(edges []graph.Edge, dict *names.Dict, threads int) (ranksOf func(edge int) (u, v uint32), ranks int) {
	if dict.Len() <= 2*len(edges) {
		rank := memory.Table[uint32](dict.Len(), dict.Len())
		for i, v := range dict.Sorted(nil, threads) {
			rank[v] = uint32(i)
		}
		return func(i int) (u, v uint32) { return rank[edges[i].U], rank[edges[i].V] }, len(rank)
	}
	ends := make([]uint32, 0, 2*len(edges))
	for _, e := range edges {
		ends = append(ends, e.U, e.V)
	}
	last := graph.None
	for _, place := range dict.Sorted(ends, threads) {
		if ends[place] != last {
			last, ranks = ends[place], ranks+1
		}
		ends[place] = uint32(ranks - 1)
	}
	return func(i int) (u, v uint32) { return ends[2*i], ends[2*i+1] }, ranks
}
