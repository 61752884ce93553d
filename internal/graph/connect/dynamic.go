package connect

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Dynamic keeps the components of a graph as edges come and go, in O(log² n) amortised time each.
//
// It starts with a label on each vertex, and searches from the ends of a deleted edge, which on most graphs
// takes a few dozen steps. Each update earns it O(log n) steps. If it spends more, as on a ring,
// it changes for good to [levels], which is slower on those graphs but has that bound on any.
//
// Of a dense graph it holds only a part with the same components: it leaves out an edge whose ends
// are connected and have enough others. When such an edge might be needed, Delete says so.
type Dynamic struct {
	core
	*census
	degrees []uint32 // in the part that is held
	enough  uint32
	edges   int
}

// core is a way to keep the components. It reports each merge and split to the census.
type core interface {
	Together(u, v uint32) bool
	Size(v uint32) int
	Leader(by graph.Rank, v uint32) uint32

	addVertex()
	has(u, v uint32) bool
	insert(u, v uint32)
	// remove takes an edge that it has. It is unsure if it parts vertices that were marked by leaveOut.
	remove(u, v uint32) (sure bool)
	leaveOut(v uint32)
	// members returns, for each vertex, the one that stands for its component.
	members() []uint32
	bytes() int64
}

// NewDynamic starts from a graph on n vertices, with no parallel edges. It holds
// about enough edges for each vertex, or all of them if there are fewer.
func NewDynamic(n int, edges graph.Stream, enough int) *Dynamic {
	d := &Dynamic{census: &census{}, degrees: make([]uint32, n), enough: uint32(min(enough, 1<<31))}
	s, sets := newSearcher(n, d.census), graph.NewUnionFind(n)
	for block := range edges {
		for _, e := range block {
			if sets.Union(e.U, e.V) || d.wants(e.U, e.V) {
				s.attach(e.U, e.V)
				d.tally(e.U, e.V, 1)
			} else {
				s.leaveOut(e.U)
				s.leaveOut(e.V)
			}
		}
	}
	s.label(sets)
	s.credit, d.core = d.mostCredit(), s
	return d
}

func (d *Dynamic) wants(u, v uint32) bool { return min(d.degrees[u], d.degrees[v]) < d.enough }

func (d *Dynamic) tally(u, v uint32, change int) {
	d.degrees[u] += uint32(change)
	d.degrees[v] += uint32(change)
	d.edges += change
}

// Len is the number of vertices.
func (d *Dynamic) Len() int { return len(d.degrees) }

// Grow adds lone vertices until there are n.
func (d *Dynamic) Grow(n int) {
	for len(d.degrees) < n {
		d.degrees = append(d.degrees, 0)
		d.addVertex()
		d.count(1, 1)
	}
}

// Insert adds an edge, unless it is there already.
func (d *Dynamic) Insert(u, v uint32) {
	d.Grow(int(max(u, v)) + 1)
	switch {
	case d.has(u, v):
	case d.wants(u, v) || !d.Together(u, v):
		d.insert(u, v)
		d.tally(u, v, 1)
	default:
		d.leaveOut(u)
		d.leaveOut(v)
	}
	d.review()
}

// Delete removes an edge, if it is there. It reports false if an edge that was left out may
// now be needed. The components are then unknown, and a new Dynamic must be made.
func (d *Dynamic) Delete(u, v uint32) (sure bool) {
	if sure = true; int(max(u, v)) < d.Len() && d.has(u, v) {
		sure = d.remove(u, v)
		d.tally(u, v, -1)
	}
	if sure {
		d.review()
	}
	return sure
}

// Expect brings into the cache what updates at some vertices will read first.
func (d *Dynamic) Expect(vertices []uint32) {
	memory.Prefetch(d.degrees, 1, vertices)
	if s, ok := d.core.(*searcher); ok {
		memory.Prefetch(s.vertices, 1, vertices)
		for _, v := range vertices {
			if int64(v) < int64(len(s.vertices)) && s.vertices[v].degree <= nearby {
				memory.Prefetch(s.vertices, 1, s.neighbours(v))
			}
		}
	}
}

// mostCredit is about what it costs to build the levels, in steps of a search.
func (d *Dynamic) mostCredit() int { return 8 * (d.Len() + d.edges) }

// review pays the searcher for an update, or replaces it if it has overspent.
func (d *Dynamic) review() {
	const stepsPerLevel = 32 // then searches may cost about what the levels would
	if s, ok := d.core.(*searcher); ok {
		if s.credit = min(s.credit+stepsPerLevel*bits.Len(uint(d.Len())), d.mostCredit()); s.credit < 0 {
			d.core = newLevels(s, d.edges)
		}
	}
}

// Leaders returns the leader of each vertex, in O(n) time.
func (d *Dynamic) Leaders(by graph.Rank) []uint32 {
	sets := d.members()
	d.orders.Leaders(by, sets)
	return sets
}

// Bytes is the memory held.
func (d *Dynamic) Bytes() int64 { return d.bytes() + 4*int64(cap(d.degrees)+cap(d.ofSize)) }

// census counts the components by size, and knows how to rank their members.
type census struct {
	orders graph.Orders
	sets   int
	ofSize []int32
	// A tree of bits finds the largest size in use. Each level has a bit for each word of the one before.
	used [6][]uint64
}

// OrderNames gives the Order of ByName. It must rank the vertices as any earlier one did.
func (c *census) OrderNames(order graph.Order) { c.orders[graph.ByName] = order }

// Sets is the number of components.
func (c *census) Sets() int { return c.sets }

// Largest is the size of the largest component.
func (c *census) Largest() (size int) {
	for level := len(c.used) - 1; level >= 0 && c.sets > 0; level-- {
		size = 64*size + bits.Len64(c.used[level][size]) - 1
	}
	return size
}

// count adds a component of some size, or takes one away.
func (c *census) count(size int, change int32) {
	c.sets += int(change)
	c.ofSize = reaching(c.ofSize, size)
	if c.ofSize[size] += change; c.ofSize[size] != max(change, 0) {
		return
	}
	for level := range c.used {
		c.used[level] = reaching(c.used[level], size/64)
		word, bit := &c.used[level][size/64], uint64(1)<<(size%64)
		if *word ^= bit; *word&^bit != 0 {
			return
		}
		size /= 64
	}
}

// joined notes that components of two sizes became one, or with a change of -1 that one became those two.
func (c *census) joined(a, b int, change int32) {
	c.count(a, -change)
	c.count(b, -change)
	c.count(a+b, change)
}

// reaching lengthens a list with zeros until it has an index.
func reaching[T any](list []T, index int) []T {
	if index < len(list) {
		return list
	}
	return append(list, make([]T, index+1-len(list))...)
}
