package spanner

import (
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
)

const clusterSalt = 0x62617377616e6173

// clustering is the algorithm of Baswana and Sen (2007), for stretch 2t-1 and an
// expected O(t n^(1+1/t)) edges, in t rounds that each take linear time.
//
// Every vertex starts as a cluster. In each round but the last, a cluster survives with
// probability n^(-1/t), and a vertex of one that does not joins a neighbouring survivor
// by one edge. A vertex that cannot retires, and keeps one edge to each cluster around it.
// Clusters of round r have radius r, so such an edge stands for the others within 2r+1 hops.
type clustering struct {
	keys    []uint64
	centres [][]uint32 // by round, each vertex's cluster, or None after it has retired
	retired []uint8    // the last round in which a vertex has a cluster
}

// A need is a vertex and a group of its neighbours, to one of which it must keep an edge.
// A needOf function says which need an edge could meet, if any.
type needOf func(u, v uint32) (vertex, group, neighbour uint32, ok bool)

// needKey is never zero, though vertex and group may both be. It has a direction, as
// two centres can each need an edge to the other's cluster.
func needKey(vertex, group uint32) graph.Pair { return ^(graph.Pair(vertex)<<32 | graph.Pair(group)) }

// A picker finds a present edge for each need that has one. Each group is the vertex itself.
type picker func(needs needOf, keep func(vertex, neighbour uint32)) error

func newClustering(keys []uint64) *clustering {
	alone := make([]uint32, len(keys))
	for v := range alone {
		alone[v] = uint32(v)
	}
	return &clustering{keys: keys, centres: [][]uint32{alone}, retired: make([]uint8, len(keys))}
}

// advance adds a round, to which each cluster survives with the given chance.
func (c *clustering) advance(chance float64, pick picker, keep func(u, v uint32)) error {
	round := len(c.centres)
	before, after := c.centres[round-1], make([]uint32, len(c.keys))
	survives := make([]bool, len(before))
	for v, centre := range before {
		after[v] = graph.None
		if centre != graph.None && float64(names.Mix(c.keys[centre]^names.Mix(clusterSalt+uint64(round))))/(1<<64) < chance {
			survives[v], after[v], c.retired[v] = true, centre, uint8(round)
		}
	}
	c.centres = append(c.centres, after)
	return pick(func(u, v uint32) (vertex, group, neighbour uint32, ok bool) {
		if survives[u] {
			u, v = v, u
		}
		return u, u, v, survives[v] && !survives[u] && before[u] != graph.None
	}, func(vertex, neighbour uint32) {
		after[vertex], c.retired[vertex] = before[neighbour], uint8(round)
		keep(vertex, neighbour)
	})
}

// needs gives an edge to the end that retires first, as one to the cluster that the
// other end then has. An edge within a cluster has a detour through its centre.
func (c *clustering) needs(u, v uint32) (vertex, group, neighbour uint32, ok bool) {
	centres := c.centres[min(c.retired[u], c.retired[v])]
	a, b := centres[u], centres[v]
	if c.retired[u] > c.retired[v] || c.retired[u] == c.retired[v] && c.keys[a] > c.keys[b] {
		return v, a, u, a != b
	}
	return u, b, v, a != b
}
