// Package graph holds graphs on dense vertex ids. The packages below it have the static algorithms, by subject.
package graph

// Edge is an undirected edge with its weight.
type Edge struct {
	U, V   uint32
	Weight float64
}

// Pair is an undirected edge in one word, with its smaller id in the high half.
// No edge is the zero Pair, since that would be a self-loop.
type Pair uint64

// PairOf packs the edge between u and v.
func PairOf(u, v uint32) Pair { return Pair(min(u, v))<<32 | Pair(max(u, v)) }

// Ends returns the smaller id and the larger.
func (p Pair) Ends() (u, v uint32) { return uint32(p >> 32), uint32(p) }

// Edge returns the pair with a weight.
func (p Pair) Edge(weight float64) Edge { return Edge{uint32(p >> 32), uint32(p), weight} }

// Renumbered returns the pair in which each end v has become ids[v].
func (p Pair) Renumbered(ids []uint32) Pair { return PairOf(ids[uint32(p>>32)], ids[uint32(p)]) }

// UnitEdges gives each pair the weight 1.
func UnitEdges(pairs []Pair) []Edge {
	edges := make([]Edge, len(pairs))
	for i, p := range pairs {
		edges[i] = p.Edge(1)
	}
	return edges
}
