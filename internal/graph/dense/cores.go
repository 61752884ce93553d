// Package dense finds the dense parts of a graph: its cores and its densest subgraph.
package dense

import (
	"context"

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
	degree, waiting := make([]int32, n), make([]uint32, n)
	left := Density{int64(g.EdgeCount()), int64(n)}
	for v := range uint32(n) {
		degree[v], waiting[v] = int32(g.Degree(v)), v
	}
	pace := graph.NewPace(ctx, 2*int(left.Edges)+n)
	var buf graph.Buffer
	order, gone := c.order, 0
	for k := int32(0); gone < n; k++ {
		still := waiting[:0]
		for _, v := range waiting {
			// One that went at a lower level has a lower degree by now.
			if degree[v] > k {
				still = append(still, v)
			} else if degree[v] == k {
				order = append(order, v)
			}
		}
		for waiting = still; gone < len(order); gone++ {
			if left.Value() > c.best.Value() {
				c.best = left
			}
			v := order[gone]
			c.Of[v], c.Largest = uint32(k), int(k)
			left = Density{left.Edges - int64(degree[v]), left.Vertices - 1}
			neighbours := g.Row(v, &buf)
			for _, u := range neighbours {
				if degree[u]--; degree[u] == k {
					order = append(order, u)
				}
			}
			if pace.Stopped(len(neighbours)) {
				return nil, pace.Err
			}
		}
	}
	c.order = order
	return c, nil
}
