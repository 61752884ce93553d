package engine_test

import (
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/graph"
)

func init() {
	modelSummaries = append(modelSummaries, "THRESHOLDS", "DENSEST(edges=10)", "SKETCH MATCHING(keep=0)")
	modelQuestions = append(modelQuestions,
		modelQuestion{"degree($u)", func(s modelScope) any { return len(s.Simple().Neighbours()[s.u]) }},
		modelQuestion{"common_neighbors($u, $v)", func(s modelScope) any { both, _ := s.overlap(); return both }},
		modelQuestion{"jaccard($u, $v)", func(s modelScope) any { both, either := s.overlap(); return float64(both) / float64(max(either, 1)) }},
		modelQuestion{"core($u)", func(s modelScope) any { return s.Cores()[s.u] }},
		modelQuestion{"densest", func(s modelScope) any { return s.Densest() }},
		modelQuestion{"diameter", func(s modelScope) any { return s.Diameter() }},
		modelQuestion{"link_strength($u, $v)", modelScope.linkStrength},
	)
	modelChecks = append(modelChecks, (*model).checkClusters, (*model).checkThresholds, (*model).checkWeights, (*model).checkNeighbours)
	underThreshold := slices.Clone(modelChecks)
	modelChecks = append(modelChecks, func(m *model, s modelScope) {
		if threshold := pick(m, 0, 0, 0, 0.5, 2, 2.5); threshold > 0 {
			s = s.above(threshold)
			s.clause += fmt.Sprint(" THRESHOLD ", threshold)
			for _, check := range underThreshold {
				check(m, s)
			}
		}
	})
}

func (s modelScope) overlap() (both, either int) {
	near := s.Simple().Neighbours()
	either = len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(near[s.u], near[s.v])))))
	return len(near[s.u]) + len(near[s.v]) - either, either
}

// heaviest returns the weight of an edge's heaviest copy, or -Inf.
func (s modelScope) heaviest(u, v uint32) float64 {
	weight := math.Inf(-1)
	for _, e := range s.Edges {
		if graph.PairOf(e.U, e.V) == graph.PairOf(u, v) {
			weight = max(weight, e.Weight)
		}
	}
	return weight
}

func (s modelScope) above(threshold float64) modelScope {
	narrow := s
	narrow.Edges = slices.DeleteFunc(slices.Clone(s.Edges), func(e graph.Edge) bool { return s.heaviest(e.U, e.V) < threshold })
	return narrow
}

// modelWeights are all that the model gives, heaviest first.
var modelWeights = []float64{3, 2, 1}

func (s modelScope) linkStrength() any {
	for _, weight := range modelWeights {
		if s.above(weight).Hops(s.u)[s.v] > 0 {
			return weight
		}
	}
	return nil
}

func (s modelScope) members(label int) (members []int) {
	for v, other := range s.labels() {
		if other == label {
			members = append(members, v)
		}
	}
	return members
}

func (m *model) oldest(s modelScope, members []int) string {
	return s.names[slices.MinFunc(members, func(a, b int) int {
		return slices.Index(m.g.vertices, s.names[a]) - slices.Index(m.g.vertices, s.names[b])
	})]
}

func (m *model) checkClusters(s modelScope) {
	var want [][]any
	for label := range s.N {
		if members := s.members(label); members != nil {
			bridges := slices.DeleteFunc(s.Bridges(), func(e graph.Edge) bool { return !slices.Contains(members, int(e.U)) })
			want = append(want, []any{s.names[label], m.oldest(s, members), len(members), s.EdgesAmong(members), len(bridges)})
		}
	}
	m.checkRows(s, "SELECT component, oldest, size, edges, bridges FROM g.clusters"+s.clause, want)
	var byVertex [][]any
	near, cores := s.Simple().Neighbours(), s.Cores()
	for v, label := range s.labels() {
		byVertex = append(byVertex, []any{s.names[label], m.oldest(s, s.members(label)), len(s.members(label)), len(near[v]), cores[v]})
	}
	m.checkRows(s, "SELECT component(vertex), oldest(vertex), component_size(vertex), degree(vertex), core(vertex) FROM g.vertices"+s.clause, byVertex)
	if s.N > 0 {
		m.checkRows(s, "SELECT oldest($u) FROM g"+s.clause, [][]any{{m.oldest(s, s.members(s.labels()[s.u]))}})
	}
}

func (m *model) checkThresholds(s modelScope) {
	var want [][]any
	before := s.N
	for _, weight := range modelWeights {
		if _, count := s.above(weight).Components(); count < before {
			want, before = append(want, []any{weight, count}), count
		}
	}
	m.checkRows(s, "SELECT threshold, components FROM g.thresholds"+s.clause, want)
}

// checkWeights allows NULL only where something may have forgotten the weights.
func (m *model) checkWeights(s modelScope) {
	mayForget := m.heaviest > 1 && (s.clause != "" || m.reserve != "" && m.reserve != "EXACT")
	for _, table := range []string{"forest", "bridges", "mincut", "path($u, $v)"} {
		result := m.query(s, "SELECT src, dst, weight FROM g."+table+s.clause)
		for i := 0; result != nil && result.Answers[0].Guarantee == "exact" && i < len(result.Rows); i++ {
			row := result.Rows[i]
			u, v := slices.Index(s.names, string(row[0].(engine.Vertex))), slices.Index(s.names, string(row[1].(engine.Vertex)))
			if row[2] != s.heaviest(uint32(u), uint32(v)) && (row[2] != nil || !mayForget) {
				m.fail("g.%s%s%s has the row %v", table, s.clause, s.using, row)
			}
		}
	}
}

func (m *model) checkNeighbours(s modelScope) {
	var want [][]any
	for v := range s.N {
		if hops := s.Hops(s.u)[v]; hops == 1 || hops == 2 {
			want = append(want, []any{s.names[v], hops})
		}
	}
	m.checkRows(s, "SELECT vertex, hops FROM g.neighbors($u, 2)"+s.clause, want)
}
