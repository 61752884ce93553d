// Package packed holds a changing graph, with every copy of every edge, in about two bytes an edge.
//
// Each edge lies in the row of its larger end. Rows are sorted, coded as gaps and cut into
// pages that never change, in the manner of Ligra+ and Aspen. A single update is an edit beside
// its page. Bulk updates wait in logs, which are sorted and merged in, as in an LSM tree.
// The rows of the smaller ends are built only when something asks for neighbours.
package packed

import (
	"math"

	"github.com/edgewise/edgewise/internal/graph"
)

// Graph is not safe for concurrent use, but a snapshot is apart from its source. The zero value is empty.
type Graph struct {
	// Threads is how many goroutines may merge. Zero means one.
	Threads int

	lower table  // each vertex's smaller neighbours
	upper *table // its larger ones, without copies; nil until they are needed
	// unread counts the updates that upper has followed since it was last asked for.
	unread   int
	weighted bool // some copy may weigh other than 1
}

// Change says what an update did to its edge.
type Change struct {
	Before, After Copies
	Removed       int64
}

// Insert adds copies of an edge.
func (g *Graph) Insert(u, v uint32, r Run) Change { return g.change(u, v, update{Run: r}) }

// Remove takes the newest copies of the run's weight, as far as there are any.
func (g *Graph) Remove(u, v uint32, r Run) Change {
	return g.change(u, v, update{Run: r, removes: true})
}

// RemoveNewest takes the newest copies, whatever they weigh.
func (g *Graph) RemoveNewest(u, v uint32, count int64) Change {
	return g.change(u, v, update{Run: Run{Count: count}, removes: true, anyWeight: true})
}

func (g *Graph) change(u, v uint32, up update) (c Change) {
	g.Settle()
	c.Before, c.After, c.Removed = g.lower.change(max(u, v), min(u, v), up)
	g.weighted = g.weighted || !up.removes && up.Weight != 1
	if gone := c.After.Count == 0; g.upper != nil && gone != (c.Before.Count == 0) && g.keepsUpper(1) {
		g.upper.change(min(u, v), max(u, v), update{Run: single.Run, removes: gone})
	}
	return c
}

// keepsUpper lets the upper rows go once following updates would cost more than building them again.
func (g *Graph) keepsUpper(updates int) bool {
	if g.unread+updates > 1024+g.lower.edges/16 {
		g.upper = nil
	}
	g.unread++
	return g.upper != nil
}

// Queue takes updates whose effects the caller need not know, which is several times as fast.
// An op of 0 inserts a copy, and any other removes one, of any weight if its own is NaN.
// Nil ops are all insertions, and nil weights are 1 for an insertion and NaN for a deletion.
func Queue[Op ~uint8](g *Graph, src, dst []uint32, ops []Op, weights []float64) {
	t, dst := &g.lower, dst[:len(src)]
	edits := g.upper != nil && g.keepsUpper(len(src))
	if ops == nil && weights == nil && !edits {
		for i, u := range src {
			if i%logGroup == 0 {
				t.expectLogs(src[i:], dst[i:])
			}
			row := max(u, dst[i])
			t.logFor(row).put(keyOf(row, min(u, dst[i])) << 1)
		}
		t.logged(len(src), g.Threads)
		return
	}
	for i, u := range src {
		if i%logGroup == 0 {
			t.expectLogs(src[i:], dst[i:])
		}
		row, column := max(u, dst[i]), min(u, dst[i])
		record := keyOf(row, column) << 1
		if ops != nil {
			record |= uint64(min(ops[i], 1))
		}
		if edits {
			weight := unnamed(record)
			if weights != nil {
				weight = weights[i]
			}
			if up := (update{Run{weight, 1}, record&1 == 1, math.IsNaN(weight)}); g.change(row, column, up).Removed == 0 && up.removes {
				t.absent++
			}
			continue
		}
		l := t.logFor(row)
		if l.put(record); weights != nil && !SameWeight(weights[i], unnamed(record)) {
			if l.weights == nil {
				t.addWeights(l)
			}
			l.nameWeight(weights[i])
			g.weighted = true
		}
	}
	if !edits {
		t.logged(len(src), g.Threads)
	}
}

// Settle merges the queued updates. Whatever reads the graph does so first.
func (g *Graph) Settle() { g.lower.settle(g.Threads) }

// TakeAbsent returns how many queued deletions found no copy, since it was last called.
func (g *Graph) TakeAbsent() int {
	g.Settle()
	absent := g.lower.absent
	g.lower.absent = 0
	return absent
}

// Len is the number of edges that have a copy.
func (g *Graph) Len() int {
	g.Settle()
	return g.lower.edges
}

// MostEdges is at least Len, and merges nothing.
func (g *Graph) MostEdges() int { return g.lower.edges + g.lower.pending }

// Copies returns those of an edge.
func (g *Graph) Copies(u, v uint32) Copies {
	g.Settle()
	return g.lower.copies(max(u, v), min(u, v))
}

// UnitWeights reports whether every edge is sure to weigh 1 by a rule.
func (g *Graph) UnitWeights(rule graph.Combine) bool {
	g.Settle()
	return rule == graph.Unweighted || !g.weighted && (rule != graph.Total || g.lower.repeats == 0)
}

// Snapshot returns a graph with the same edges, in time for a word for each thousand vertices.
// The two share their pages, and neither sees the other's updates.
func (g *Graph) Snapshot() *Graph {
	g.Settle()
	c := *g
	if c.lower = g.lower.snapshot(); g.upper != nil {
		c.upper = new(g.upper.snapshot())
	}
	return &c
}

// Bytes is the memory held.
func (g *Graph) Bytes() int64 { return g.lower.held() + g.upper.held() }

// Size is the part of Bytes that cannot be built again.
func (g *Graph) Size() int64 { return g.lower.held() }

// Foretell estimates the Size of a graph whose edges fall at random. Weights are taken to have four digits.
func Foretell(vertices int, edges int64, weighted bool) int64 {
	gap := float64(vertices) * float64(vertices) / float64(2*edges+1)
	perEdge := 1.1 * max(1, math.Log2(min(gap, float64(vertices)))/7+0.3)
	if weighted {
		perEdge += 2
	}
	return int64(perEdge*float64(edges)) + 4*int64(vertices)
}

// Shrink lets go of all that can be built again. What Rows returned must not be used after it.
func (g *Graph) Shrink() {
	g.Settle()
	g.upper = nil
}
