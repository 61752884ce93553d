package graph

import (
	"iter"
	"slices"
)

// None stands for no vertex.
const None = ^uint32(0)

// Stream yields edges in blocks, the same each time it is read. A block is valid
// until the next one. Parallel edges are allowed, and self-loops are not.
type Stream = iter.Seq[[]Edge]

// Listed returns the stream of the given edges.
func Listed(edges []Edge) Stream { return func(yield func([]Edge) bool) { yield(edges) } }

// Blocks returns the stream of the edges that a sequence yields one by one.
func Blocks(edges iter.Seq[Edge]) Stream {
	return func(yield func([]Edge) bool) {
		var block []Edge
		for e := range edges {
			if block = append(block, e); len(block) == 1024 {
				if !yield(block) {
					return
				}
				block = block[:0]
			}
		}
		yield(block)
	}
}

// Combine says what weight stands for parallel edges.
type Combine int

const (
	Unweighted Combine = iota // 1
	Lightest
	Heaviest
	Total
)

// Of combines two weights.
func (c Combine) Of(a, b float64) float64 {
	switch c {
	case Lightest:
		return min(a, b)
	case Heaviest:
		return max(a, b)
	case Total:
		return a + b
	}
	return 1
}

// Adjacency is a simple graph in compressed rows. Each edge is two arcs: those
// that leave v are numbered from Start[v] up to Start[v+1], in order of their far end.
type Adjacency struct {
	Start   []int
	To      []uint32
	Weights []float64 // nil if every weight is 1
}

// NewAdjacency builds the simple graph on n vertices in linear time, reading edges twice.
func NewAdjacency(n int, edges Stream, combine Combine) *Adjacency {
	a := &Adjacency{Start: make([]int, n+1)}
	next := make([]int, n)
	weighted := false
	for block := range edges {
		for _, e := range block {
			a.Start[e.U+1]++
			a.Start[e.V+1]++
			weighted = weighted || e.Weight != 1
		}
	}
	for v := range n {
		a.Start[v+1] += a.Start[v]
	}
	a.To = make([]uint32, a.Start[n])
	if weighted && combine != Unweighted {
		a.Weights = make([]float64, len(a.To))
	}
	copy(next, a.Start[1:])
	for block := range edges {
		for _, e := range block {
			u := min(e.U, e.V)
			next[u]--
			a.To[next[u]] = max(e.U, e.V)
			if a.Weights != nil {
				a.Weights[next[u]] = e.Weight
			}
		}
	}
	a.mirror(next)
	a.mergeParallel(combine)
	return a
}

// mirror completes rows that hold only their larger neighbours, from upper[v] on and
// in any order. Transposing a half sorts it, so doing that twice sorts every row.
func (a *Adjacency) mirror(upper []int) {
	next := slices.Clone(a.Start)
	transpose := func(u, from, to int) {
		for arc := from; arc < to; arc++ {
			at := next[a.To[arc]]
			next[a.To[arc]]++
			a.To[at] = uint32(u)
			if a.Weights != nil {
				a.Weights[at] = a.Weights[arc]
			}
		}
	}
	for u, from := range upper {
		transpose(u, from, a.Start[u+1])
	}
	for v, to := range upper {
		transpose(v, a.Start[v], to)
	}
}

func (a *Adjacency) mergeParallel(combine Combine) {
	kept := 0
	for v := range a.Len() {
		from, to := a.Start[v], a.Start[v+1]
		a.Start[v] = kept
		for arc := from; arc < to; arc++ {
			if arc == from || a.To[arc] != a.To[kept-1] {
				a.To[kept] = a.To[arc]
				if a.Weights != nil {
					a.Weights[kept] = a.Weights[arc]
				}
				kept++
				continue
			}
			if a.Weights == nil && combine == Total {
				a.Weights = slices.Repeat([]float64{1}, len(a.To))
			}
			if a.Weights != nil {
				a.Weights[kept-1] = combine.Of(a.Weights[kept-1], a.Weights[arc])
			}
		}
	}
	a.Start[a.Len()] = kept
	a.To = Trim(a.To, kept)
	if a.Weights != nil {
		a.Weights = Trim(a.Weights, kept)
	}
}

// Trim cuts items to length n, and lets go of the array if most of it would be idle.
func Trim[T any](items []T, n int) []T {
	if n < len(items)/2 {
		return slices.Clone(items[:n])
	}
	return items[:n]
}

// Len is the number of vertices.
func (a *Adjacency) Len() int { return len(a.Start) - 1 }

// EdgeCount is the number of edges.
func (a *Adjacency) EdgeCount() int { return len(a.To) / 2 }

// Degree is the number of neighbours of v.
func (a *Adjacency) Degree(v uint32) int { return a.Start[v+1] - a.Start[v] }

// Neighbours lists the neighbours of v in order. The slice is read-only.
func (a *Adjacency) Neighbours(v uint32) []uint32 { return a.To[a.Start[v]:a.Start[v+1]] }

// Weight is the weight of an arc.
func (a *Adjacency) Weight(arc int) float64 {
	if a.Weights == nil {
		return 1
	}
	return a.Weights[arc]
}

// Arc returns the arc from u to v, if there is one.
func (a *Adjacency) Arc(u, v uint32) (arc int, found bool) {
	i, found := slices.BinarySearch(a.Neighbours(u), v)
	return a.Start[u] + i, found
}

// WeightedDegree is the total weight of the edges at v.
func (a *Adjacency) WeightedDegree(v uint32) (total float64) {
	if a.Weights == nil {
		return float64(a.Degree(v))
	}
	for _, w := range a.Weights[a.Start[v]:a.Start[v+1]] {
		total += w
	}
	return total
}

// All yields each edge once, with U below V, in order.
func (a *Adjacency) All() iter.Seq[Edge] { return EdgesOf(a) }

// Edges lists what All yields.
func (a *Adjacency) Edges() []Edge {
	return slices.AppendSeq(make([]Edge, 0, a.EdgeCount()), a.All())
}

// Quotient returns the graph on n vertices in which each v has become into[v], or is
// left out if that is None. Parallel edges add up, and those of weight 0 are dropped.
func Quotient(g Rows, n int, into []uint32) *Adjacency {
	return NewAdjacency(n, Blocks(func(yield func(Edge) bool) {
		for e := range EdgesOf(g) {
			if u, v := into[e.U], into[e.V]; u != v && u != None && v != None && e.Weight != 0 && !yield(Edge{u, v, e.Weight}) {
				return
			}
		}
	}), Total)
}

// Bytes is the memory held. A nil graph holds none.
func (a *Adjacency) Bytes() int64 {
	if a == nil {
		return 0
	}
	return int64(8*cap(a.Start) + 4*cap(a.To) + 8*cap(a.Weights))
}
