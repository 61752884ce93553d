package spanner

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

const (
	// scanned is how far into a list an edge is looked for. Deletions only move an edge forward.
	scanned = vector.Short
	// filterWords is the size of a vertex's filter.
	filterWords = 2
	// hubFlag is a bit of the first word that no edge uses.
	hubFlag = 1
)

// counted is a network that knows the copies of each edge: never more than the stream holds, but
// maybe fewer. A table of all the edges would be larger than the lists. So each edge enters a small
// Bloom filter at the end that has fewer, which turns away most that are absent, and the rest are
// looked for near the start of that end's list.
type counted struct {
	network
	others edgemap.Table[uint32] // the edges that are repeated, or far into that list
	// A vertex's record is its filter, and then spare words for whatever is read along with that.
	records []uint64
	spare   int
}

// record starts with a vertex's own words. Its fixed size saves checks on the hottest path.
type record [8]uint64

func (g *counted) stride() int { return filterWords + g.spare }

func (g *counted) record(v uint32) *record { return (*record)(g.records[int(v)*g.stride():]) }

func (g *counted) grow(n int) {
	g.network.grow(n)
	g.records = memory.Extended(g.records, n*g.stride()+len(record{}))
}

// filterBits returns the bits that stand for an edge in the two words of a filter.
func filterBits(u, v uint32) (first, second uint64) {
	hash := uint64(u+v) * 0x9e3779b97f4a7c15
	return (1<<(hash>>58) | 1<<(hash>>52&63)) &^ hubFlag, 1<<(hash>>46&63) | 1<<(hash>>40&63)
}

// lacks returns 0 for the bits of an edge that has entered the filter, and 1 for most others.
func (r *record) lacks(first, second uint64) uint64 { return nonZero(first&^r[0] | second&^r[1]) }

// nonZero returns 1 or 0. It has no branch, for where the outcome is random.
func nonZero(a uint64) uint64 { return (a | -a) >> 63 }

func (r *record) enter(u, v uint32) {
	first, second := filterBits(u, v)
	r[0], r[1] = r[0]|first, r[1]|second
}

// copies returns 0 for an edge that is not kept.
func (g *counted) copies(u, v uint32) uint32 {
	if int(max(u, v)) >= g.Len() {
		return 0
	}
	first, second := filterBits(u, v)
	listed, far := false, false
	for range 2 {
		if g.record(u).lacks(first, second) == 0 {
			list := g.Neighbours(u)
			listed, far = listed || vector.Contains(list[:min(len(list), scanned)], v), far || len(list) > scanned
		}
		u, v = v, u
	}
	if listed || far {
		if held := g.others.Find(graph.PairOf(u, v)); held != nil {
			return *held
		}
	}
	if listed {
		return 1
	}
	return 0
}

// link adds copies of an edge that is not yet there.
func (g *counted) link(u, v, copies uint32) {
	g.network.link(u, v)
	lesser := g.lesser(u, v)
	if g.record(lesser).enter(u, v); copies > 1 || g.Degree(lesser) > scanned {
		g.others.Add(graph.PairOf(u, v), copies)
	}
}

// recount changes the copies of a kept edge. With none, it goes.
func (g *counted) recount(u, v, copies uint32) {
	pair := graph.PairOf(u, v)
	switch held := g.others.Find(pair); {
	case copies == 0:
		if g.unlink(u, v); held != nil {
			g.others.Remove(pair)
		}
		g.refilter(u)
		g.refilter(v)
	case held != nil:
		*held = copies
	case copies > 1:
		g.others.Add(pair, copies)
	}
}

// refilter clears out of a vertex's filter the edges that have gone, if it has few.
func (g *counted) refilter(u uint32) {
	if g.Degree(u) <= scanned {
		filter, left := g.record(u), [filterWords]uint64{hubFlag}
		for _, v := range g.Neighbours(u) {
			first, second := filterBits(u, v)
			left[0], left[1] = left[0]|first, left[1]|second
		}
		filter[0], filter[1] = filter[0]&left[0], filter[1]&left[1]
	}
}

// decode reads the lists, and with count the copies of each edge.
func (g *counted) decode(r *codec.Reader, n int, count func(*codec.Reader) uint32) {
	g.grow(n)
	g.network.decode(r, n, func(u, v uint32) {
		if copies := count(r); copies > 1 {
			g.others.Add(graph.PairOf(u, v), copies)
		}
	})
	for u, v := range g.all() {
		lesser := g.lesser(u, v)
		g.record(lesser).enter(u, v)
		if list := g.Neighbours(lesser); len(list) > scanned && !vector.Contains(list[:scanned], u^v^lesser) {
			held := g.others.Enter(graph.PairOf(u, v))
			*held = max(*held, 1)
		}
	}
}

func (g *counted) bytes() int64 {
	return g.network.bytes() + g.others.Bytes() + 8*int64(len(g.records))
}
