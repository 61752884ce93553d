package match

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// WithCliques returns a graph that matches as a would if the open vertices of each group were all
// adjacent, and pairs, a matching of a, grown to start from. Its maximum is larger by len(open).
//
// A chain of triangles stands in for a clique: each open vertex gets two new neighbours, and these
// form a path, which can match any even set of the open vertices. The new vertices follow those
// of a, two for each of owners.
func WithCliques(a *graph.Adjacency, pairs []graph.Edge, open []uint32, group func(v uint32) uint32) (_ *graph.Adjacency, start []graph.Edge, owners []uint32) {
	// A known edge between two open vertices adds nothing, but it shortens the searches.
	edges, start := a.Edges(), slices.Clone(pairs)
	last, next := map[uint32]uint32{}, uint32(a.Len())
	isMatched := make([]bool, a.Len())
	for _, e := range pairs {
		isMatched[e.U], isMatched[e.V] = true, true
	}
	// With the unmatched ones side by side, most are paired off at once.
	for _, wanted := range []bool{false, true} {
		for _, v := range open {
			if isMatched[v] != wanted {
				continue
			}
			rung := graph.Edge{U: next, V: next + 1}
			edges, start = append(edges, rung, graph.Edge{U: v, V: next}, graph.Edge{U: v, V: next + 1}), append(start, rung)
			if end, begun := last[group(v)]; begun {
				edges = append(edges, graph.Edge{U: end, V: next})
			}
			last[group(v)], next, owners = next+1, next+2, append(owners, v)
		}
	}
	return graph.NewAdjacency(int(next), graph.Listed(edges), graph.Unweighted), start, owners
}
