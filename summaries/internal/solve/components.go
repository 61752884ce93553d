package solve

import (
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	// A union-find that is rebuilt within size/soon updates costs more than a dynamic structure would.
	soon = 256
	// After this many such rebuilds, they have cost as much as making one.
	hastyRebuilds = 4
	// Following size/idle updates without a question costs more than a rebuild.
	idle = 32
	// firstEnough is the edges for each vertex that a dynamic structure holds at first.
	firstEnough = 8
)

// Components keeps the components of a changing graph between questions. The zero value is ready.
//
// It holds nothing until it is asked. Then it keeps a union-find, which a deletion spoils. Once questions
// and deletions really alternate, it keeps a [connect.Dynamic] instead, for as long as they do.
type Components struct {
	// Threads is how many goroutines a table may use. Zero means one.
	Threads int

	sets    *graph.UnionFind
	dynamic *connect.Dynamic

	size    int // vertices and edges at the last build, or 0 if it follows no update
	built   int // updates since then
	unasked int // updates since the last question
	hasty   int // rebuilds in a row that came soon after the one before
}

// Reset forgets the components, after a change that Follow was not told of.
func (c *Components) Reset() { *c = Components{Threads: c.Threads} }

// Follow takes updates as a reserve admits them: an insertion may repeat an edge, and Delete takes its last copy.
func (c *Components) Follow(b *update.Batch) {
	if c.size == 0 {
		return
	}
	c.built += b.Len()
	if c.unasked += b.Len(); c.unasked > 64+c.size || c.dynamic != nil && c.unasked > 64+c.size/idle {
		c.Reset()
		return
	}
	for i, u := range b.Src {
		switch v, op := b.Dst[i], b.Op(i); {
		case op == update.DeleteSpare:
		case c.dynamic != nil && op == update.Insert:
			c.dynamic.Insert(u, v)
		case c.dynamic != nil:
			if !c.dynamic.Delete(u, v) {
				c.dynamic = nil
			}
		case c.sets != nil && op == update.Insert:
			c.sets.Grow(int(max(u, v)) + 1)
			c.sets.Union(u, v)
		default:
			c.sets = nil
			return
		}
	}
}

// Expect is [connect.Dynamic.Expect], if there is one.
func (c *Components) Expect(vertices []uint32) {
	if c.dynamic != nil {
		c.dynamic.Expect(vertices)
	}
}

// Answer answers one of [summary.ComponentTopics]. It reads edges, which lists each present edge once, only if it must.
func (c *Components) Answer(dict *names.Dict, edges graph.Stream, q summary.Question) summary.Answer {
	p := partitionOf(dict, c.Sets(dict.Len(), edges), c.Threads)
	return p.answer(q)
}

// Known reports whether a question would be answered without reading the edges.
func (c *Components) Known() bool { return c.sets != nil || c.dynamic != nil }

// Sets returns the components of the graph, which has at least n vertices. They are valid until it changes.
func (c *Components) Sets(n int, edges graph.Stream) Sets {
	if c.unasked = 0; !c.Known() {
		c.build(n, edges)
	}
	if c.dynamic != nil {
		return c.dynamic
	}
	return c.sets
}

func (c *Components) build(n int, edges graph.Stream) {
	if c.size > 0 && c.built < 8+c.size/soon {
		c.hasty++
	} else if c.hasty < hastyRebuilds {
		c.hasty = 0
	}
	c.size, c.built = 1+n, 0
	counted := func(yield func([]graph.Edge) bool) {
		edges(func(block []graph.Edge) bool { c.size += len(block); return yield(block) })
	}
	if c.hasty < hastyRebuilds {
		c.sets = connect.Components(n, counted)
	} else {
		// One that soon needs an edge that it left out is followed by one that holds more.
		c.dynamic = connect.NewDynamic(n, counted, firstEnough<<min(2*(c.hasty-hastyRebuilds), 27))
	}
}

// Bytes is the memory held.
func (c *Components) Bytes() int64 {
	switch {
	case c.dynamic != nil:
		return c.dynamic.Bytes()
	case c.sets != nil:
		return c.sets.Bytes()
	}
	return 0
}
