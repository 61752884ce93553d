package spanner

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/names"
	"github.com/edgewise/edgewise/internal/problem"
	"github.com/edgewise/edgewise/summaries/internal/kept"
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

// A picker finds one present edge for each need that has one. Which is picked may be anything.
type picker interface {
	// pickOne is for needs whose group is the vertex itself, so that it has one at most.
	pickOne(needs needOf, keep func(vertex, neighbour uint32)) error
	// pickEach is for needs whose group is another vertex. guess is about their number.
	pickEach(needs needOf, guess int, keep func(vertex, neighbour uint32)) error
}

func (s *derived) buildMultiplicative(in *input) error {
	var degrees []int64 // counting copies
	deletes := false
	err := in.each(func(u, v uint32, change int64) {
		degrees = kept.Grown(degrees, int(max(u, v))+1)
		degrees[u] += change
		degrees[v] += change
		deletes = deletes || change < 0
	})
	if err != nil {
		return err
	}
	s.grow()
	n := s.names.Len()
	in.vertices, degrees = n, kept.Grown(degrees, n)
	var pick picker = firstSeen{in}
	if deletes {
		pick = newSampler(in, s.names.Keys(), degrees)
	}
	// More than log n rounds would add stretch and save no edges.
	rounds := max(1, min((s.stretch+1)/2, bits.Len(uint(n))))
	spread := math.Round(math.Pow(float64(n), 1/float64(rounds))*1024) / 1024
	c := newClustering(s.names.Keys())
	for range rounds - 1 {
		if err := c.advance(1/spread, pick, s.keep); err != nil {
			return err
		}
	}
	guess := 0
	for _, degree := range degrees {
		guess += int(max(0, min(degree, int64(spread)+1)))
	}
	if err := pick.pickEach(c.needs, guess/2, s.keep); err != nil {
		return err
	}
	s.stretch = 2*rounds - 1
	return s.verify(in, c)
}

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
	return pick.pickOne(func(u, v uint32) (vertex, group, neighbour uint32, ok bool) {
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
// Of two vertices, at most one has the other as a group, so a [graph.Pair] names a need.
func (c *clustering) needs(u, v uint32) (vertex, group, neighbour uint32, ok bool) {
	centres := c.centres[min(c.retired[u], c.retired[v])]
	a, b := centres[u], centres[v]
	if c.retired[u] > c.retired[v] || c.retired[u] == c.retired[v] && c.keys[a] > c.keys[b] {
		return v, a, u, a != b
	}
	return u, b, v, a != b
}

// verify makes a last pass, so that the promise rests on no sketch: each kept edge must
// be present, and the updates whose need no kept edge meets must cancel out.
func (s *derived) verify(in *input, c *clustering) error {
	var met kept.Table[struct{}]
	var present kept.Table[int64]
	for _, e := range s.kept.edges() {
		present.Add(graph.PairOf(e.U, e.V), 0)
		if vertex, group, _, ok := c.needs(e.U, e.V); ok && met.Find(graph.PairOf(vertex, group)) == nil {
			met.Add(graph.PairOf(vertex, group), struct{}{})
		}
	}
	var dropped, unmet uint64 // signed sums of the edges' hashes
	err := in.each(func(u, v uint32, change int64) {
		if copies := present.Find(graph.PairOf(u, v)); copies != nil {
			*copies += change
			return
		}
		hash := uint64(change) * (names.EdgeHash(c.keys[u], c.keys[v], clusterSalt) | 1)
		dropped += hash
		if vertex, group, _, ok := c.needs(u, v); ok && met.Find(graph.PairOf(vertex, group)) == nil {
			unmet += hash
		}
	})
	if err != nil {
		return err
	}
	s.dropped = dropped != 0
	for pair, copies := range present.All() {
		if u, v := pair.Ends(); copies <= 0 {
			return unmatched("deletes the edge (" + s.names.Name(u) + ", " + s.names.Name(v) + ") more often than it inserts it")
		}
	}
	if unmet != 0 {
		return unmatched(someEdge)
	}
	return nil
}

const someEdge = "deletes some edge more often than it inserts it, or changed while it was read"

func unmatched(fault string) error {
	return problem.Try(problem.New("the file %s", fault), "LOAD it into a stream WITH EXACT, and take the spanner of that stream")
}

// firstSeen picks edges from an input that has no deletions, in one pass.
type firstSeen struct{ in *input }

func (f firstSeen) pickOne(needs needOf, keep func(vertex, neighbour uint32)) error {
	met := make([]bool, f.in.vertices)
	return f.in.each(func(u, v uint32, _ int64) {
		if vertex, _, neighbour, ok := needs(u, v); ok && !met[vertex] {
			met[vertex] = true
			keep(vertex, neighbour)
		}
	})
}

func (f firstSeen) pickEach(needs needOf, _ int, keep func(vertex, neighbour uint32)) error {
	var met kept.Table[struct{}]
	return f.in.each(func(u, v uint32, _ int64) {
		if vertex, group, neighbour, ok := needs(u, v); ok && met.Find(graph.PairOf(vertex, group)) == nil {
			met.Add(graph.PairOf(vertex, group), struct{}{})
			keep(vertex, neighbour)
		}
	})
}
