package connect

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
)

// Level is a weight at which components join, and what the edges of at least that weight make.
type Level struct {
	Weight              float64
	Components, Largest int
}

// Linkage is single-linkage clustering: the components of a graph at every threshold on its weights.
// It is Kruskal's algorithm from the heaviest edge down, with sets joined by size and never
// compressed. So a vertex is O(log n) links from its root, and each link remembers its level.
type Linkage struct {
	Levels []Level // heaviest first
	links  []link
	read   int32 // keeps early loads from being optimised away
}

type link struct {
	parent int32  // or at a root, minus the size of its set
	level  uint32 // at which it was made
}

// NewLinkage reads the edges once, and holds O(n) of them at a time.
func NewLinkage(ctx context.Context, n int, edges graph.Stream) (*Linkage, error) {
	l := &Linkage{links: memory.Table[link](n, n)}
	var buffer []graph.Edge
	for block := range edges {
		if len(buffer)+len(block) > cap(buffer) {
			buffer = append(memory.Blank[graph.Edge](0, min(max(4*cap(buffer), n), 2*n)+len(block)), buffer...)
		}
		if buffer = append(buffer, block...); len(buffer) >= 2*n {
			buffer = l.build(buffer)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	l.build(buffer)
	return l, nil
}

// build starts again from the given edges, and returns those of a maximum spanning forest.
func (l *Linkage) build(edges []graph.Edge) []graph.Edge {
	edges = heaviestFirst(edges)
	links, forest := l.links, edges[:0]
	for v := range links {
		links[v] = link{parent: -1}
	}
	l.Levels = l.Levels[:0]
	now := Level{Components: len(links), Largest: 1}
	for i, e := range edges {
		if i%64 == 0 {
			for _, e := range edges[i:min(i+64, len(edges))] { // so that their cache misses overlap
				l.read |= links[max(links[e.U].parent, 0)].parent | links[max(links[e.V].parent, 0)].parent
			}
		}
		u, v := l.root(e.U), l.root(e.V)
		if u == v {
			continue
		}
		if links[u].parent > links[v].parent {
			u, v = v, u
		}
		if len(l.Levels) == 0 || e.Weight != now.Weight {
			l.Levels = append(l.Levels, Level{})
		}
		last := len(l.Levels) - 1
		links[u].parent += links[v].parent
		links[v] = link{int32(u), uint32(last)}
		now = Level{e.Weight + 0, now.Components - 1, max(now.Largest, int(-links[u].parent))}
		l.Levels[last], forest = now, append(forest, e)
	}
	return forest
}

// heaviestFirst sorts edges by dealing them into even ranges of weight, and then each range in the cache.
// Scores have few digits, so most ranges are of one weight, though the digits fill all the bits of a key.
func heaviestFirst(edges []graph.Edge) []graph.Edge {
	least, most := math.Inf(1), math.Inf(-1)
	for _, e := range edges {
		least, most = min(least, e.Weight), max(most, e.Weight)
	}
	ranges := min(len(edges)/256, 1<<14)
	key := func(e graph.Edge) uint64 { return radix.Float(-e.Weight) }
	scale := float64(ranges) / (most - least)
	if !(scale > 0 && scale <= math.MaxFloat64) {
		return radix.Sort(edges, key)
	}
	next := make([]int, ranges+2)
	for _, e := range edges {
		next[int((most-e.Weight)*scale)+1]++
	}
	for i := range ranges + 1 {
		next[i+1] += next[i]
	}
	dealt := memory.Blank[graph.Edge](len(edges), len(edges))
	for _, e := range edges {
		at := &next[int((most-e.Weight)*scale)]
		dealt[*at] = e
		*at++
	}
	from := 0
	for _, to := range next[:ranges+1] {
		copy(dealt[from:to], radix.Sort(dealt[from:to], key))
		from = to
	}
	return dealt
}

func (l *Linkage) root(v uint32) uint32 {
	for l.links[v].parent >= 0 {
		v = uint32(l.links[v].parent)
	}
	return v
}

func (l *Linkage) depth(v uint32) (links int) {
	for ; l.links[v].parent >= 0; v = uint32(l.links[v].parent) {
		links++
	}
	return links
}

// Strength returns the highest threshold at which u reaches v, if they differ and there is one.
// That is the lowest of the links between them.
func (l *Linkage) Strength(u, v uint32) (weight float64, found bool) {
	level := uint32(0)
	if u == v {
		return 0, false
	}
	for du, dv := l.depth(u), l.depth(v); u != v; du-- {
		if du < dv {
			u, v, du, dv = v, u, dv, du
		}
		if du == 0 {
			return 0, false
		}
		level, u = max(level, l.links[u].level), uint32(l.links[u].parent)
	}
	return l.Levels[level].Weight, true
}

// Bytes is the memory held. A nil linkage holds none.
func (l *Linkage) Bytes() int64 {
	if l == nil {
		return 0
	}
	return int64(8*cap(l.links) + 24*cap(l.Levels))
}
