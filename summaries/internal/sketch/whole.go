package sketch

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// A sketch whose vertices are all light has the whole graph in its lists. If deletions keep costing
// its kept forest time in proportion to the graph, it keeps its components as an exact copy does.

// manyStrains is how many such costs, with only small batches between them, make it do so.
const manyStrains = 3

// answerListed answers about components, if that way is called for and is open.
func (c *connectivity) answerListed(q summary.Question) (a summary.Answer, ok bool) {
	if c.strains < manyStrains {
		return a, false
	}
	ok = true
	if !c.whole.Known() {
		c.settle(true)
		ok = !slices.ContainsFunc(c.shards, func(sh *shard) bool { return sh.folded > 0 })
	}
	if ok {
		a = c.whole.Answer(c.names, graph.Blocks(func(yield func(graph.Edge) bool) {
			for u := range uint32(c.vertices()) {
				for v, count := range c.neighbours(u).all() {
					if ok = count > 0; !ok || u < v && !yield(graph.Edge{U: u, V: v}) {
						return
					}
				}
			}
		}), q)
	}
	if !ok {
		c.leaveListed()
	} else {
		c.kept = nil
	}
	return a, ok
}

func (c *connectivity) leaveListed() {
	c.strains = 0
	c.whole.Reset()
}

// followListed takes a batch that has been applied. The lists say what became of each edge.
func (c *connectivity) followListed(b *update.Batch) {
	if b.Len() >= leastBuffered {
		c.leaveListed()
	}
	if c.strains < manyStrains {
		return
	}
	var ops [leastBuffered]update.Op
	for i, u := range b.Src {
		switch count, known := c.copies(u, b.Dst[i]); {
		case !known || count < 0:
			c.leaveListed()
			return
		case count == 0:
			ops[i] = update.Delete
		}
	}
	c.whole.Follow(&update.Batch{Src: b.Src, Dst: b.Dst, Ops: ops[:b.Len()]})
}
