package sample

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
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
	env     summary.Env
	k       int
	classes Classes
	pairs   []graph.Pair // may hold repeats
	limit   int          // thin when pairs and lost together are this many
	damaged bool
	lost    map[graph.Pair]struct{} // deleted, and not inserted since

	sample  *Sample
	present *solve.Graph // the kept edges that are not lost
}

// NewMinCut returns an empty summary.
func NewMinCut(env summary.Env, epsilon float64) *MinCut {
	return &MinCut{env: env, k: ForMinCut(epsilon), limit: leastBuffer, lost: map[graph.Pair]struct{}{}}
}

// Apply implements [summary.Summary].
func (m *MinCut) Apply(b *update.Batch) {
	keys := m.env.Names.Keys()
	for i, u := range b.Src {
		v, op := b.Dst[i], b.Op(i)
		m.damaged = m.damaged || op == update.Delete
		if op == update.DeleteSpare || m.classes.joined(Level(Draw(keys[u], keys[v]), 1)+1, u, v) {
			continue
		}
		m.sample, m.present = nil, nil
		if p := graph.PairOf(u, v); op == update.Delete {
			m.lost[p] = struct{}{}
		} else if m.pairs = append(m.pairs, p); len(m.lost) > 0 {
			delete(m.lost, p)
		}
		if len(m.pairs)+len(m.lost) >= m.limit {
			m.thin(nil, nil)
		}
	}
}

// distinct returns the graph of the kept edges, on the vertices up to the last that has one.
func (m *MinCut) distinct() *graph.Adjacency {
	n := 0
	for _, p := range m.pairs {
		_, v := p.Ends()
		n = max(n, int(v)+1)
	}
	return graph.NewAdjacency(n, graph.Blocks(func(yield func(graph.Edge) bool) {
		for i := 0; i < len(m.pairs) && yield(m.pairs[i].Edge(1)); i++ {
		}
	}), graph.Unweighted)
}

// thin drops repeats, finds the classes, and drops the edges that they make needless.
// The new classes contain the old ones, and those of other, whose vertex v is ids[v].
func (m *MinCut) thin(other Classes, ids []uint32) {
	a := m.distinct()
	crowded := len(m.classes)+len(other) > 0
	for v := range uint32(a.Len()) {
		crowded = crowded || a.Degree(v) > m.k
	}
	edges := a.All()
	if crowded {
		edges = slices.Values(m.descend(a, other, ids))
	}
	m.pairs = m.pairs[:0]
	lost := map[graph.Pair]struct{}{}
	for e := range edges {
		p := graph.PairOf(e.U, e.V)
		if m.pairs = append(m.pairs, p); m.isLost(p) {
			lost[p] = struct{}{}
		}
	}
	m.lost, m.limit = lost, max(m.limit, 2*(len(m.pairs)+len(lost)), a.Len())
	if room := 2 * len(m.pairs); cap(m.pairs) < room {
		m.pairs = append(make([]graph.Pair, 0, room), m.pairs...)
	}
}

func (m *MinCut) descend(a *graph.Adjacency, other Classes, ids []uint32) []graph.Edge {
	keys := m.env.Names.Keys()
	var byLevel [Levels][]graph.Edge
	top := max(len(m.classes), len(other))
	for e := range a.All() {
		level := Level(Draw(keys[e.U], keys[e.V]), 1)
		byLevel[level], top = append(byLevel[level], e), max(top, level)
	}
	d := NewDescent(keys[:a.Len()], m.k)
	join := func(u, v uint32) {
		if int(max(u, v)) < a.Len() { // the rest have no edges, and so are alone
			d.Sets.Union(u, v)
		}
	}
	for level := top; level >= 0; level-- {
		d.Admit(byLevel[level])
		for v, label := range m.classes.at(level) {
			join(uint32(v), label)
		}
		for v, label := range other.at(level) {
			join(ids[v], ids[label])
		}
		d.Enter(context.Background(), level) // fails only when its context ends
	}
	m.classes = d.Classes
	return d.Kept
}

func (m *MinCut) isLost(p graph.Pair) bool {
	_, lost := m.lost[p]
	return lost
}

// Answer implements [summary.Summary].
func (m *MinCut) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if m.sample == nil || m.sample.n != m.env.Names.Len() {
		m.sample = New(m.env.Names, m.distinct().Edges(), m.classes, m.k)
	}
	ever, err := m.sample.Answer(ctx, q)
	if err != nil || !m.damaged {
		return ever, err
	}
	if m.present == nil {
		m.present = solve.New(m.env.Names, slices.DeleteFunc(m.distinct().Edges(), func(e graph.Edge) bool {
			return m.isLost(graph.PairOf(e.U, e.V))
		}))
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
	return int64(8*cap(m.pairs)+16*len(m.lost)) + m.classes.bytes() + m.sample.Bytes() + m.present.Bytes()
}

// Merge implements [summary.Merger]. What is k-connected in either graph is so in their union.
func (m *MinCut) Merge(other summary.Summary, ids []uint32) {
	o := other.(*MinCut)
	for _, theirs := range o.pairs {
		p := theirs.Renumbered(ids)
		if m.pairs = append(m.pairs, p); o.isLost(theirs) {
			m.lost[p] = struct{}{}
		}
	}
	m.damaged, m.sample, m.present = m.damaged || o.damaged, nil, nil
	m.thin(o.classes, ids)
}

// Encode implements [summary.Summary].
func (m *MinCut) Encode(w *codec.Writer) {
	w.Len(m.k)
	w.Len(m.limit)
	w.Bool(m.damaged)
	m.classes.encode(w)
	for _, pairs := range [][]graph.Pair{m.pairs, slices.Sorted(maps.Keys(m.lost))} {
		w.Len(len(pairs))
		for _, p := range pairs {
			edgemap.WritePair(w, p)
		}
	}
}

// Decode implements [summary.Summary].
func (m *MinCut) Decode(r *codec.Reader) {
	n := m.env.Names.Len()
	r.Check(r.Uint() == uint64(m.k), "the sample was made for another epsilon")
	limit := r.Uint()
	m.damaged, m.classes = r.Bool(), decodeClasses(r, n)
	for range r.Items() {
		m.pairs = append(m.pairs, edgemap.ReadPair(r, n))
	}
	for range r.Items() {
		m.lost[edgemap.ReadPair(r, n)] = struct{}{}
	}
	m.limit = int(limit)
	r.Check(m.limit > len(m.pairs)+len(m.lost) && (m.damaged || len(m.lost) == 0), "the sample's counts disagree")
}
