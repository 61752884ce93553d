package matching

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/summary"
)

func (s *greedy) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if s.result == nil {
		s.grow()
		known := graph.NewAdjacency(len(s.vertices), graph.Listed(s.edges()), graph.Unweighted)
		best, err := match.Maximum(ctx, known, nil)
		if err != nil {
			return summary.Answer{}, err
		}
		pairs := match.Edges(known, best.Mate)
		upper, err := s.upperBound(ctx, known, pairs)
		if err != nil {
			return summary.Answer{}, err
		}
		s.result = newResult(pairs, int64(len(pairs)), upper, 2, s.Damaged())
	}
	return s.result.answer(q.Topic), nil
}

// bounds holds a bound on the matching in each component, as several arguments lower it.
type bounds struct {
	component []uint32 // by vertex
	side      []int8
	found     []int32 // by component: the size of the matching in hand
	upper     []int32
}

// upperBound bounds the graph's maximum matching, given a maximum matching of the known edges.
//
// An edge that is not known joins two crowded vertices of one component. So the graph is
// part of the one that has all such edges, whose maximum matching can be computed.
func (s *greedy) upperBound(ctx context.Context, known *graph.Adjacency, pairs []graph.Edge) (int64, error) {
	b, crowds := s.countingBounds(pairs)
	for side := -1; side <= 1; side++ {
		// Only the components that are still in doubt, and that this argument fits.
		var crowded []uint32
		for _, v := range crowds {
			if c := b.component[v]; b.found[c] < b.upper[c] && int(b.side[v]) == side {
				crowded = append(crowded, v)
			}
		}
		argument := b.asCover
		if side < 0 {
			argument = b.asClique
		}
		if crowded != nil {
			if err := argument(ctx, known, pairs, crowded); err != nil {
				return 0, err
			}
		}
	}
	total := int64(0)
	for _, upper := range b.upper {
		total += int64(upper)
	}
	return total, nil
}

// countingBounds returns the bounds that need no search, and the crowded vertices.
func (s *greedy) countingBounds(pairs []graph.Edge) (b *bounds, crowded []uint32) {
	n := len(s.vertices)
	b = &bounds{component: make([]uint32, n), side: make([]int8, n)}
	type componentCounts struct {
		covering int32    // vertices that are not free
		crowded  [3]int32 // by side plus one
		inUse    [3]int32
	}
	var counts []componentCounts
	numbers := slices.Repeat([]uint32{graph.None}, 2*n)
	for v, at := range s.vertices {
		label, side := s.sides.Of(uint32(v))
		if numbers[label] == graph.None {
			numbers[label], counts = uint32(len(counts)), append(counts, componentCounts{})
		}
		b.component[v], b.side[v] = numbers[label], int8(side)
		t := &counts[numbers[label]]
		if at.status != free {
			t.covering++
		}
		if at.crowded || len(at.spares) > 0 {
			t.inUse[side+1]++
		}
		if at.crowded {
			t.crowded[side+1]++
			crowded = append(crowded, uint32(v))
		}
	}
	b.found, b.upper = make([]int32, len(counts)), make([]int32, len(counts))
	for _, e := range pairs {
		b.found[b.component[e.U]]++
	}
	for c, t := range counts {
		// Of each two terms, one is for a bipartite component and the other is then zero.
		unknown := t.crowded[0]/2 + min(t.crowded[1], t.crowded[2])
		b.upper[c] = max(b.found[c], min(t.covering, t.inUse[0]/2+min(t.inUse[1], t.inUse[2]), b.found[c]+unknown))
	}
	return b, crowded
}

// asCover bounds bipartite components, given the crowded vertices of one side. They cover
// the unknown edges, so a matching has one edge for each and a matching of the rest.
// By König's theorem the better of the two sides is as tight as can be.
func (b *bounds) asCover(ctx context.Context, known *graph.Adjacency, pairs []graph.Edge, crowded []uint32) error {
	covered, sizes := make([]bool, known.Len()), make([]int32, len(b.upper))
	for _, v := range crowded {
		covered[v] = true
		sizes[b.component[v]]++
	}
	isCovered := func(e graph.Edge) bool { return covered[e.U] || covered[e.V] }
	rest := graph.NewAdjacency(known.Len(), graph.Listed(slices.DeleteFunc(known.Edges(), isCovered)), graph.Unweighted)
	return b.lower(ctx, rest, slices.DeleteFunc(slices.Clone(pairs), isCovered), crowded, sizes)
}

// asClique bounds components as if their crowded vertices were all adjacent.
func (b *bounds) asClique(ctx context.Context, known *graph.Adjacency, pairs []graph.Edge, crowded []uint32) error {
	whole, start, owners := match.WithCliques(known, pairs, crowded, func(v uint32) uint32 { return b.component[v] })
	sizes := make([]int32, len(b.upper))
	for _, v := range owners {
		c := b.component[v]
		sizes[c], b.component = sizes[c]-1, append(b.component, c, c)
	}
	return b.lower(ctx, whole, start, crowded, sizes)
}

// lower adds a maximum matching of g to sizes, which then bound the components of the crowded vertices.
func (b *bounds) lower(ctx context.Context, g *graph.Adjacency, start []graph.Edge, crowded []uint32, sizes []int32) error {
	best, err := match.Maximum(ctx, g, start)
	if err != nil {
		return err
	}
	for v, mate := range best.Mate {
		if mate != graph.None && uint32(v) < mate {
			sizes[b.component[v]]++
		}
	}
	for _, v := range crowded {
		c := b.component[v]
		b.upper[c] = min(b.upper[c], sizes[c])
	}
	return nil
}
