package spanner

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// buildMultiplicative runs [clustering] in passes over the input, and never holds the graph.
func (s *derived) buildMultiplicative(in *input) error {
	var degrees []int64 // counting copies
	deletes := false
	err := in.each(func(u, v uint32, change int64) {
		degrees = memory.Grown(degrees, int(max(u, v))+1)
		degrees[u] += change
		degrees[v] += change
		deletes = deletes || change < 0
	})
	if err != nil {
		return err
	}
	s.grow()
	n := s.names.Len()
	in.vertices, degrees = n, memory.Grown(degrees, n)
	// More than log n rounds would add stretch and save no edges.
	rounds := max(1, min((s.stretch+1)/2, bits.Len(uint(n))))
	spread := math.Round(math.Pow(float64(n), 1/float64(rounds))*1024) / 1024
	c, pick, sketches := newClustering(s.names.Keys()), picker(in.firstSeen), (*sampler)(nil)
	if deletes {
		sketches = newSampler(in, s.names.Keys(), degrees)
		pick = sketches.pickOne
	}
	for range rounds - 1 {
		if err := c.advance(1/spread, pick, s.keep); err != nil {
			return err
		}
	}
	if !deletes {
		return s.meetWithDetours(in, c)
	}
	guess := 0
	for _, degree := range degrees {
		guess += int(max(0, min(degree, int64(spread)+1)))
	}
	if err := sketches.pickEach(c.needs, guess/2, s.keep); err != nil {
		return err
	}
	s.stretch = 2*rounds - 1
	return s.verify(in, c)
}

// firstSeen is the picker for an input that has no deletions.
func (in *input) firstSeen(needs needOf, keep func(vertex, neighbour uint32)) error {
	met := make([]bool, in.vertices)
	return in.each(func(u, v uint32, _ int64) {
		if vertex, _, neighbour, ok := needs(u, v); ok && !met[vertex] {
			met[vertex] = true
			keep(vertex, neighbour)
		}
	})
}

// meetWithDetours is the last pass over an input that has no deletions. It keeps at most
// one edge for a need, and not even that if a rationed search finds the edge a detour.
// On real graphs this saves most of the edges that clustering alone would keep.
func (s *derived) meetWithDetours(in *input, c *clustering) error {
	filter := onlineOf(s.names, s.stretch)
	filter.grow()
	for _, e := range s.kept.edges() {
		filter.keep(e.U, e.V, 1)
	}
	var met edgemap.Table[struct{}]
	err := in.each(func(u, v uint32, _ int64) {
		switch vertex, group, _, needed := c.needs(u, v); {
		case filter.kept.copies(u, v) > 0:
		case !needed || met.Find(needKey(vertex, group)) != nil || filter.needless(filter.kept.record(u), filter.kept.record(v), u, v):
			s.dropped = true
		default:
			met.Add(needKey(vertex, group), struct{}{})
			filter.keep(u, v, 1)
		}
	})
	s.kept = filter.kept
	return err
}

// verify makes a last pass, so that the promise rests on no sampler: each kept edge must
// be present, and the updates whose need no kept edge meets must cancel out.
func (s *derived) verify(in *input, c *clustering) error {
	var met edgemap.Table[struct{}]
	var present edgemap.Table[int64]
	for _, e := range s.kept.edges() {
		present.Add(graph.PairOf(e.U, e.V), 0)
		if vertex, group, _, ok := c.needs(e.U, e.V); ok && met.Find(needKey(vertex, group)) == nil {
			met.Add(needKey(vertex, group), struct{}{})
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
		if vertex, group, _, ok := c.needs(u, v); ok && met.Find(needKey(vertex, group)) == nil {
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
