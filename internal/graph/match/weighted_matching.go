package match

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
)

// Heaviest returns each vertex's mate, or None, in a heaviest matching.
// It matches no edge whose weight is zero or negative.
//
// It is Edmonds' primal-dual algorithm, driven by a queue of events. Trees grow from
// all free vertices at once, and an augmentation takes down only the two that it joins.
// The arithmetic is in whole numbers: each weight is rounded up by at most 2^-57 of the
// heaviest in its component, so whole weights below 2^53 are not changed.
func Heaviest(ctx context.Context, a *graph.Adjacency) ([]uint32, error) {
	m := matchHeaviest(ctx, a)
	return m.mate, m.Err
}

func matchHeaviest(ctx context.Context, a *graph.Adjacency) *heavyMatcher {
	n := a.Len()
	m := &heavyMatcher{Pace: graph.Pace{Ctx: ctx}, graph: a, weights: wholeWeights(a), blossoms: newBlossoms(n)}
	for v := range uint32(n) {
		for _, w := range m.weights[a.Start[v]:a.Start[v+1]] {
			m.duals[v] = max(m.duals[v], w/2)
		}
	}
	m.matchGreedily()
	m.expected = slices.Repeat([]int64{never}, len(a.To)+n)
	for root := range uint32(n) {
		if m.mate[root] == graph.None && m.dual(root) > 0 {
			m.enter(root, evenSign, root)
			m.roots++
		}
	}
	for v := range uint32(n) {
		if m.sign(v) == evenSign {
			m.scan(v)
		}
	}
	m.run()
	return m
}

// wholeWeights returns a multiple of 4 for each arc. The roots then start with duals of
// one parity, which keeps all duals whole.
func wholeWeights(a *graph.Adjacency) []int64 {
	sets, heaviest := connect.Support(a), make([]float64, a.Len())
	for e := range a.All() {
		root := sets.Find(e.U)
		heaviest[root] = max(heaviest[root], e.Weight)
	}
	weights := make([]int64, len(a.To))
	for u := range uint32(a.Len()) {
		_, exponent := math.Frexp(heaviest[sets.Find(u)])
		for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
			if w := a.Weight(arc); w > 0 {
				weights[arc] = 4 * max(int64(math.Ceil(math.Ldexp(w, 58-exponent))), 1)
			}
		}
	}
	return weights
}

// event is an arc that may have become tight, or a node whose dual may have run out:
// an even vertex or an odd blossom.
type event struct {
	node uint32 // where the arc starts
	arc  int
}

const (
	noArc  = -1
	never  = math.MaxInt64
	parked = never - 1 // the arc waits for the odd node at one end to leave its tree
)

// heavyMatcher keeps an event for each edge at an even vertex, which is parked or comes
// no later than the edge can be tight. An event that proves early is put off.
type heavyMatcher struct {
	graph.Pace
	blossoms
	graph    *graph.Adjacency
	weights  []int64
	roots    int
	later    graph.Heap[int64, event]
	due      []event
	expected []int64 // the time of the event of each arc, and then of each vertex
}

// matchGreedily lowers each free vertex's dual as far as it can go, and matches it along a tight edge.
func (m *heavyMatcher) matchGreedily() {
	g := m.graph
	for u := range uint32(g.Len()) {
		if m.mate[u] != graph.None {
			continue
		}
		need, partner := int64(0), graph.None
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			v := g.To[arc]
			if short := m.weights[arc] - m.duals[v]; short > need || short == need && need > 0 && m.mate[v] == graph.None {
				need, partner = short, v
			}
		}
		if m.duals[u] = need; partner != graph.None && m.mate[partner] == graph.None {
			m.mate[u], m.mate[partner] = partner, u
		}
	}
}

// run handles events in order of time. Those of one time go in order of arrival, so that
// trees grow breadth first.
func (m *heavyMatcher) run() {
	for m.roots > 0 && !m.Stopped(0) {
		if len(m.due) == 0 {
			for m.now = m.later[0].Key; len(m.later) > 0 && m.later[0].Key == m.now; {
				_, e := m.later.Pop()
				m.due = append(m.due, e)
			}
		}
		e := m.due[0]
		m.due = m.due[1:]
		if m.isBlossom(e.node) {
			if b := &m.nodes[e.node]; b.parent == graph.None && m.sign(e.node) == oddSign && m.blossomDual(e.node) == 0 {
				m.open(e.node)
			}
		} else if expected := m.expectation(e); *expected == m.now {
			*expected = never
			m.handle(e)
		}
	}
}

func (m *heavyMatcher) expectation(e event) *int64 {
	if e.arc == noArc {
		return &m.expected[len(m.weights)+int(e.node)]
	}
	return &m.expected[e.arc]
}

func (m *heavyMatcher) schedule(time int64, e event) {
	if !m.isBlossom(e.node) {
		expected := m.expectation(e)
		if *expected <= time {
			return
		}
		*expected = time
	}
	if time == m.now {
		m.due = append(m.due, e)
	} else {
		m.later.Push(time, e)
	}
}

// scan schedules the events of a node that has become even.
func (m *heavyMatcher) scan(node uint32) {
	for u := range m.vertices(node) {
		m.Stopped(m.graph.Degree(u))
		m.schedule(m.now+m.dual(u), event{u, noArc})
		for arc := m.graph.Start[u]; arc < m.graph.Start[u+1]; arc++ {
			m.watch(event{u, arc})
		}
	}
}

// ends returns those of an arc, with an even one first if there is one.
func (m *heavyMatcher) ends(e event) (u, v uint32) {
	if u, v = e.node, m.graph.To[e.arc]; m.groups[m.group[u]].sign != evenSign {
		return v, u
	}
	return u, v
}

// tightAt returns when an arc will be tight, if the trees stay as they are.
func (m *heavyMatcher) tightAt(e event) int64 {
	u, v := m.ends(e)
	near, far := &m.groups[m.group[u]], &m.groups[m.group[v]]
	if near == far || near.sign != evenSign || m.weights[e.arc] == 0 {
		return never
	}
	switch slack := m.dual(u) + m.dual(v) - m.weights[e.arc]; far.sign {
	case evenSign:
		return m.now + slack/2
	case oddSign:
		return parked
	default:
		return m.now + slack
	}
}

func (m *heavyMatcher) watch(e event) {
	if time := m.tightAt(e); time < parked {
		m.schedule(time, e)
	} else if time == parked && m.expected[e.arc] != parked {
		_, v := m.ends(e)
		odd := &m.nodes[m.top(v)]
		m.expected[e.arc], odd.waiting = parked, append(odd.waiting, e)
	}
}

// wake watches again the arcs that were parked at a node which is no longer odd.
func (m *heavyMatcher) wake(waiting []event) {
	for _, e := range waiting {
		if m.expected[e.arc] == parked {
			m.expected[e.arc] = never
			m.watch(e)
		}
	}
}

func (m *heavyMatcher) handle(e event) {
	if e.arc == noArc {
		if u := e.node; m.sign(m.top(u)) == evenSign && m.dual(u) > 0 {
			m.schedule(m.now+m.dual(u), e)
		} else if m.sign(m.top(u)) == evenSign {
			m.flipToRoot(u, graph.None)
			m.takeDown(m.tree(u))
		}
		return
	}
	if m.tightAt(e) > m.now {
		m.watch(e)
		return
	}
	u, v := m.ends(e)
	switch far := m.top(v); {
	case m.sign(far) == evenSign && m.tree(u) == m.tree(v):
		for _, child := range m.shrink(u, v) {
			m.wake(m.nodes[child].takeWaiting())
			m.scan(child)
		}
	case m.sign(far) == evenSign:
		m.flipToRoot(u, v)
		m.flipToRoot(v, u)
		m.takeDown(m.tree(u), m.tree(v))
	case m.mate[m.nodes[far].base] == graph.None:
		m.flipToRoot(u, v)
		m.flipToRoot(v, u)
		m.takeDown(m.tree(u))
	default:
		beyond := m.top(m.mate[m.nodes[far].base])
		m.makeOdd(far, [2]uint32{u, v})
		m.enter(beyond, evenSign, m.tree(u))
		m.scan(beyond)
		m.watch(e)
	}
}

// makeOdd enters a node in a tree by an edge from an even vertex.
func (m *heavyMatcher) makeOdd(node uint32, entry [2]uint32) {
	m.enter(node, oddSign, m.tree(entry[0]))
	m.nodes[node].entry = entry
	if m.isBlossom(node) {
		m.schedule(m.now+m.blossomDual(node)/2, event{node, noArc})
	}
}

// takeDown ends the trees of the given roots.
func (m *heavyMatcher) takeDown(roots ...uint32) {
	var waiting []event
	for _, root := range roots {
		waiting = m.clearTree(root, waiting)
		m.roots--
	}
	m.wake(waiting)
}

// open replaces an odd blossom in its tree by the even-length way round it, from
// where the tree enters to its base. Its other children leave the tree.
func (m *heavyMatcher) open(blossom uint32) {
	b := m.nodes[blossom]
	m.dissolve(blossom)
	i, entry := slices.Index(b.children, m.top(b.entry[1])), b.entry
	for m.makeOdd(b.children[i], entry); i != 0; m.makeOdd(b.children[i], entry) {
		if i%2 == 1 {
			i, entry = (i+2)%len(b.children), b.links[i+1]
		} else {
			i, entry = i-2, reversed(b.links[i-2])
		}
		m.enter(m.top(entry[0]), evenSign, m.tree(b.entry[0]))
	}
	m.wake(b.waiting)
	for _, child := range b.children {
		if m.sign(child) == evenSign {
			m.scan(child)
		}
	}
}
