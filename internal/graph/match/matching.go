// Package match finds maximum matchings.
package match

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Matching is a maximum matching with its proof.
type Matching struct {
	Mate []uint32 // None at an unmatched vertex
	Size int
	// Barrier is a Tutte-Berge set: without these vertices, the odd components
	// outnumber them by just the number of unmatched vertices.
	Barrier []uint32
}

// Edges lists the edges between mates, with their weights.
func Edges(a *graph.Adjacency, mate []uint32) (edges []graph.Edge) {
	for u, v := range mate {
		if v != graph.None && uint32(u) < v {
			arc, _ := a.Arc(uint32(u), v)
			edges = append(edges, graph.Edge{U: uint32(u), V: v, Weight: a.Weight(arc)})
		}
	}
	return edges
}

// Maximum returns a maximum matching. start is nil, or disjoint edges of the
// graph to improve on; their ends stay matched.
//
// It is Edmonds' algorithm with Gabow's labels, after Karp and Sipser's greedy
// start. A search costs only what it visits, and the tree of one that fails is
// never visited again. The worst case is O(nm), and the usual one near O(m).
func Maximum(ctx context.Context, a graph.Rows, start []graph.Edge) (Matching, error) {
	n := a.Len()
	m := &matcher{Pace: graph.Pace{Ctx: ctx}, graph: a, mate: slices.Repeat([]uint32{graph.None}, n)}
	for _, e := range start {
		m.mate[e.U], m.mate[e.V] = e.V, e.U
	}
	m.matchGreedily(len(start) > 0)
	m.state, m.nodes = make([]treeState, n), make([]treeNode, n)
	for root := range uint32(n) {
		if m.mate[root] == graph.None && m.Err == nil {
			m.finishSearch(m.search(root))
		}
	}
	size := 0
	for _, v := range m.mate {
		if v != graph.None {
			size++
		}
	}
	return Matching{m.mate, size / 2, m.barrier}, m.Err
}

type treeState uint8

const (
	outside treeState = iota
	even
	odd
	discarded
)

// treeNode is what a search knows of a vertex in its tree.
type treeNode struct {
	parent uint32    // of a vertex that entered as odd
	bridge [2]uint32 // the edge whose blossom made it even, or None
	base   uint32    // a link towards the base of its blossom
	visit  int       // the last walk to a common ancestor that passed it
}

type matcher struct {
	graph.Pace
	graph   graph.Rows
	buf     graph.Buffer
	mate    []uint32
	state   []treeState
	nodes   []treeNode
	tree    []uint32
	queue   []uint32
	pending [][2]uint32
	walks   int
	barrier []uint32
}

// matchGreedily matches a vertex that has one free neighbour whenever there is such,
// which is never a mistake. Otherwise it takes the next vertex and its most needy neighbour.
func (m *matcher) matchGreedily(started bool) {
	g := m.graph
	free := make([]uint32, g.Len()) // unmatched neighbours
	var forced []uint32
	for u := range uint32(g.Len()) {
		if free[u] = uint32(g.Degree(u)); started {
			for _, v := range g.Row(u, &m.buf) {
				if m.mate[v] != graph.None {
					free[u]--
				}
			}
		}
		if free[u] == 1 {
			forced = append(forced, u)
		}
	}
	for next := uint32(0); int(next) < g.Len() && !m.Stopped(0); {
		u := next
		if last := len(forced) - 1; last >= 0 {
			u, forced = forced[last], forced[:last]
		} else {
			next++
		}
		if m.mate[u] != graph.None || free[u] == 0 {
			continue
		}
		best := graph.None
		for _, v := range g.Row(u, &m.buf) {
			if m.mate[v] == graph.None && (best == graph.None || free[v] < free[best]) {
				best = v
			}
		}
		m.mate[u], m.mate[best] = best, u
		for _, end := range [2]uint32{u, best} {
			for _, v := range g.Row(end, &m.buf) {
				if free[v]--; free[v] == 1 {
					forced = append(forced, v)
				}
			}
		}
	}
}

// search grows an alternating tree from root, and reports whether it matched root.
func (m *matcher) search(root uint32) bool {
	m.tree, m.queue = m.tree[:0], m.queue[:0]
	m.enter(root, even, graph.None)
	for i := 0; i < len(m.queue); i++ {
		u := m.queue[i]
		row := m.graph.Row(u, &m.buf)
		if m.Stopped(len(row)) {
			return false
		}
		for _, v := range row {
			switch {
			case m.state[v] == even:
				if a, b := m.base(u), m.base(v); a != b {
					top := m.commonAncestor(a, b)
					m.shrink(u, v, top)
					m.shrink(v, u, top)
				}
			case m.state[v] != outside:
			case m.mate[v] == graph.None:
				m.mate[v] = u
				m.rematch(u, v)
				return true
			default:
				m.enter(v, odd, u)
				m.enter(m.mate[v], even, graph.None)
			}
		}
	}
	return false
}

func (m *matcher) enter(v uint32, state treeState, parent uint32) {
	m.state[v], m.tree = state, append(m.tree, v)
	m.nodes[v] = treeNode{parent: parent, bridge: [2]uint32{graph.None, graph.None}, base: v}
	if state == even {
		m.queue = append(m.queue, v)
	}
}

// finishSearch clears the tree, or discards it: no later augmenting path can enter
// the tree of a search that failed.
func (m *matcher) finishSearch(augmented bool) {
	for _, v := range m.tree {
		if augmented {
			m.state[v] = outside
			continue
		}
		if m.state[v] == odd {
			m.barrier = append(m.barrier, v)
		}
		m.state[v] = discarded
	}
}

func (m *matcher) base(v uint32) uint32 {
	for m.nodes[v].base != v {
		m.nodes[v].base = m.nodes[m.nodes[v].base].base
		v = m.nodes[v].base
	}
	return v
}

// commonAncestor walks up from two bases by turns, so as not to go far past the meeting.
func (m *matcher) commonAncestor(a, b uint32) uint32 {
	for m.walks++; ; a, b = b, a {
		if a == graph.None {
			continue
		}
		if m.nodes[a].visit == m.walks {
			return a
		}
		m.nodes[a].visit = m.walks
		if a = m.mate[a]; a != graph.None {
			a = m.base(m.nodes[a].parent)
		}
	}
}

// shrink puts the path from u up to top into the blossom that the edge from u to v closes.
func (m *matcher) shrink(u, v, top uint32) {
	for b := m.base(u); b != top; {
		inner := m.mate[b]
		m.nodes[b].base, m.nodes[inner].base = top, top
		m.nodes[inner].bridge = [2]uint32{u, v}
		m.state[inner], m.queue = even, append(m.queue, inner)
		b = m.base(m.nodes[inner].parent)
	}
}

// rematch matches the even vertex u to v, and flips the alternating path from u to the root.
func (m *matcher) rematch(u, v uint32) {
	m.pending = append(m.pending[:0], [2]uint32{u, v})
	for last := 0; last >= 0; last = len(m.pending) - 1 {
		u, v = m.pending[last][0], m.pending[last][1]
		m.pending = m.pending[:last]
		old := m.mate[u]
		m.mate[u] = v
		if old == graph.None || m.mate[old] != u {
			continue
		}
		if bridge := m.nodes[u].bridge; bridge[0] != graph.None {
			m.pending = append(m.pending, [2]uint32{bridge[1], bridge[0]}, bridge)
		} else {
			m.mate[old] = m.nodes[old].parent
			m.pending = append(m.pending, [2]uint32{m.mate[old], old})
		}
	}
}
