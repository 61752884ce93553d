package solve

import (
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

// largest is the table of components, for a reader that needs only the k largest, or all of them if k is 0.
// Labelling just those spares comparing the names of all the others.
func (p *partition) largest(k int) *summary.Table {
	var members []uint32
	sets, plain := p.sets.(*graph.UnionFind)
	if plain && k > 0 && sets.Len() == p.n {
		members = sets.InLargest(k, p.n/8)
	}
	if members == nil {
		return p.sizes()
	}
	table, order, places := &summary.Table{}, p.nameOrder(1), map[uint32]int{}
	for _, v := range members {
		root := sets.Find(v)
		if at, seen := places[root]; !seen {
			places[root] = len(table.Vertices)
			table.Vertices, table.Counts = append(table.Vertices, v), append(table.Counts, int64(sets.Size(root)))
		} else if order.Compare(v, table.Vertices[at]) < 0 {
			table.Vertices[at] = v
		}
	}
	return table
}
