package solve

import (
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Packed is New for a compressed graph, which it reads in place. Changed or Reweighted must follow an update.
func Packed(dict *names.Dict, edges *packed.Graph) *Graph {
	g := Over(dict, edges.Edges)
	g.packed, g.Threads, g.Distinct = edges, edges.Threads, true
	return g
}

// Changed says that the source has other edges now. Scratch space is kept.
func (g *Graph) Changed() { g.cache = cache{} }

// rows returns the simple graph. It is the plain one if that has been built, as it is faster.
func (g *Graph) rows() graph.Rows {
	if g.packed == nil || g.plain != nil {
		return g.simple()
	}
	return g.packed.Rows(g.n, graph.Unweighted)
}

// scanned is rows for a question that reads all of them, perhaps many times. A plain copy is made and read
// in less time than compressed rows are read once, so it gets one of its own, unless that would be huge.
func (g *Graph) scanned() graph.Rows {
	const mostEdges = 1 << 26
	if g.packed == nil || g.plain != nil || g.packed.Len() > mostEdges {
		return g.rows()
	}
	return g.packed.Adjacency(g.n)
}

// weightedRows is rows with parallel edges merged by rule.
func (g *Graph) weightedRows(rule graph.Combine) graph.Rows {
	if g.packed == nil || g.adjacency[rule] != nil {
		return g.weighted(rule)
	}
	return g.packed.Rows(g.n, rule)
}

// edges lists each edge once, with parallel ones merged by rule.
func (g *Graph) edges(rule graph.Combine) []graph.Edge {
	if g.packed == nil {
		return g.weighted(rule).Edges()
	}
	list := make([]graph.Edge, 0, g.packed.Len())
	for block := range g.source(rule) {
		list = append(list, block...)
	}
	return list
}

func (g *Graph) edgeCount() int {
	if g.packed != nil {
		return g.packed.Len()
	}
	return g.simple().EdgeCount()
}

// unitWeights reports whether every edge is sure to weigh 1, without reading them.
func (g *Graph) unitWeights(rule graph.Combine) bool {
	return g.packed != nil && g.packed.UnitWeights(rule)
}

// unsignedRows is unsigned without a second copy of a large graph. A small one is copied,
// since the weight of a compressed edge takes a search at one of its ends.
func (g *Graph) unsignedRows(rule graph.Combine, topic summary.Topic) (rows graph.Rows, weighted bool, err error) {
	const mostCopied = 1 << 21
	if g.unitWeights(rule) {
		return g.rows(), false, nil
	}
	if g.packed == nil || g.packed.Len() <= mostCopied || g.adjacency[rule] != nil {
		a, err := g.unsigned(rule, topic)
		return a, err == nil && a.Weights != nil, err
	}
	return g.weightedRows(rule), true, g.checkSigns(g.source(rule), rule, topic)
}
