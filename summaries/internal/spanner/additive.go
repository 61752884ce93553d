package spanner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// trialEffort is how many arcs may be read for a cluster size below the proven one.
const trialEffort = 1 << 26

// buildAdditive holds the whole graph, and returns how many edges it has.
func (s *derived) buildAdditive(in *input) (int, error) {
	var copies edgemap.Table[int64]
	err := in.each(func(u, v uint32, change int64) {
		pair := graph.PairOf(u, v)
		if held := copies.Find(pair); held == nil && change > 0 {
			copies.Add(pair, 1)
		} else if held != nil {
			if *held += change; *held == 0 {
				copies.Remove(pair)
			}
		}
	})
	if err != nil {
		return 0, err
	}
	s.grow()
	edges := make([]graph.Edge, 0, copies.Len())
	for pair := range copies.All() {
		u, v := pair.Ends()
		edges = append(edges, graph.Edge{U: u, V: v, Weight: 1})
	}
	whole := graph.NewAdjacency(s.names.Len(), graph.Listed(edges), graph.Unweighted)
	best, err := smallestAdditive(in.ctx, whole, s.surplus)
	if err != nil {
		return 0, err
	}
	for u := range uint32(whole.Len()) {
		for arc := whole.Start[u]; arc < whole.Start[u+1]; arc++ {
			if best.kept[arc] {
				s.keep(u, whole.To[arc])
			}
		}
	}
	s.surplus, s.dropped = best.surplus, best.size < whole.EdgeCount()
	return whole.EdgeCount(), nil
}

// smallestAdditive builds a spanner for each surplus up to the given one, with the cluster
// size that theory asks for, and returns the smallest. Real graphs are far from the
// worst case, so it also tries smaller clusters while that helps and is cheap.
//
// So no result is larger than that for +2 with clusters of c, about √n. There fewer than c edges
// at a vertex have an unclustered end, one joins it to its centre, and it has one in each of at
// most n/c trees: n(2√n+1) edges in all.
func smallestAdditive(ctx context.Context, whole *graph.Adjacency, most int) (best *additiveSpanner, err error) {
	byDegree := make([]uint32, whole.Len())
	for v := range byDegree {
		byDegree[v] = uint32(v)
	}
	slices.SortStableFunc(byDegree, func(u, v uint32) int { return cmp.Compare(whole.Degree(v), whole.Degree(u)) })
	for surplus := 2; surplus <= most; surplus += 2 {
		proven := max(2, int(math.Round(math.Pow(float64(whole.Len()), 4/float64(6+surplus)))))
		for clusterSize, last := proven, math.MaxInt; clusterSize >= 2; clusterSize /= 2 {
			trial := newAdditive(whole, surplus, clusterSize, byDegree)
			if clusterSize < proven && len(trial.clusters)*(len(whole.To)+whole.Len()) > trialEffort {
				break
			}
			if err := trial.complete(ctx); err != nil {
				return nil, err
			}
			if best == nil || trial.size < best.size {
				best = trial
			}
			if trial.size > last {
				break
			}
			last = trial.size
		}
	}
	return best, nil
}
