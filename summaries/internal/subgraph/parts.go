package subgraph

import (
	"cmp"
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// part is the present edges of some classes of one depth, as a small graph of its own.
type part struct {
	share    float64
	vertices []uint32     // the stream's id of each vertex
	edges    []graph.Edge // weighted by their copies

	// Scratch, which a worker's parts take over from one another.
	stars  []star
	probed []probed
}

// zeroed returns n zero items, in the memory of room if that is enough. Parts are of
// about one size, so a little slack saves regrowing.
func zeroed[T any](room []T, n int) []T {
	if n > cap(room) {
		return make([]T, n, n+n/8)
	}
	clear(room[:n])
	return room[:n]
}

func (p *part) ranked() *count.Ranked { return count.NewRanked(len(p.vertices), graph.Listed(p.edges)) }

// region says where a part lies.
type region struct {
	shards []edgemap.Table[int8]
	depth  int
}

func (s *sample) regions() (regions []region) {
	for first := 0; first < len(s.shards); {
		key := uint64(first) << (64 - shardBits)
		depth := s.colours.depth(key)
		shards := s.shardsOf(key, depth)
		regions = append(regions, region{shards, depth})
		if last := s.colours.depth(key | (1<<(64-shardBits) - 1)); last != depth {
			regions = append(regions, region{shards, last})
		}
		first += len(shards)
	}
	return regions
}

// eachPart returns what measure makes of each part. Parts share no vertex, and are measured in parallel.
func eachPart[T any](ctx context.Context, s *sample, measure func(*part) (T, error)) ([]T, error) {
	regions, keys := s.regions(), s.names.Keys()
	results, errs := make([]T, len(regions)), make([]error, len(regions))
	parts := make([]part, max(s.threads, 1))
	numbers := make([]uint32, len(keys)) // 1 more than a vertex's place in its part
	parallel.For(s.threads, len(regions), func(worker, i int) {
		if errs[i] = ctx.Err(); errs[i] != nil {
			return
		}
		p, region, most := &parts[worker], regions[len(regions)-1-i], 0 // the largest first
		for j := range region.shards {
			most += region.shards[j].Len()
		}
		p.share, p.vertices, p.edges = share(region.depth), p.vertices[:0], zeroed(p.edges, most)[:0]
		number := func(v uint32) uint32 {
			if numbers[v] == 0 {
				p.vertices = append(p.vertices, v)
				numbers[v] = uint32(len(p.vertices))
			}
			return numbers[v] - 1
		}
		for pair, copies := range s.entries(region.shards) {
			u, v := pair.Ends()
			if copies > 0 && (region.depth < shardBits || s.colours.depth(keys[u]) == region.depth) {
				p.edges = append(p.edges, graph.Edge{U: number(u), V: number(v), Weight: float64(copies)})
			}
		}
		results[i], errs[i] = measure(p)
	})
	return results, cmp.Or(errs...)
}

// whole returns the graph of a sample that has dropped nothing.
func (s *sample) whole() *solve.Graph {
	present := graph.Blocks(func(yield func(graph.Edge) bool) {
		for p, copies := range s.entries(s.shards[:]) {
			if copies > 0 && !yield(p.Edge(1)) {
				return
			}
		}
	})
	g := solve.Over(s.names, func(graph.Combine) graph.Stream { return present })
	g.Threads = s.threads
	return g
}

// debts warns of the negative counts in the sample, and names the first.
func (s *sample) debts() []string {
	if !s.mayOwe {
		return nil
	}
	var first [2]uint32
	owing := 0
	for p, copies := range s.entries(s.shards[:]) {
		if copies > 0 {
			continue
		}
		u, v := p.Ends()
		if s.names.Compare(u, v) > 0 {
			u, v = v, u
		}
		if owing++; owing == 1 || cmp.Or(s.names.Compare(u, first[0]), s.names.Compare(v, first[1])) < 0 {
			first = [2]uint32{u, v}
		}
	}
	if owing == 0 {
		return nil
	}
	warning := fmt.Sprintf("the edge (%s, %s) has a negative count: it was deleted more often than inserted, and counts as absent",
		value.Quote(s.names.Name(first[0])), value.Quote(s.names.Name(first[1])))
	if owing > 1 {
		warning += "; negative counts were also met on " + value.Counted(owing-1, "other edge")
	}
	return []string{warning}
}
