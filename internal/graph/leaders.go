package graph

import (
	"slices"
)

// Order ranks vertices. The leader of a set is its member that ranks first.
type Order interface {
	Compare(a, b uint32) int
	// Leaders takes, for each vertex, one member of its set that stands for all of them,
	// and replaces it by the set's leader.
	Leaders(sets []uint32)
}

// Rank names one of the two orders that a structure may keep leaders by.
type Rank int

const (
	ByAge  Rank = iota // by id
	ByName             // by an Order that its user gives
	Ranks
)

// Orders holds the Order of each Rank. A nil one is that of the ids.
type Orders [Ranks]Order

// First returns whichever of two vertices ranks first. Either may be None, which ranks last.
func (o *Orders) First(by Rank, a, b uint32) uint32 {
	switch {
	case o[by] == nil || max(a, b) == None:
		return min(a, b)
	case o[by].Compare(a, b) < 0:
		return a
	}
	return b
}

// Leaders is [Order.Leaders] for a rank.
func (o *Orders) Leaders(by Rank, sets []uint32) {
	if o[by] != nil {
		o[by].Leaders(sets)
		return
	}
	LeadersBy(sets, func(a, b uint32) uint32 { return min(a, b) })
}

// LeadersBy is [Order.Leaders] for any way to choose the first of two vertices.
func LeadersBy(sets []uint32, first func(a, b uint32) uint32) {
	leaders := slices.Clone(sets)
	for v, root := range sets {
		leaders[root] = first(leaders[root], uint32(v))
	}
	for v, root := range sets {
		sets[v] = leaders[root]
	}
}

// leaders is what a UnionFind keeps once it has been asked for one.
type leaders struct {
	Orders
	of    [Ranks][]uint32 // by root
	whole [Ranks]bool     // the other vertices have their leaders too
}

// OrderNames gives the Order of ByName. It must rank the vertices as any earlier one did.
func (u *UnionFind) OrderNames(order Order) {
	if u.leaders == nil {
		u.leaders = &leaders{}
	}
	u.leaders.Orders[ByName] = order
}

// Leader returns the leader of v's set. The first call takes O(n) time, and unions then keep leaders current.
func (u *UnionFind) Leader(by Rank, v uint32) uint32 { return u.byRoot(by)[u.Find(v)] }

// Leaders returns the leader of each vertex. The list is read-only, and is valid until the sets change.
func (u *UnionFind) Leaders(by Rank) []uint32 {
	of := u.byRoot(by)
	if !u.leaders.whole[by] {
		for v := range of {
			of[v] = of[u.Find(uint32(v))]
		}
		u.leaders.whole[by] = true
	}
	return of
}

func (u *UnionFind) byRoot(by Rank) []uint32 {
	if u.leaders == nil {
		u.leaders = &leaders{}
	}
	l := u.leaders
	if l.of[by] == nil {
		roots := u.roots()
		l.Leaders(by, roots)
		l.of[by], l.whole[by] = roots, true
	}
	l.grow(by, len(u.link))
	return l.of[by]
}

func (l *leaders) grow(by Rank, n int) {
	for len(l.of[by]) < n {
		l.of[by] = append(l.of[by], uint32(len(l.of[by])))
	}
}

// join notes that the set of other has been put under root.
func (l *leaders) join(root, other uint32) {
	for by := range Ranks {
		if l.of[by] != nil {
			l.grow(by, int(max(root, other))+1)
			l.of[by][root], l.whole[by] = l.First(by, l.of[by][root], l.of[by][other]), false
		}
	}
}

func (l *leaders) bytes() int64 {
	if l == nil {
		return 0
	}
	return 4 * int64(cap(l.of[ByAge])+cap(l.of[ByName]))
}
