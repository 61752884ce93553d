package graph

import (
	"context"
	"math"
	"slices"
)

// MaxWeightMatching returns each vertex's mate, or None, in a heaviest matching.
// It matches no edge whose weight is zero or negative.
//
// It is Edmonds' primal-dual algorithm, growing one tree at a time from a queue of
// events, so that a search costs only what it visits. The arithmetic is in whole
// numbers: each weight is rounded up to a multiple of 2^-58 of the heaviest in its
// component, which is finer than a float64 can show of the total.
func (a *Adjacency) MaxWeightMatching(ctx context.Context) ([]uint32, error) {
	m := matchHeaviest(ctx, a)
	return m.mate, m.err
}

func matchHeaviest(ctx context.Context, a *Adjacency) *heavyMatcher {
	n := a.Len()
	m := &heavyMatcher{pace: pace{ctx: ctx}, graph: a, weights: a.wholeWeights(), blossoms: newBlossoms(n)}
	for v := range uint32(n) {
		for _, w := range m.weights[a.Start[v]:a.Start[v+1]] {
			m.duals[v] = max(m.duals[v], w/2)
		}
	}
	m.matchGreedily()
	for root := range uint32(n) {
		if m.mate[root] == None && m.dual(root) > 0 && m.err == nil {
			m.search(root)
		}
	}
	return m
}

// wholeWeights returns an even weight for each arc, so that all duals are whole too.
func (a *Adjacency) wholeWeights() []int64 {
	sets, heaviest := a.Support(), make([]float64, a.Len())
	for e := range a.All() {
		root := sets.Find(e.U)
		heaviest[root] = max(heaviest[root], e.Weight)
	}
	weights := make([]int64, len(a.To))
	for u := range uint32(a.Len()) {
		_, exponent := math.Frexp(heaviest[sets.Find(u)])
		for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
			if w := a.Weight(arc); w > 0 {
				weights[arc] = 2 * max(int64(math.Ceil(math.Ldexp(w, 59-exponent))), 1)
			}
		}
	}
	return weights
}

// event is an arc from an even vertex that may have become tight, or with no arc an
// odd blossom whose dual may have run out.
type event struct {
	from uint32
	arc  int
}

const noArc = -1

type heavyMatcher struct {
	pace
	blossoms
	graph   *Adjacency
	weights []int64

	later     heap[int64, event]
	due       []event
	unscanned []uint32           // nodes that have become even
	waiting   map[uint32][]event // arcs into each odd blossom, in case it opens
	// The search ends at the deadline, when the even vertex last[0] can be matched to
	// the free vertex last[1], or has a dual of 0 and can be left with None.
	deadline int64
	last     [2]uint32
}

// matchGreedily lowers each free vertex's dual as far as it can go, and matches it along a tight edge.
func (m *heavyMatcher) matchGreedily() {
	g := m.graph
	for u := range uint32(g.Len()) {
		if m.mate[u] != None {
			continue
		}
		need, partner := int64(0), None
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			v := g.To[arc]
			if short := m.weights[arc] - m.duals[v]; short > need || short == need && need > 0 && m.mate[v] == None {
				need, partner = short, v
			}
		}
		if m.duals[u] = need; partner != None && m.mate[partner] == None {
			m.mate[u], m.mate[partner] = partner, u
		}
	}
}

// search grows a tree from root and changes the duals, until root is matched or its dual is 0.
func (m *heavyMatcher) search(root uint32) {
	m.later, m.due, m.unscanned, m.waiting = m.later[:0], m.due[:0], m.unscanned[:0], nil
	m.deadline = math.MaxInt64
	m.makeEven(m.top(root))
	for scanned, handled := 0, 0; m.now < m.deadline; {
		switch {
		case m.stopped(0):
			return
		case scanned < len(m.unscanned):
			m.scan(m.unscanned[scanned])
			scanned++
		case handled < len(m.due):
			m.handle(m.due[handled])
			handled++
		case len(m.later) > 0 && m.later[0].key < m.deadline:
			var next event
			m.now, next = m.later.pop()
			m.handle(next)
		default:
			m.now = m.deadline
		}
	}
	u, v := m.last[0], m.last[1]
	if v != None {
		m.rebase(m.top(v), v)
		m.mate[v] = u
	}
	m.flipToRoot(u, v)
	m.clearTree()
}

func (m *heavyMatcher) makeEven(node uint32) {
	m.setSign(node, evenSign)
	m.unscanned = append(m.unscanned, node)
}

// makeOdd enters a node in the tree by an edge from an even vertex.
func (m *heavyMatcher) makeOdd(node uint32, entry [2]uint32) {
	m.setSign(node, oddSign)
	m.nodes[node].entry = entry
	if m.isBlossom(node) {
		m.schedule(m.now+m.blossomDual(node)/2, event{node, noArc})
	}
}

func (m *heavyMatcher) schedule(time int64, e event) {
	if time == m.now {
		m.due = append(m.due, e)
	} else if time < m.deadline {
		m.later.push(time, e)
	}
}

func (m *heavyMatcher) endBy(time int64, u, v uint32) {
	if time < m.deadline || time == m.deadline && v != None {
		m.deadline, m.last = time, [2]uint32{u, v}
	}
}

func (m *heavyMatcher) scan(node uint32) {
	for u := range m.vertices(node) {
		m.endBy(m.now+m.dual(u), u, None)
		for arc := m.graph.Start[u]; arc < m.graph.Start[u+1]; arc++ {
			if time, live := m.tightAt(event{u, arc}); live {
				m.schedule(time, event{u, arc})
			}
		}
		if m.stopped(m.graph.Degree(u)) || m.deadline == m.now {
			return
		}
	}
}

// tightAt returns when an arc from an even vertex will be tight, if the tree can then
// grow or close a blossom by it. It takes note of the arcs that matter in other ways.
func (m *heavyMatcher) tightAt(e event) (time int64, live bool) {
	u, v := e.from, m.graph.To[e.arc]
	if m.group[u] == m.group[v] || m.weights[e.arc] == 0 {
		return 0, false
	}
	far, slack := &m.groups[m.group[v]], m.dual(u)+m.dual(v)-m.weights[e.arc]
	switch {
	case far.sign == evenSign:
		return m.now + slack/2, true
	case m.now+slack > m.deadline:
	case far.sign == oddSign:
		if m.isBlossom(far.top) {
			if m.waiting == nil {
				m.waiting = map[uint32][]event{}
			}
			m.waiting[far.top] = append(m.waiting[far.top], e)
		}
	case m.mate[m.nodes[far.top].base] == None:
		m.endBy(m.now+slack, u, v)
	default:
		return m.now + slack, true
	}
	return 0, false
}

func (m *heavyMatcher) handle(e event) {
	if e.arc == noArc {
		if node := &m.nodes[e.from]; node.parent == None && node.children != nil && m.sign(e.from) == oddSign && m.blossomDual(e.from) == 0 {
			m.open(e.from)
		}
		return
	}
	u, v := e.from, m.graph.To[e.arc]
	switch time, live := m.tightAt(e); {
	case !live:
	case time > m.now:
		m.schedule(time, e)
	case m.sign(m.top(v)) == evenSign:
		m.unscanned = m.shrink(u, v, m.unscanned)
	default:
		m.makeOdd(m.top(v), [2]uint32{u, v})
		m.makeEven(m.top(m.mate[m.nodes[m.top(v)].base]))
	}
}

// open replaces an odd blossom in the tree by the even-length way round it, from
// where the tree enters to its base. Its other children leave the tree.
func (m *heavyMatcher) open(blossom uint32) {
	b, waiting := m.nodes[blossom], m.waiting[blossom]
	delete(m.waiting, blossom)
	m.dissolve(blossom)
	i, entry := slices.Index(b.children, m.top(b.entry[1])), b.entry
	for m.makeOdd(b.children[i], entry); i != 0; m.makeOdd(b.children[i], entry) {
		if i%2 == 1 {
			m.makeEven(b.children[i+1])
			i, entry = (i+2)%len(b.children), b.links[i+1]
		} else {
			m.makeEven(b.children[i-1])
			i, entry = i-2, reversed(b.links[i-2])
		}
	}
	for _, e := range waiting {
		if time, live := m.tightAt(e); live {
			m.schedule(time, e)
		}
	}
}
