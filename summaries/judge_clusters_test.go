package summaries

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// This is what the judge knows of neighbourhoods, dense spots and thresholds.

// heaviest returns the weight of each edge's heaviest copy, between the judge's vertices.
func (j *judge) heaviest() map[graph.Pair]float64 {
	weights := map[graph.Pair]float64{}
	for _, e := range j.graph.Edges {
		if weight, seen := weights[graph.PairOf(e.U, e.V)]; !seen || e.Weight > weight {
			weights[graph.PairOf(e.U, e.V)] = e.Weight
		}
	}
	return weights
}

// weights lists those of the heaviest copies, each once and the heaviest first.
func (j *judge) weights() []float64 {
	weights := slices.Compact(slices.Sorted(maps.Values(j.heaviest())))
	slices.Reverse(weights)
	return weights
}

// above returns the judge of the same vertices under a threshold, in the judge's units.
func (j *judge) above(threshold float64) *judge {
	if j.narrowed[threshold] == nil {
		heaviest, narrow := j.heaviest(), *j
		var edges []graph.Edge
		for _, e := range j.graph.Edges {
			if heaviest[graph.PairOf(e.U, e.V)] >= threshold {
				edges = append(edges, graph.Edge{U: j.ids[e.U], V: j.ids[e.V], Weight: e.Weight})
			}
		}
		narrow.learn(edges)
		j.narrowed[threshold] = &narrow
	}
	return j.narrowed[threshold]
}

func (j *judge) members(label int) (members []int) {
	for v, other := range j.labels {
		if other == label {
			members = append(members, v)
		}
	}
	return members
}

func (j *judge) oldest(v int) uint32 {
	oldest := j.ids[v]
	for _, member := range j.members(j.labels[v]) {
		oldest = min(oldest, j.ids[member])
	}
	return oldest
}

// localTruth is truth for these topics, at the judge's vertices.
func (j *judge) localTruth(topic summary.Topic, at []int) any {
	near := j.simple.Neighbours()
	switch topic {
	case summary.Degree:
		return int64(len(near[at[0]]))
	case summary.CommonNeighbors, summary.Jaccard:
		either := len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(near[at[0]], near[at[1]])))))
		both := len(near[at[0]]) + len(near[at[1]]) - either
		if topic == summary.Jaccard {
			return float64(both) / float64(max(either, 1))
		}
		return int64(both)
	case summary.Core:
		return int64(j.graph.Cores()[at[0]])
	case summary.Densest:
		return j.densest()
	case summary.Diameter:
		return int64(j.simple.Diameter())
	case summary.Oldest:
		return value.Vertex(j.names.Name(j.oldest(at[0])))
	case summary.LinkStrength:
		for _, weight := range j.weights() {
			if labels := j.above(weight).labels; at[0] != at[1] && labels[at[0]] == labels[at[1]] {
				return weight
			}
		}
		return nil
	}
	panic("the oracle does not know " + topic)
}

// checkColumns is checkTable for the tables that come as columns.
func (j *judge) checkColumns(q summary.Question, a summary.Answer) error {
	rows := j.rowsOf(a.Table)
	if q.Topic == summary.DensestTable {
		var set []int
		for _, row := range rows {
			set = append(set, row[0].(int))
		}
		density := float64(j.graph.EdgesAmong(set)) / float64(max(len(set), 1))
		return unless(a.Guarantee != summary.Exact || same(density, j.densest()), "not the densest")
	}
	var at []int
	for _, id := range q.Vertices {
		if v, inScope := j.vertex[id]; inScope {
			at = append(at, v)
		}
	}
	var want [][]any
	switch {
	case len(at) < len(q.Vertices):
	case q.Topic == summary.PathTable:
		want = j.pathLike(rows, at[0], at[1])
	case q.Topic == summary.NeighborsTable:
		for v, hops := range j.graph.Hops(at[0]) {
			if hops > 0 && hops <= q.K {
				want = append(want, []any{v, int64(hops)})
			}
		}
	case q.Topic == summary.ClustersTable:
		want = j.clusters()
	case q.Topic == summary.ThresholdsTable:
		before := j.graph.N
		for _, weight := range j.weights() {
			if above := j.above(weight); above.components < before {
				before = above.components
				want = append(want, []any{weight, int64(before), above.truth(summary.Question{Topic: summary.LargestComponent})})
			}
		}
	}
	if !slices.EqualFunc(rows, want, func(a, b []any) bool { return slices.EqualFunc(a, b, same) }) {
		return fmt.Errorf("the rows are %v, not %v", rows, want)
	}
	return nil
}

// rowsOf spells a table in the judge's vertices, and in the order that the user would see.
func (j *judge) rowsOf(table *summary.Table) (rows [][]any) {
	for _, c := range table.Columns {
		if rows == nil {
			rows = make([][]any, c.Len())
		}
		for i := range rows {
			var cell any
			switch {
			case c.Vertices != nil:
				cell = j.vertex[c.Vertices[i]]
			case c.Ints != nil:
				cell = c.Ints[i]
			case !math.IsNaN(c.Floats[i]):
				cell = c.Floats[i]
			}
			rows[i] = append(rows[i], cell)
		}
	}
	if !table.Ordered {
		slices.SortFunc(rows, func(a, b []any) int { return a[0].(int) - b[0].(int) })
	}
	return rows
}

// pathLike returns the rows of a shortest path, which follows the given rows where it can.
func (j *judge) pathLike(rows [][]any, from, to int) (want [][]any) {
	hops, heaviest := j.graph.Hops(to), j.heaviest()
	for step := 0; hops[from] > 0; step++ {
		if step >= len(rows) || hops[rows[step][2].(int)] != hops[from]-1 {
			return append(want, []any{"a step towards the end"})
		}
		next := rows[step][2].(int)
		weight, present := heaviest[graph.PairOf(uint32(from), uint32(next))]
		if !present {
			return append(want, []any{"an edge"})
		}
		want, from = append(want, []any{int64(step + 1), from, next, weight}), next
	}
	return want
}

func (j *judge) clusters() (rows [][]any) {
	near, heaviest, bridges := j.simple.Neighbours(), j.heaviest(), j.graph.Bridges()
	for label := range j.labels {
		members := j.members(label)
		if members == nil {
			continue
		}
		var density, lightest any
		size, edges, mostDegree := len(members), j.graph.EdgesAmong(members), 0
		for _, v := range members {
			mostDegree = max(mostDegree, len(near[v]))
			for _, u := range near[v] {
				if weight := heaviest[graph.PairOf(uint32(u), uint32(v))]; lightest == nil || weight < lightest.(float64) {
					lightest, density = weight, float64(2*edges)/float64(size*(size-1))
				}
			}
		}
		bridged := graphtest.Graph{N: j.graph.N, Edges: bridges}.EdgesAmong(members)
		rows = append(rows, []any{label, j.vertex[j.oldest(label)], int64(size), int64(edges), density, int64(mostDegree), int64(bridged), lightest})
	}
	return rows
}

// hasTrueWeights reports whether each edge has its heaviest copy's weight, or none.
func (j *judge) hasTrueWeights(listed graphtest.Graph) bool {
	heaviest := j.heaviest()
	return !slices.ContainsFunc(listed.Edges, func(e graph.Edge) bool {
		return !math.IsNaN(e.Weight) && !same(e.Weight, heaviest[graph.PairOf(e.U, e.V)])
	})
}
