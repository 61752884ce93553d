package path

import "github.com/edgewise/edgewise/internal/graph"

// levels searches all of one component, breadth first, again and again.
type levels struct {
	graph.Pace
	graph   graph.Rows
	spent   int      // arcs scanned
	members []uint32 // of the component
	arcs    int      // of the component
	hops    []uint32 // from the last source; None in a component that was never searched

	buf            graph.Buffer
	queue, waiting []uint32
	seen, next     []uint64 // by vertex, a bit for each source that has reached it
}

func (l *levels) scanned(arcs int) (stop bool) {
	l.spent += arcs + 1
	return l.Stopped(arcs)
}

// discover searches a new component, and returns the hops to its farthest vertex.
func (l *levels) discover(source uint32) (reach uint32) {
	l.hops[source], l.queue, l.arcs = 0, append(l.queue[:0], source), 0
	for from := 0; from < len(l.queue); reach++ {
		frontier := l.queue[from:]
		from = len(l.queue)
		l.arcs += l.spread(frontier, reach+1)
	}
	l.members = append(l.members[:0], l.queue...)
	return reach - 1
}

// search is discover for the present component. While the frontier is large, each vertex that is
// left looks for it instead, and mostly stops at its first arcs (Beamer, Asanović and Patterson, 2012).
func (l *levels) search(source uint32) (reach uint32) {
	const shareWorthTurning = 12
	for _, v := range l.members {
		l.hops[v] = graph.None
	}
	l.hops[source], l.queue = 0, append(l.queue[:0], source)
	waiting, arcsLeft := l.members, l.arcs
	for from := 0; from < len(l.queue) && len(l.queue) < len(l.members); reach++ {
		frontier, arcs := l.queue[from:], 0
		for _, v := range frontier {
			arcs += l.graph.Degree(v)
		}
		if from, arcsLeft = len(l.queue), arcsLeft-arcs; arcs*shareWorthTurning > arcsLeft+len(waiting) {
			waiting = l.gather(waiting, reach+1)
		} else {
			l.spread(frontier, reach+1)
		}
	}
	return reach
}

// spread queues the new neighbours of the frontier, and returns the arcs that it scanned.
func (l *levels) spread(frontier []uint32, level uint32) (arcs int) {
	hops := l.hops
	for _, u := range frontier {
		neighbours := l.graph.Row(u, &l.buf)
		for _, v := range neighbours {
			if hops[v] == graph.None {
				hops[v], l.queue = level, append(l.queue, v)
			}
		}
		if arcs += len(neighbours); l.scanned(len(neighbours)) {
			break
		}
	}
	return arcs
}

// gather queues those of waiting that touch the frontier, and returns the rest.
func (l *levels) gather(waiting []uint32, level uint32) []uint32 {
	hops, still := l.hops, l.waiting[:0]
	for _, v := range waiting {
		if hops[v] != graph.None {
			continue
		}
		neighbours, i := l.graph.Row(v, &l.buf), 0
		for i < len(neighbours) && hops[neighbours[i]] != level-1 {
			i++
		}
		if i < len(neighbours) {
			hops[v], l.queue = level, append(l.queue, v)
		} else {
			still = append(still, v)
		}
		if l.scanned(i) {
			break
		}
	}
	l.waiting = still
	return still
}

// abreast is the number of searches that share a machine word.
const abreast = 64

// searchAbreast returns the hops from any of the sources to the vertex that is farthest from it.
func (l *levels) searchAbreast(sources []uint32) (reach uint32) {
	if l.seen == nil {
		l.seen, l.next = make([]uint64, len(l.hops)), make([]uint64, len(l.hops))
	}
	seen, next, all := l.seen, l.next, ^uint64(0)>>(abreast-len(sources))
	for _, v := range l.members {
		seen[v] = 0
	}
	for i, v := range sources {
		seen[v] = 1 << i
	}
	for waiting := l.members; len(waiting) > 0; reach++ {
		for _, v := range waiting {
			bits, neighbours, i := seen[v], l.graph.Row(v, &l.buf), 0
			for ; i < len(neighbours) && bits != all; i++ {
				bits |= seen[neighbours[i]]
			}
			if next[v] = bits; l.scanned(i) {
				return 0
			}
		}
		l.waiting = l.waiting[:0]
		for _, v := range waiting {
			if seen[v] = next[v]; seen[v] != all {
				l.waiting = append(l.waiting, v)
			}
		}
		waiting = l.waiting
	}
	return reach
}
