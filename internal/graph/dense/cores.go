// Package dense finds the dense parts of a graph: its cores and its densest subgraph.
package dense

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// Density is the edges and the vertices of a subgraph.
type Density struct{ Edges, Vertices int64 }

// Value is the edges per vertex, or 0 if there is no vertex.
func (d Density) Value() float64 { return float64(d.Edges) / float64(max(d.Vertices, 1)) }

// Cores is what peeling a graph shows.
type Cores struct {
	Of      []uint32 // the largest k for which a vertex is in the k-core
	Largest int
	order   []uint32 // in which the vertices went
	best    Density  // of the densest graph on the way, whose vertices end the order
}

// Bytes is the memory held. Nil cores hold none.
func (c *Cores) Bytes() int64 {
	if c == nil {
		return 0
	}
	return 4 * int64(cap(c.Of)+cap(c.order))
}

// Peel removes the vertices of degree 0, then those of degree at most 1, and so on, in linear
// time. Unlike Batagelj and Zaveršnik's buckets, which move a vertex for each arc, it only
// counts down: a vertex is looked for once a level, which its own degree pays for.
func Peel(ctx context.Context, g graph.Rows) (*Cores, error) {
	n := g.Len()
	c := &Cores{Of: make([]uint32, n), order: make([]uint32, 0, n)}
	degree, waiting := memory.Table[int32](n, n), make([]uint32, n)
	left := Density{int64(g.EdgeCount()), int64(n)}
	for v := range uint32(n) {
		degree[v], waiting[v] = int32(g.Degree(v)), v
	}
	pace := graph.NewPace(ctx, 2*int(left.Edges)+n)
	var buf graph.Buffer
	plain, _ := g.(*graph.Adjacency) // whose rows can be fetched ahead
	order, gone := c.order, 0
	for k, least := int32(0), int32(0); gone < n; k = max(k+1, least) {
		still := waiting[:0]
		least = math.MaxInt32
		for _, v := range waiting {
			// One that went at a lower level has a lower degree by now.
			if degree[v] > k {
				still, least = append(still, v), min(least, degree[v])
			} else if degree[v] == k {
				order = append(order, v)
			}
		}
		if gone < len(order) {
			least = 0 // degrees will fall; otherwise the levels up to least are empty
		}
		for waiting = still; gone < len(order); gone++ {
			if left.Value() > c.best.Value() {
				c.best = left
			}
			if plain != nil && gone+8 < len(order) {
				memory.PrefetchOne(&plain.Start[order[gone+8]])
				if at := plain.Start[order[gone+4]]; at < len(plain.To) {
					memory.PrefetchOne(&plain.To[at])
				}
			}
			v := order[gone]
			c.Of[v], c.Largest = uint32(k), int(k)
			left = Density{left.Edges - int64(degree[v]), left.Vertices - 1}
			neighbours := g.Row(v, &buf)
			order = countDown(degree, neighbours, k, order)
			if pace.Stopped(len(neighbours)) {
				return nil, pace.Err
			}
		}
	}
	c.order = order
	return c, nil
}

// countDown takes one off each neighbour's degree, and queues those that it brings down to k.
//
//go:noinline
func countDown(degree []int32, neighbours []uint32, k int32, queue []uint32) []uint32 {
	end, all := len(queue), queue[:cap(queue)]
	for _, u := range neighbours {
		if degree[u]--; degree[u] == k {
			all[end] = u
			end++
		}
	}
	return all[:end]
}
