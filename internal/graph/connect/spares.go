package connect

import "github.com/edgewise/edgewise/internal/graph"

// addSpare lists an edge at two nodes of one tree.
func (l *levels) addSpare(x, y uint32) {
	e := uint32(len(l.ends))
	if last := len(l.free) - 1; last >= 0 {
		e, l.free = l.free[last], l.free[:last]
	} else {
		l.ends = append(l.ends, end{}, end{})
	}
	l.edges[graph.PairOf(l.nodes[x].vertex, l.nodes[y].vertex)] = isSpare | e
	for i, at := range [2]uint32{x, y} {
		added, first := e+uint32(i), l.nodes[at].spares
		l.ends[added], l.ends[first].prev, l.nodes[at].spares = end{node: at, next: first}, added, added
		if first == 0 {
			l.flag(at, hasSpares, true)
		}
	}
}

// dropSpare takes an edge off its lists, by either end, and returns its nodes.
func (l *levels) dropSpare(e uint32) (x, y uint32) {
	for _, number := range [2]uint32{e, e ^ 1} {
		gone := l.ends[number]
		if l.ends[gone.next].prev = gone.prev; gone.prev != 0 {
			l.ends[gone.prev].next = gone.next
		} else if l.nodes[gone.node].spares = gone.next; gone.next == 0 {
			l.flag(gone.node, hasSpares, false)
		}
	}
	l.free = append(l.free, e&^1)
	return l.ends[e].node, l.ends[e^1].node
}

func (l *levels) crosses(e uint32) bool { return !l.together(l.ends[e].node, l.ends[e^1].node) }

// replacement returns a spare edge that leaves the tree of x on a level, or none.
func (l *levels) replacement(x uint32, level int) uint32 {
	// A few tries often find one, or show that there is none, and then no edge need rise.
	var room [16]uint32
	tries, all := l.someSpares(room[:0], x)
	for _, e := range tries {
		if l.crosses(e) {
			return e
		}
	}
	if all {
		return 0
	}
	for arc := l.flagged(x, isTop); arc != 0; arc = l.flagged(arc, isTop) {
		l.flag(arc, isTop, false)
		above := l.link(l.nodeOf(l.nodes[arc].vertex, level+1), l.nodeOf(l.nodes[arc+1].vertex, level+1), isTop)
		l.nodes[arc].above = above
	}
	for x = l.flagged(x, hasSpares); x != 0; x = l.flagged(x, hasSpares) {
		e := l.nodes[x].spares
		if l.crosses(e) {
			return e
		}
		near, far := l.dropSpare(e)
		l.addSpare(l.over(near), l.over(far))
	}
	return 0
}

// someSpares fills a list with spare edges of x's tree, in a bounded number of steps. It reports whether those are all.
func (l *levels) someSpares(list []uint32, x uint32) (some []uint32, all bool) {
	const mostSteps = 256
	l.splay(x)
	l.stack = append(l.stack[:0], x)
	for steps := 0; len(l.stack) > 0; steps++ {
		n := &l.nodes[l.stack[len(l.stack)-1]]
		if l.stack = l.stack[:len(l.stack)-1]; n.below&hasSpares == 0 {
			continue
		}
		for e := n.spares; e != 0; e = l.ends[e].next {
			if len(list) == cap(list) {
				return list, false
			}
			list = append(list, e)
		}
		if l.stack = append(l.stack, n.child[:]...); steps >= mostSteps {
			return list, false
		}
	}
	return list, true
}
