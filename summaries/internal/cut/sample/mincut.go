package sample

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// leastBuffer is the number of edges at which a small stream is first thinned.
const leastBuffer = 256

// MinCut is the insert-only summary of the minimum cut. It drops an edge whose ends are
// in one class of the level above its own, at the cost of a hash and two look-ups, and
// finds the classes anew each time the other edges have doubled. Classes only grow, so
// it always holds just what a [Sample] needs: O(n/ε²) edges.
//
// A cut below k is exact, and a larger one within 1±ε with high probability. After a
// deletion the edges and classes stand for all that was ever inserted.
type MinCut struct {
	env      summary.Env
	k        int
	classes  Classes
	edges    *packed.Graph // their copies mean nothing
	arrived  int           // edges held at the last thinning, and insertions since
	limit    int           // thin when arrived and lost together are this many
	src, dst []uint32      // scratch
	damaged  bool
	lost     map[graph.Pair]struct{} // deleted, and not inserted since

	sample  *Sample
	present *solve.Graph // the kept edges that are not lost
}

// NewMinCut returns an empty summary.
func NewMinCut(env summary.Env, epsilon float64) *MinCut {
	return &MinCut{env: env, k: ForMinCut(epsilon), edges: &packed.Graph{Threads: env.Threads}, limit: leastBuffer, lost: map[graph.Pair]struct{}{}}
}

// Apply implements [summary.Summary].
func (m *MinCut) Apply(b *update.Batch) {
	keys := m.env.Names.Keys()
	for i, u := range b.Src {
		v, op := b.Dst[i], b.Op(i)
		m.damaged = m.damaged || op == update.Delete
		if op == update.DeleteSpare || m.needless(keys, u, v) {
			continue
		}
		m.sample, m.present = nil, nil
		if p := graph.PairOf(u, v); op == update.Delete {
			m.lost[p] = struct{}{}
		} else if m.add(p); len(m.lost) > 0 {
			delete(m.lost, p)
		}
		if m.arrived+len(m.lost) >= m.limit {
			m.thin(nil, nil)
		}
	}
	m.flush()
}

// add holds an edge back until flush.
func (m *MinCut) add(p graph.Pair) {
	u, v := p.Ends()
	if m.src, m.dst, m.arrived = append(m.src, u), append(m.dst, v), m.arrived+1; len(m.src) == 1024 {
		m.flush()
	}
}

func (m *MinCut) flush() {
	packed.Queue[update.Op](m.edges, m.src, m.dst, nil, nil)
	m.src, m.dst = m.src[:0], m.dst[:0]
}

// all yields each kept edge once.
func (m *MinCut) all() iter.Seq2[uint32, uint32] {
	blocks := m.edges.Blocks(false)
	return func(yield func(u, v uint32) bool) {
		for b := range blocks {
			for i := range b.Len() {
				if !yield(b.Ends(i)) {
					return
				}
			}
		}
	}
}

func (m *MinCut) isLost(p graph.Pair) bool {
	_, lost := m.lost[p]
	return lost
}

// Answer implements [summary.Summary].
func (m *MinCut) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if m.sample == nil || m.sample.n != m.env.Names.Len() {
		m.sample = newPacked(m.env.Names, m.edges, m.classes, m.k)
	}
	ever, err := m.sample.Answer(ctx, q)
	if err != nil || !m.damaged {
		return ever, err
	}
	if m.present == nil {
		present := m.edges.Snapshot()
		for p := range m.lost {
			u, v := p.Ends()
			present.RemoveNewest(u, v, packed.MostInRun)
		}
		m.present = solve.Packed(m.env.Names, present)
	}
	a, err := m.present.AnswerSubgraph(ctx, q)
	if !a.Unsettled {
		return a, err
	}
	// Deletions only lower a cut, so what bounded it from above still does.
	if ever.Guarantee == summary.Exact && ever.Table == nil {
		if a.Upper = ever.Upper; a.Lower == a.Upper {
			return summary.Exactly(a.Upper), nil
		}
	}
	a.Warnings = append(a.Warnings, "MINCUT is insert-only, and an edge was deleted")
	return a, nil
}

// Damaged implements [summary.Damageable].
func (m *MinCut) Damaged() bool { return m.damaged }

// State implements [summary.Describer].
func (m *MinCut) State() string {
	if len(m.classes) == 0 {
		return "holds every edge"
	}
	return fmt.Sprintf("sampling down to 1 in %s", value.Count(int64(1)<<len(m.classes)))
}

// Bytes implements [summary.Summary].
func (m *MinCut) Bytes() int64 {
	return m.edges.Bytes() + int64(8*cap(m.src)+16*len(m.lost)) + m.classes.bytes() + m.sample.Bytes() + m.present.Bytes()
}

// Merge implements [summary.Merger]. What is k-connected in either graph is so in their union.
func (m *MinCut) Merge(other summary.Summary, ids []uint32) {
	o := other.(*MinCut)
	for u, v := range o.all() {
		p := graph.PairOf(ids[u], ids[v])
		if m.add(p); o.isLost(graph.PairOf(u, v)) {
			m.lost[p] = struct{}{}
		}
	}
	m.damaged, m.sample, m.present = m.damaged || o.damaged, nil, nil
	m.thin(o.classes, ids)
}

// Encode implements [summary.Summary].
func (m *MinCut) Encode(w *codec.Writer) {
	w.Len(m.k)
	w.Len(m.limit - m.arrived + m.edges.Len()) // repeats are not written, but have used up room
	w.Bool(m.damaged)
	m.classes.encode(w)
	w.Len(m.edges.Len())
	for u, v := range m.all() {
		edgemap.WritePair(w, graph.PairOf(u, v))
	}
	w.Len(len(m.lost))
	for _, p := range slices.Sorted(maps.Keys(m.lost)) {
		edgemap.WritePair(w, p)
	}
}

// Decode implements [summary.Summary].
func (m *MinCut) Decode(r *codec.Reader) {
	n := m.env.Names.Len()
	r.Check(r.Uint() == uint64(m.k), "the sample was made for another epsilon")
	limit := r.Uint()
	m.damaged, m.classes = r.Bool(), decodeClasses(r, n)
	for range r.Items() {
		if p := edgemap.ReadPair(r, n); r.Err() == nil {
			m.add(p)
		}
	}
	m.flush()
	for range r.Items() {
		m.lost[edgemap.ReadPair(r, n)] = struct{}{}
	}
	m.limit = int(limit)
	r.Check(m.limit > m.arrived+len(m.lost) && (m.damaged || len(m.lost) == 0), "the sample's counts disagree")
}
