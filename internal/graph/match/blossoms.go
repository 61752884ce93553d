package match

import (
	"iter"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// The rate at which the duals of a node's vertices change while it is in a tree.
const (
	evenSign = -1
	oddSign  = 1
)

// node is a vertex, or from n on a blossom: an odd cycle of nodes.
type node struct {
	children []uint32    // round the cycle, from the one that has the base
	links    [][2]uint32 // the edge from each child to the next; odd ones are matched
	waiting  []event     // arcs that are parked at an odd node
	dual     int64       // of a blossom; see blossomDual
	visit    int
	entry    [2]uint32 // the edge by which an odd node entered the tree, from outside
	parent   uint32
	base     uint32
	size     uint32 // in vertices
	group    uint32 // that of its largest child, so that few vertices change group
}

func (n *node) takeWaiting() (waiting []event) {
	waiting, n.waiting = n.waiting, nil
	return waiting
}

// group is what the vertices of an outermost node share.
type group struct {
	offset int64 // added to their duals
	sign   int32
	tree   uint32 // the root, while sign is not 0
	top    uint32 // the node, or None while the group is not in use
}

// blossoms is the matching, the nested blossoms and the duals of a weighted matching.
// The duals in trees are linear in now, so that changing them all costs nothing.
type blossoms struct {
	now     int64
	mate    []uint32
	duals   []int64
	group   []uint32
	groups  []group
	nodes   []node
	unused  []uint32   // nodes
	members [][]uint32 // by root: the groups that have been in its tree
	stack   []uint32
	walks   int
}

func newBlossoms(n int) blossoms {
	b := blossoms{
		mate: slices.Repeat([]uint32{graph.None}, n), duals: make([]int64, n),
		group: make([]uint32, n), groups: make([]group, n), nodes: make([]node, n, n+n/8),
		members: make([][]uint32, n),
	}
	for v := range uint32(n) {
		b.group[v], b.groups[v].top, b.nodes[v] = v, v, node{parent: graph.None, base: v, size: 1, group: v}
	}
	return b
}

func reversed(edge [2]uint32) [2]uint32 { return [2]uint32{edge[1], edge[0]} }

func (b *blossoms) isBlossom(node uint32) bool { return int(node) >= len(b.mate) }
func (b *blossoms) top(v uint32) uint32        { return b.groups[b.group[v]].top }
func (b *blossoms) tree(v uint32) uint32       { return b.groups[b.group[v]].tree }
func (b *blossoms) sign(top uint32) int32      { return b.groups[b.nodes[top].group].sign }

func (b *blossoms) dual(v uint32) int64 {
	g := &b.groups[b.group[v]]
	return b.duals[v] + g.offset + int64(g.sign)*b.now
}

func (b *blossoms) blossomDual(top uint32) int64 {
	return b.nodes[top].dual - 2*int64(b.sign(top))*b.now
}

// setSign changes the rate of an outermost node's duals, and keeps their present values.
func (b *blossoms) setSign(top uint32, sign int32) {
	g := &b.groups[b.nodes[top].group]
	shift := int64(g.sign-sign) * b.now
	g.offset, g.sign = g.offset+shift, sign
	b.nodes[top].dual -= 2 * shift
}

// enter puts an outermost node in the tree of root.
func (b *blossoms) enter(top uint32, sign int32, root uint32) {
	b.setSign(top, sign)
	b.groups[b.nodes[top].group].tree = root
	b.members[root] = append(b.members[root], b.nodes[top].group)
}

// vertices yields those in a node. Its loops must not be nested.
func (b *blossoms) vertices(node uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for b.stack = append(b.stack[:0], node); len(b.stack) > 0; {
			next := b.stack[len(b.stack)-1]
			b.stack = b.stack[:len(b.stack)-1]
			if b.isBlossom(next) {
				b.stack = append(b.stack, b.nodes[next].children...)
			} else if !yield(next) {
				return
			}
		}
	}
}

// upward returns the edge from a node of the tree to its parent; at the root it ends in None.
func (b *blossoms) upward(top uint32) [2]uint32 {
	if b.sign(top) == oddSign {
		return reversed(b.nodes[top].entry)
	}
	return [2]uint32{b.nodes[top].base, b.mate[b.nodes[top].base]}
}

// meeting returns the lowest node above both u and v, walking up from them by turns.
func (b *blossoms) meeting(u, v uint32) uint32 {
	for b.walks++; ; u, v = v, u {
		if u == graph.None {
			continue
		}
		top := b.top(u)
		if b.nodes[top].visit == b.walks {
			return top
		}
		b.nodes[top].visit, u = b.walks, b.upward(top)[1]
	}
}

// shrink makes an even blossom of the cycle that the edge from u to v closes in the
// tree. It returns the children that were odd.
func (b *blossoms) shrink(u, v uint32) (turned []uint32) {
	meeting := b.meeting(u, v)
	made := node{parent: graph.None, base: b.nodes[meeting].base, links: [][2]uint32{{u, v}}}
	for top := b.top(u); top != meeting; top = b.top(b.upward(top)[1]) {
		made.children, made.links = append(made.children, top), append(made.links, reversed(b.upward(top)))
	}
	made.children = append(made.children, meeting)
	slices.Reverse(made.children)
	slices.Reverse(made.links)
	for top := b.top(v); top != meeting; top = b.top(b.upward(top)[1]) {
		made.children, made.links = append(made.children, top), append(made.links, b.upward(top))
	}
	id, largest := b.newNode(), meeting
	for _, child := range made.children {
		if b.sign(child) == oddSign {
			turned = append(turned, child)
		}
		b.setSign(child, 0)
		b.nodes[child].parent = id
		made.size += b.nodes[child].size
		if b.nodes[child].size > b.nodes[largest].size {
			largest = child
		}
	}
	made.group = b.nodes[largest].group
	for _, child := range made.children {
		if child == largest {
			continue
		}
		old := &b.groups[b.nodes[child].group]
		for v := range b.vertices(child) {
			b.duals[v] += old.offset - b.groups[made.group].offset
			b.group[v] = made.group
		}
		old.top = graph.None
	}
	b.nodes[id], b.groups[made.group].top = made, id
	b.setSign(id, evenSign)
	return turned
}

func (b *blossoms) newNode() uint32 {
	if last := len(b.unused) - 1; last >= 0 {
		id := b.unused[last]
		b.unused = b.unused[:last]
		return id
	}
	b.nodes = append(b.nodes, node{})
	return uint32(len(b.nodes) - 1)
}

// dissolve makes the children of an outermost blossom outermost, and outside the tree.
func (b *blossoms) dissolve(blossom uint32) {
	b.setSign(blossom, 0)
	shared := b.nodes[blossom].group
	for _, child := range b.nodes[blossom].children {
		own := b.nodes[child].group
		b.nodes[child].parent, b.groups[own] = graph.None, group{offset: b.groups[shared].offset, top: child}
		if own != shared {
			for v := range b.vertices(child) {
				b.group[v] = own
			}
		}
	}
	b.nodes[blossom], b.unused = node{parent: blossom}, append(b.unused, blossom)
}

// rebase rematches the inside of a node so that v is its base. The caller sets v's mate.
func (b *blossoms) rebase(top, v uint32) {
	for pending := [][2]uint32{{top, v}}; len(pending) > 0; {
		top, v = pending[len(pending)-1][0], pending[len(pending)-1][1]
		pending = pending[:len(pending)-1]
		for child := v; child != top && b.nodes[top].base != v; child = b.nodes[child].parent {
			p := &b.nodes[b.nodes[child].parent]
			at := slices.Index(p.children, child)
			from, to := 0, at
			if at%2 == 1 {
				from, to = at+1, len(p.children)
			}
			for i := from; i < to; i += 2 {
				x, y := p.links[i][0], p.links[i][1]
				b.mate[x], b.mate[y] = y, x
				pending = append(pending, [2]uint32{p.children[i], x}, [2]uint32{p.children[(i+1)%len(p.children)], y})
			}
			rotate(p.children, at)
			rotate(p.links, at)
			p.base = v
		}
	}
}

func rotate[T any](items []T, first int) {
	slices.Reverse(items[:first])
	slices.Reverse(items[first:])
	slices.Reverse(items)
}

// flipToRoot gives the even vertex u a new mate, and flips the path from u to the root.
func (b *blossoms) flipToRoot(u, mate uint32) {
	for {
		above := b.upward(b.top(u))[1]
		b.rebase(b.top(u), u)
		if b.mate[u] = mate; above == graph.None {
			return
		}
		entry := b.nodes[b.top(above)].entry
		u, mate = entry[0], entry[1]
		b.rebase(b.top(above), mate)
		b.mate[mate] = u
	}
}

// clearTree takes the nodes out of a tree, and appends the arcs that were parked at them
// to waiting. It dissolves the blossoms that have no dual to hold them together.
func (b *blossoms) clearTree(root uint32, waiting []event) []event {
	var loose []uint32
	for _, member := range b.members[root] {
		if g := b.groups[member]; g.top != graph.None && g.sign != 0 && g.tree == root {
			b.setSign(g.top, 0)
			waiting = append(waiting, b.nodes[g.top].takeWaiting()...)
			loose = append(loose, g.top)
		}
	}
	for i := 0; i < len(loose); i++ {
		if top := loose[i]; b.isBlossom(top) && b.nodes[top].dual == 0 {
			loose = append(loose, b.nodes[top].children...)
			b.dissolve(top)
		}
	}
	b.members[root] = nil
	return waiting
}
