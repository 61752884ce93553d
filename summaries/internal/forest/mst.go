package forest

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

// leastBuffer keeps the rebuilds of a small forest rare.
const leastBuffer = 1024

// mst keeps a minimum spanning forest. It buffers arrivals, and runs Kruskal's algorithm on
// the forest and the buffer whenever the buffer has about an edge for each vertex
// (Eppstein, Galil, Italiano and Nissenzweig's sparsification, 1997). It is exact, holds O(n)
// edges, and an insertion costs O(1) finds and radix passes, amortised.
//
// The forest is that of all the edges ever inserted, with ties going to the earliest, so it
// does not depend on when it is rebuilt. Deleted edges stay in it, marked as lost.
type mst struct {
	names      *names.Dict
	components graph.UnionFind
	forest     []graph.Edge // lightest first
	buffer     []graph.Edge // in order of arrival
	ceiling    float64      // no edge of the forest, once rebuilt, is heavier
	heaviest   float64      // of all insertions, or 0 if that is more

	lightest map[graph.Pair]float64 // of the copies held; nil until a deletion needs it
	lost     map[graph.Pair]bool    // edges whose lightest copy may be gone
	solved   skeleton.Bracket       // while damaged
}

func newMST(names *names.Dict) *mst {
	return &mst{names: names, ceiling: math.Inf(-1), lost: map[graph.Pair]bool{}}
}

func (m *mst) Apply(b *update.Batch) {
	m.components.Grow(m.names.Len())
	for i, u := range b.Src {
		if e := (graph.Edge{U: u, V: b.Dst[i], Weight: b.Weight(i)}); b.Op(i) == update.Insert {
			m.insert(e)
		} else {
			m.delete(e)
		}
	}
}

func (m *mst) insert(e graph.Edge) {
	m.heaviest = max(m.heaviest, e.Weight)
	p := graph.PairOf(e.U, e.V)
	if len(m.lost) > 0 && m.lost[p] && e.Weight <= m.index()[p] {
		delete(m.lost, p)
		m.solved.Inner = nil
	}
	if m.components.Union(e.U, e.V) {
		m.ceiling = max(m.ceiling, e.Weight)
	} else if e.Weight >= m.ceiling {
		return
	}
	m.buffer = append(m.buffer, e)
	if m.lightest != nil {
		m.note(e)
	}
	if len(m.buffer) >= leastBuffer+m.components.Len() {
		m.rebuild()
	}
}

// delete takes a weight of NaN to mean any copy.
func (m *mst) delete(e graph.Edge) {
	p := graph.PairOf(e.U, e.V)
	if weight, held := m.index()[p]; held && !(e.Weight > weight) {
		m.lost[p], m.solved.Inner = true, nil
	}
}

func (m *mst) index() map[graph.Pair]float64 {
	if m.lightest == nil {
		m.lightest = make(map[graph.Pair]float64, len(m.forest)+len(m.buffer))
		for _, edges := range [][]graph.Edge{m.forest, m.buffer} {
			for _, e := range edges {
				m.note(e)
			}
		}
	}
	return m.lightest
}

func (m *mst) note(e graph.Edge) {
	p := graph.PairOf(e.U, e.V)
	if weight, held := m.lightest[p]; !held || e.Weight < weight {
		m.lightest[p] = e.Weight
	}
}

// rebuild empties the buffer into the forest.
func (m *mst) rebuild() {
	if len(m.buffer) == 0 {
		return
	}
	n := m.components.Len()
	size, trees := n-m.components.Sets(), graph.NewUnionFind(n)
	old, arrived := m.forest, radix.Sort(m.buffer, func(e graph.Edge) uint64 { return radix.Float(e.Weight) })
	m.forest = make([]graph.Edge, 0, size)
	lost := map[graph.Pair]bool{}
	for len(m.forest) < size {
		var e graph.Edge
		if len(arrived) == 0 || len(old) > 0 && old[0].Weight <= arrived[0].Weight {
			e, old = old[0], old[1:]
		} else {
			e, arrived = arrived[0], arrived[1:]
		}
		if trees.Union(e.U, e.V) {
			m.forest, m.ceiling = append(m.forest, e), e.Weight
			if m.isLost(e) {
				lost[graph.PairOf(e.U, e.V)] = true
			}
		}
	}
	m.buffer, m.lost, m.lightest, m.solved.Inner = m.buffer[:0], lost, nil, nil
}

func (m *mst) isLost(e graph.Edge) bool { return len(m.lost) > 0 && m.lost[graph.PairOf(e.U, e.V)] }

// Damaged rebuilds first, since a lost edge does no harm if a lighter one displaces it.
func (m *mst) Damaged() bool {
	if len(m.lost) > 0 {
		m.rebuild()
	}
	return len(m.lost) > 0
}

func (m *mst) Bytes() int64 {
	return m.components.Bytes() + m.solved.Bytes() + int64(16*(cap(m.forest)+cap(m.buffer))+32*len(m.lightest)+16*len(m.lost))
}

func (m *mst) Merge(other summary.Summary, ids []uint32) {
	o := other.(*mst)
	o.rebuild()
	m.components.Grow(m.names.Len())
	m.heaviest = max(m.heaviest, o.heaviest)
	for _, e := range o.forest {
		lost := o.isLost(e)
		e.U, e.V = ids[e.U], ids[e.V]
		if m.insert(e); lost {
			m.delete(e)
		}
	}
}

func (m *mst) Encode(w *codec.Writer) {
	m.rebuild()
	w.Float(m.heaviest)
	w.Len(len(m.forest))
	for _, e := range m.forest {
		w.ID(e.U)
		w.ID(e.V)
		w.Float(e.Weight)
		w.Bool(m.isLost(e))
	}
}

func (m *mst) Decode(r *codec.Reader) {
	n := m.names.Len()
	m.components.Grow(n)
	m.heaviest = r.Float()
	r.Check(m.heaviest >= 0 && m.heaviest <= math.MaxFloat64, "a weight is out of range")
	for range r.Items() {
		e, lost := graph.Edge{U: r.ID(n), V: r.ID(n), Weight: r.Float()}, r.Bool()
		inOrder := e.Weight >= max(m.ceiling, -math.MaxFloat64) && e.Weight <= m.heaviest
		if r.Check(inOrder, "a forest's weights are out of order") && r.Check(m.components.Union(e.U, e.V), "a forest has a cycle") {
			m.forest, m.ceiling = append(m.forest, e), e.Weight
			if lost {
				m.lost[graph.PairOf(e.U, e.V)] = true
			}
		}
	}
}
