package connect

import "github.com/edgewise/edgewise/internal/graph"

// tours holds forests as Euler tours, each in a splay tree. A tour has a node for each
// vertex and for each direction of each edge. An operation takes O(log n) amortised time.
type tours struct {
	nodes   []node   // the first two stand for none
	unused  []uint32 // pairs of arcs
	leaders [graph.Ranks][]uint32
	stack   []uint32
}

// node is half a cache line. The two arcs of an edge are numbered 2i and 2i+1.
type node struct {
	child  [2]uint32
	parent uint32
	size   uint32 // vertices in its subtree
	vertex uint32 // that it stands for, or that its arc leaves
	above  uint32 // its like on the next level
	spares uint32 // the first of a vertex's edges of this level that are in no tree
	own    flags
	below  flags // of its subtree
	led    uint8 // a bit for each rank by which its subtree's leader is known
}

type flags uint8

const (
	isVertex flags = 1 << iota
	hasSpares
	isTop // an arc of an edge that is on no higher level
	leftOut
)

func (t *tours) newVertex(v uint32) uint32 {
	t.nodes = append(t.nodes, node{size: 1, vertex: v, own: isVertex, below: isVertex})
	return uint32(len(t.nodes) - 1)
}

func (t *tours) newArcs(u, v uint32) (arc uint32) {
	if last := len(t.unused) - 1; last >= 0 {
		arc, t.unused = t.unused[last], t.unused[:last]
	} else {
		arc = uint32(len(t.nodes)+1) &^ 1
		t.nodes = reaching(t.nodes, int(arc)+1)
	}
	t.nodes[arc], t.nodes[arc+1] = node{vertex: u}, node{vertex: v}
	return arc
}

// sum brings a node up to date with its children.
func (t *tours) sum(x uint32) {
	n := &t.nodes[x]
	left, right := &t.nodes[n.child[0]], &t.nodes[n.child[1]]
	n.size, n.below, n.led = left.size+right.size+uint32(n.own&isVertex), left.below|right.below|n.own, 0
}

// adopt gives x two children, either of which may be none, and returns it.
func (t *tours) adopt(left, x, right uint32) uint32 {
	t.nodes[x].child = [2]uint32{left, right}
	t.nodes[left].parent, t.nodes[right].parent = x, x
	t.sum(x)
	return x
}

// take parts the root x from its children, and returns them.
func (t *tours) take(x uint32) (left, right uint32) {
	left, right = t.nodes[x].child[0], t.nodes[x].child[1]
	t.nodes[left].parent, t.nodes[right].parent = 0, 0
	return left, right
}

func (t *tours) sideOf(x, parent uint32) int {
	if t.nodes[parent].child[1] == x {
		return 1
	}
	return 0
}

// lower makes parent the child of x, which was its child on the given side. The caller sees to the parent of x.
func (t *tours) lower(parent uint32, side int, x uint32) {
	nodes := t.nodes
	moved := nodes[x].child[^side&1]
	nodes[parent].child[side&1], nodes[moved].parent = moved, parent
	nodes[x].child[^side&1], nodes[parent].parent = parent, x
	t.sum(parent)
}

// splay makes x the root of its tree, and returns it.
func (t *tours) splay(x uint32) *node {
	nodes := t.nodes
	parent := nodes[x].parent
	if parent == 0 {
		return &nodes[x]
	}
	for side := t.sideOf(x, parent); parent != 0; {
		grand := nodes[parent].parent
		if grand == 0 {
			t.lower(parent, side, x)
			break
		}
		next, upper := nodes[grand].parent, t.sideOf(parent, grand)
		if side == upper {
			t.lower(grand, upper, parent)
			t.lower(parent, side, x)
		} else {
			t.lower(parent, side, x)
			t.lower(grand, upper, x)
		}
		parent, side = next, t.sideOf(grand, next)
	}
	nodes[x].parent = 0
	t.sum(x)
	return &nodes[x]
}

// concat returns the tour of one tree and then another.
func (t *tours) concat(left, right uint32) uint32 {
	if left == 0 || right == 0 {
		return left | right
	}
	for t.nodes[left].child[1] != 0 {
		left = t.nodes[left].child[1]
	}
	return t.adopt(t.splay(left).child[0], left, right)
}

func (t *tours) together(x, y uint32) bool {
	t.splay(x)
	t.splay(y)
	return x == y || t.nodes[x].parent != 0
}

// link joins the trees of two vertices by a new edge, and returns its first arc.
func (t *tours) link(x, y uint32, own flags) (arc uint32) {
	if t.splay(x).size < t.splay(y).size {
		x, y = y, x
	}
	arc = t.newArcs(t.nodes[x].vertex, t.nodes[y].vertex)
	t.nodes[arc].own = own
	before, after := t.take(x)
	first, second := t.take(y)
	t.adopt(t.adopt(before, x, 0), arc, t.adopt(t.adopt(0, y, t.concat(second, first)), arc+1, after))
	return arc
}

// cut removes an edge by its first arc, and returns the roots of the two trees.
func (t *tours) cut(arc uint32) (inner, outer uint32) {
	t.splay(arc)
	before, after := t.take(arc)
	t.splay(arc + 1)
	inBefore := before != 0 && (before == arc+1 || t.nodes[before].parent != 0)
	left, right := t.take(arc + 1)
	t.unused = append(t.unused, arc)
	if inBefore {
		return right, t.concat(left, after)
	}
	return left, t.concat(before, right)
}

// flag sets or clears flags of a node.
func (t *tours) flag(x uint32, f flags, on bool) {
	if n := t.splay(x); on {
		n.own |= f
	} else {
		n.own &^= f
	}
	t.sum(x)
}

// flagged returns a node of x's tree that has a flag, or none.
func (t *tours) flagged(x uint32, f flags) uint32 {
	if t.splay(x).below&f == 0 {
		return 0
	}
	for n := &t.nodes[x]; n.own&f == 0; n = &t.nodes[x] {
		if x = n.child[0]; t.nodes[x].below&f == 0 {
			x = n.child[1]
		}
	}
	t.splay(x)
	return x
}

// balance makes a tree of a tour, and returns its root.
func (t *tours) balance(tour []uint32) uint32 {
	if len(tour) == 0 {
		return 0
	}
	middle := len(tour) / 2
	return t.adopt(t.balance(tour[:middle]), tour[middle], t.balance(tour[middle+1:]))
}

// leader returns the first vertex of x's tree. Comparing names is slow, so each node's leader is worked out
// only now, and only where the tree has changed. The changes have paid for that.
func (t *tours) leader(orders *graph.Orders, by graph.Rank, x uint32) uint32 {
	t.leaders[by] = reaching(t.leaders[by], len(t.nodes)-1)
	of, known := t.leaders[by], uint8(1)<<by
	of[0], t.nodes[0].led = graph.None, known
	t.splay(x)
	for t.stack = append(t.stack[:0], x); t.nodes[x].led&known == 0; {
		top := t.stack[len(t.stack)-1]
		switch n := &t.nodes[top]; {
		case t.nodes[n.child[0]].led&known == 0:
			t.stack = append(t.stack, n.child[0])
		case t.nodes[n.child[1]].led&known == 0:
			t.stack = append(t.stack, n.child[1])
		default:
			if of[top] = orders.First(by, of[n.child[0]], of[n.child[1]]); n.own&isVertex != 0 {
				of[top] = orders.First(by, of[top], n.vertex)
			}
			n.led, t.stack = n.led|known, t.stack[:len(t.stack)-1]
		}
	}
	return of[x]
}
