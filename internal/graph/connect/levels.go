package connect

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// levels is the structure of Holm, de Lichtenberg and Thorup (JACM 2001): O(log² n) amortised time for
// an update, and O(log n) for a question.
//
// Each edge has a level, which only rises. The tree edges of level i or more make a forest whose trees have at
// most n/2^i vertices, and which connects the ends of each spare edge of level i. A deleted tree edge is replaced
// by a spare one at the smaller side, and those that are tried in vain pay for it by rising a level.
type levels struct {
	tours
	census *census
	ground []uint32              // each vertex's node on level 0
	edges  map[graph.Pair]uint32 // the first arc on level 0, or else isSpare and the first end
	ends   []end                 // of the spare edges, numbered 2i and 2i+1; the first two stand for none
	free   []uint32              // pairs of ends
}

const isSpare = 1 << 31

// end is a spare edge in the list of one of its vertices.
type end struct {
	node       uint32 // of the vertex, on the edge's level
	prev, next uint32
}

// newLevels takes over from a searcher. Its trees are breadth first, so that most cuts have a small side.
func newLevels(s *searcher, edges int) *levels {
	n := len(s.vertices)
	l := &levels{census: s.census, edges: make(map[graph.Pair]uint32, edges), ends: make([]end, 2)}
	l.nodes = memory.Table[node](2, 3*n+n/8+4)
	for v := range n {
		if l.addVertex(); s.marks[v]&hasLeftOut != 0 {
			l.leaveOut(uint32(v))
		}
	}
	parents := slices.Repeat([]uint32{graph.None}, n)
	var tour []uint32
	for root := range uint32(n) {
		if parents[root] != graph.None {
			continue
		}
		parents[root] = root
		for _, u := range s.component(root) {
			for _, v := range s.neighbours(u) {
				if parents[v] == graph.None {
					parents[v] = u
				} else if u < v && parents[u] != v {
					l.addSpare(l.ground[u], l.ground[v])
				}
			}
		}
		tour = l.walk(tour[:0], s, parents, root)
		l.balance(tour)
	}
	return l
}

// walk appends the tour of a tree, and makes its arcs.
func (l *levels) walk(tour []uint32, s *searcher, parents []uint32, root uint32) []uint32 {
	type step struct{ vertex, next, arc uint32 }
	tour = append(tour, l.ground[root])
	for path := []step{{vertex: root}}; ; {
		top := &path[len(path)-1]
		u, near := top.vertex, s.neighbours(top.vertex)
		if int(top.next) == len(near) {
			if u == root {
				return tour
			}
			tour, path = append(tour, top.arc+1), path[:len(path)-1]
			continue
		}
		v := near[top.next]
		if top.next++; parents[v] == u {
			arc := l.newArcs(u, v)
			l.nodes[arc].own, l.edges[graph.PairOf(u, v)] = isTop, arc
			tour, path = append(tour, arc, l.ground[v]), append(path, step{vertex: v, arc: arc})
		}
	}
}

func (l *levels) addVertex() { l.ground = append(l.ground, l.newVertex(uint32(len(l.ground)))) }

func (l *levels) has(u, v uint32) bool { return l.edges[graph.PairOf(u, v)] != 0 }

func (l *levels) leaveOut(v uint32) {
	if x := l.ground[v]; l.nodes[x].own&leftOut == 0 {
		l.flag(x, leftOut, true)
	}
}

func (l *levels) Together(u, v uint32) bool { return l.together(l.ground[u], l.ground[v]) }

func (l *levels) Size(v uint32) int { return int(l.splay(l.ground[v]).size) }

func (l *levels) Leader(by graph.Rank, v uint32) uint32 {
	return l.leader(&l.census.orders, by, l.ground[v])
}

func (l *levels) insert(u, v uint32) {
	if l.Together(u, v) {
		l.addSpare(l.ground[u], l.ground[v])
		return
	}
	l.census.joined(l.Size(u), l.Size(v), 1)
	l.addTreeEdge(u, v, 0)
}

// over returns a vertex's node on the level above that of x.
func (l *levels) over(x uint32) uint32 {
	if l.nodes[x].above == 0 {
		above := l.newVertex(l.nodes[x].vertex)
		l.nodes[x].above = above
	}
	return l.nodes[x].above
}

func (l *levels) nodeOf(v uint32, level int) uint32 {
	x := l.ground[v]
	for range level {
		x = l.over(x)
	}
	return x
}

func (l *levels) addTreeEdge(u, v uint32, level int) {
	above, own := uint32(0), isTop
	for ; level >= 0; level-- {
		arc := l.link(l.nodeOf(u, level), l.nodeOf(v, level), own)
		l.nodes[arc].above, above, own = above, arc, 0
	}
	l.edges[graph.PairOf(u, v)] = above
}

func (l *levels) remove(u, v uint32) (sure bool) {
	pair := graph.PairOf(u, v)
	arc := l.edges[pair]
	if delete(l.edges, pair); arc >= isSpare {
		l.dropSpare(arc - isSpare)
		return true
	}
	var sides [32][2]uint32
	count := 0
	for ; arc != 0; arc, count = l.nodes[arc].above, count+1 {
		sides[count][0], sides[count][1] = l.cut(arc)
	}
	for level := count - 1; level >= 0; level-- {
		small, large := sides[level][0], sides[level][1]
		if l.splay(small).size > l.splay(large).size {
			small = large
		}
		if e := l.replacement(small, level); e != 0 {
			x, y := l.dropSpare(e)
			l.addTreeEdge(l.nodes[x].vertex, l.nodes[y].vertex, level)
			return true
		}
	}
	a, b := l.splay(sides[0][0]), l.splay(sides[0][1])
	l.census.joined(int(a.size), int(b.size), -1)
	return a.below&b.below&leftOut == 0
}

// members reads the trees without changing them.
func (l *levels) members() []uint32 {
	sets := slices.Repeat([]uint32{graph.None}, len(l.ground))
	for v, root := range l.ground {
		if sets[v] != graph.None {
			continue
		}
		for l.nodes[root].parent != 0 {
			root = l.nodes[root].parent
		}
		for l.stack = append(l.stack[:0], root); len(l.stack) > 0; {
			n := &l.nodes[l.stack[len(l.stack)-1]]
			if l.stack = l.stack[:len(l.stack)-1]; n.own&isVertex != 0 {
				sets[n.vertex] = uint32(v)
			}
			if n.size > 0 {
				l.stack = append(l.stack, n.child[:]...)
			}
		}
	}
	return sets
}

func (l *levels) bytes() int64 {
	const mapEntry = 32
	words := cap(l.ground) + cap(l.stack) + cap(l.leaders[graph.ByAge]) + cap(l.leaders[graph.ByName])
	return int64(32*len(l.nodes) + mapEntry*len(l.edges) + 12*cap(l.ends) + 4*words)
}
