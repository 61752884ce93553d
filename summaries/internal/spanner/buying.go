package spanner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// additiveSpanner lengthens no distance by more than surplus. Nothing in it is random.
//
// A vertex with clusterSize or more unclustered neighbours becomes their centre. The edges to
// centres are kept, and so are the fewer than clusterSize*n that have an unclustered end. So
// the first and the last missing edge of any path lie next to centres.
//
// For +2 it adds a breadth-first tree from each centre (Aingworth, Chekuri, Indyk and
// Motwani, 1999), and has O(n^(3/2)) edges with clusters of n^(1/2). For +4 and +6 it buys a
// shortest path between two clusters if their centres are more than surplus-2 further
// apart in the spanner (after Baswana, Kavitha, Mehlhorn and Pettie, 2010). For +6 that
// gives O(n^(4/3)) edges with clusters of n^(1/3). For +4 it gives O(n^(7/5)) at n^(2/5)
// if the paths bought have O(n^(1/5)) new edges each; what always holds is the bound of
// [smallestAdditive]. The time is O(m) for each centre.
type additiveSpanner struct {
	whole    *graph.Adjacency
	surplus  int
	clusters []cluster
	kept     []bool // by arc
	size     int

	hops    []int32  // from the sources of the last search of the whole graph
	missing []int32  // the fewest edges not kept on a path of that many hops
	parent  []uint32 // along such a path
	inside  []int32  // hops from a centre over kept edges
	queue   []uint32
}

type cluster struct {
	centre  uint32
	members []uint32 // the centre and some of its neighbours
}

const unseen = math.MaxInt32 - 8

func newAdditive(whole *graph.Adjacency, surplus, clusterSize int, byDegree []uint32) *additiveSpanner {
	n := whole.Len()
	s := &additiveSpanner{
		whole: whole, surplus: surplus, kept: make([]bool, len(whole.To)),
		hops: make([]int32, n), missing: make([]int32, n), parent: make([]uint32, n), inside: make([]int32, n),
	}
	clustered := make([]bool, n)
	for _, centre := range byDegree {
		members := append(s.queue[:0], centre)
		for _, v := range whole.Neighbours(centre) {
			if !clustered[v] {
				members = append(members, v)
			}
		}
		if s.queue = members; len(members) > clusterSize {
			s.clusters = append(s.clusters, cluster{centre, slices.Clone(members)})
			clustered[centre] = true
			for _, v := range members[1:] {
				clustered[v] = true
				s.keep(centre, v)
			}
		}
	}
	for u := range uint32(n) {
		if !clustered[u] {
			for _, v := range whole.Neighbours(u) {
				s.keep(u, v)
			}
		}
	}
	return s
}

func (s *additiveSpanner) keep(u, v uint32) {
	if out, _ := s.whole.Arc(u, v); !s.kept[out] {
		back, _ := s.whole.Arc(v, u)
		s.kept[out], s.kept[back] = true, true
		s.size++
	}
}

func (s *additiveSpanner) complete(ctx context.Context) error {
	for i := 0; i < len(s.clusters) && ctx.Err() == nil; i++ {
		if s.surplus == 2 {
			s.addTree(s.clusters[i].centre)
		} else {
			s.buyPaths(s.clusters[i], s.clusters[i+1:])
		}
	}
	return ctx.Err()
}

// search searches the whole graph from the sources, and leaves the vertices reached in queue.
func (s *additiveSpanner) search(sources ...uint32) {
	hops, missing, queue := s.hops, s.missing, append(s.queue[:0], sources...)
	for v := range hops {
		hops[v] = unseen
	}
	for _, v := range sources {
		hops[v], missing[v] = 0, 0
	}
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		kept, next := s.kept[s.whole.Start[u]:], hops[u]+1
		for at, v := range s.whole.Neighbours(u) {
			if hops[v] < next {
				continue
			}
			cost := missing[u]
			if !kept[at] {
				cost++
			}
			if hops[v] == unseen {
				queue = append(queue, v)
			} else if cost >= missing[v] {
				continue
			}
			hops[v], missing[v], s.parent[v] = next, cost, u
		}
	}
	s.queue = queue
}

// addTree gives each vertex a kept edge that leads one hop nearer to root.
func (s *additiveSpanner) addTree(root uint32) {
	s.search(root)
	for _, v := range s.queue[1:] {
		served := s.missing[v] == 0
		for arc := s.whole.Start[v]; !served && arc < s.whole.Start[v+1]; arc++ {
			served = s.kept[arc] && s.hops[s.whole.To[arc]] < s.hops[v]
		}
		if !served {
			s.keep(s.parent[v], v)
		}
	}
}

func (s *additiveSpanner) buyPaths(from cluster, others []cluster) {
	s.search(from.members...)
	for v := range s.inside {
		s.inside[v] = unseen
	}
	s.inside[from.centre] = 0
	s.shorten(append(s.queue[:0], from.centre))
	for _, to := range others {
		end := slices.MinFunc(to.members, func(u, v uint32) int {
			return cmp.Or(cmp.Compare(s.hops[u], s.hops[v]), cmp.Compare(s.missing[u], s.missing[v]))
		})
		if s.inside[to.centre] <= s.hops[end]+int32(s.surplus)-2 {
			continue
		}
		path := append(s.queue[:0], end)
		for v := end; s.hops[v] > 0; v = s.parent[v] {
			s.keep(s.parent[v], v)
			path = append(path, s.parent[v])
		}
		for _, v := range path {
			s.inside[v] = min(s.inside[v], s.hops[v]+1)
		}
		slices.Reverse(path)
		s.shorten(path)
	}
}

// shorten brings inside up to date, from the vertices that came nearer or gained an edge.
func (s *additiveSpanner) shorten(queue []uint32) {
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		kept, next := s.kept[s.whole.Start[u]:], s.inside[u]+1
		for at, v := range s.whole.Neighbours(u) {
			if s.inside[v] > next && kept[at] {
				s.inside[v] = next
				queue = append(queue, v)
			}
		}
	}
	s.queue = queue
}
