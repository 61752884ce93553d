package sample

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/packed"
)

// thin finds the classes, and drops the edges that they make needless. The new classes
// contain the old ones, and those of other, whose vertex v is ids[v].
func (m *MinCut) thin(other Classes, ids []uint32) {
	m.flush()
	keys, n := m.env.Names.Keys(), 0
	sampled := make([]int32, len(keys)) // each vertex's edges of level 1 or more
	for u, v := range m.all() {
		in := int32(min(Level(Draw(keys[u], keys[v]), 1), 1))
		sampled[u], sampled[v], n = sampled[u]+in, sampled[v]+in, int(v)+1
	}
	m.descend(sampled[:n], other, ids)

	lost := map[graph.Pair]struct{}{}
	if edges := m.all(); len(m.classes) > 0 {
		m.edges = &packed.Graph{Threads: m.env.Threads}
		for u, v := range edges {
			if !m.needless(keys, u, v) {
				m.add(graph.PairOf(u, v))
			}
		}
		m.flush()
	}
	for p := range m.lost {
		if m.edges.Copies(p.Ends()).Count > 0 {
			lost[p] = struct{}{}
		}
	}
	m.lost, m.arrived = lost, m.edges.Len()
	m.limit = max(leastBuffer, 2*(m.arrived+len(lost)), n)
}

// needless reports whether an edge lies within a class of the level above its own.
func (m *MinCut) needless(keys []uint64, u, v uint32) bool {
	return m.classes.joined(1, u, v) && m.classes.joined(Level(Draw(keys[u], keys[v]), 1)+1, u, v)
}

// descend finds the classes of the vertices that have edges. It lists only the edges between those
// that are in a class or have k sampled edges, as no other can join one: on a skewed graph, few.
func (m *MinCut) descend(sampled []int32, other Classes, ids []uint32) {
	keys, n := m.env.Names.Keys(), len(sampled)
	joinKnown := func(level int, join func(u, v uint32)) {
		within := func(u, v uint32) {
			if u != v && int(max(u, v)) < n { // the rest have no edges, and so are alone
				join(u, v)
			}
		}
		for v, label := range m.classes.at(level) {
			within(uint32(v), label)
		}
		for v, label := range other.at(level) {
			within(ids[v], ids[label])
		}
	}
	k := int32(m.k)
	joinKnown(1, func(u, v uint32) { sampled[u], sampled[v] = k, k })
	if n == 0 || slices.Max(sampled) < k {
		m.classes = nil
		return
	}
	var byLevel [Levels][]graph.Pair
	top := max(len(m.classes), len(other))
	for u, v := range m.all() {
		if min(sampled[u], sampled[v]) >= k {
			if level := Level(Draw(keys[u], keys[v]), 1); level > 0 {
				byLevel[level], top = append(byLevel[level], graph.PairOf(u, v)), max(top, level)
			}
		}
	}
	d := NewDescent(keys[:n], m.k)
	for level := top; level > 0; level-- {
		d.open = slices.Grow(d.open, len(byLevel[level]))
		for _, p := range byLevel[level] {
			d.open = append(d.open, p.Edge(1))
		}
		byLevel[level] = nil
		joinKnown(level, func(u, v uint32) { d.Sets.Union(u, v) })
		d.Enter(context.Background(), level) // fails only when its context ends
	}
	m.classes = d.Classes
}
