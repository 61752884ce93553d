package packed

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
)

// Adjacency returns a plain copy of the graph on n vertices, without weights. The edges are in order
// already, so it sorts nothing: each thread counts a stretch of them, and then puts them in place.
func (g *Graph) Adjacency(n int) *graph.Adjacency {
	if g.Settle(); g.Len() < math.MaxInt32 {
		return adjacency[uint32](g, n)
	}
	return adjacency[int](g, n)
}

// adjacency counts arcs in the narrowest type that can, since the counters are met at random.
func adjacency[Arc uint32 | int](g *Graph, n int) *graph.Adjacency {
	// A stretch costs an array of all the vertices. Threads take several, since short rows are slower than long ones.
	stretches := g.lower.stretches(max(1, min(4*g.Threads-3, g.Len()/(n+1<<14))))
	smaller, larger := make([]uint32, n), make([][]Arc, len(stretches)) // the neighbours of each sort
	parallel.For(g.Threads, len(stretches), func(_, t int) {
		counts := memory.Table[Arc](n, n)
		g.lower.eachRow(stretches[t], func(v uint32, keys []uint64) {
			smaller[v] += uint32(len(keys))
			for _, key := range keys {
				counts[uint32(key)]++
			}
		})
		larger[t] = counts
	})
	a, next := &graph.Adjacency{Start: memory.Blank[int](n+1, n+1)}, larger // the counts become places
	for v := range n {
		at := a.Start[v] + int(smaller[v])
		for t := range next {
			next[t][v], at = Arc(at), at+int(next[t][v])
		}
		a.Start[v+1], smaller[v] = at, 0
	}
	a.To = memory.Blank[uint32](a.Start[n], a.Start[n])
	parallel.For(g.Threads, len(stretches), func(_, i int) {
		t := len(stretches) - 1 - i // the last has the shortest rows
		to, next := a.To, next[t]
		g.lower.eachRow(stretches[t], func(v uint32, keys []uint64) {
			row := to[a.Start[v]+int(smaller[v]):][:len(keys)]
			smaller[v] += uint32(len(keys))
			for i, key := range keys {
				u := uint32(key)
				row[i], to[next[u]] = u, v
				next[u]++
			}
		})
	})
	return a
}

// stretches divides the shelves into at most so many ranges of about as many edges.
func (t *table) stretches(count int) (ranges [][2]int) {
	from, edges := 0, 0
	for i, s := range t.shelves {
		if s != nil {
			edges += s.edges
		}
		if len(ranges) < count-1 && edges*count >= t.edges*(len(ranges)+1) {
			ranges, from = append(ranges, [2]int{from, i + 1}), i+1
		}
	}
	return append(ranges, [2]int{from, len(t.shelves)})
}

// eachRow visits the keys of each row of a range of shelves, in order. A long row comes in parts.
func (t *table) eachRow(shelves [2]int, visit func(row uint32, keys []uint64)) {
	var l list
	for i := shelves[0]; i < shelves[1]; i++ {
		for at := 0; t.shelves[i] != nil && at < len(t.shelves[i].pages); at++ {
			t.shelves[i].pages[at].unpack(&l, false)
			for keys := l.keys; len(keys) > 0; {
				end := 1
				for end < len(keys) && keys[end]>>32 == keys[0]>>32 {
					end++
				}
				visit(uint32(i*shelfRows)+uint32(keys[0]>>32), keys[:end])
				keys = keys[end:]
			}
		}
	}
}
