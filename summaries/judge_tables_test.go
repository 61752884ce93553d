package summaries

import (
	"errors"
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// checkTable is check for tables. A table that is not exact need only be well formed.
func (j *judge) checkTable(q summary.Question, a summary.Answer) (covered bool, fault error) {
	if a.Table == nil {
		return true, unless(a.Unsettled, "settled without a table")
	}
	topic, table, exact := q.Topic, a.Table, a.Guarantee == summary.Exact
	switch topic {
	case summary.ClustersTable, summary.NeighborsTable, summary.PathTable, summary.ThresholdsTable, summary.DensestTable:
		return true, j.checkColumns(q, a)
	case summary.SubgraphsTable:
		return j.checkPatterns(table.Rows, exact)
	case summary.ComponentsTable, summary.VerticesTable, summary.TrianglesTable:
		return true, unless(!exact || j.hasRightVertexRows(topic, table), "wrong rows")
	}
	seen := map[graph.Pair]bool{}
	for _, e := range table.Edges {
		pair := graph.PairOf(e.U, e.V)
		if !j.present[pair] || seen[pair] {
			return false, fmt.Errorf("%v is absent, or listed twice", e)
		}
		seen[pair] = true
	}
	listed := j.translate(table.Edges)
	if j.weighs && slices.Contains(heaviestTopics, topic) && !j.hasTrueWeights(listed) {
		return false, errors.New("wrong weights")
	}
	if topic == summary.MatchingTable && slices.ContainsFunc(listed.Neighbours(), func(at []int) bool { return len(at) > 1 }) {
		return false, errors.New("a vertex is matched twice")
	}
	return true, unless(a.Unsettled || j.hasRightEdges(topic, listed, exact), "wrong edges")
}

func (j *judge) hasRightVertexRows(topic summary.Topic, table *summary.Table) bool {
	triangles, _, _ := j.graph.Triangles()
	for i, id := range table.Listed() {
		v := j.vertex[id]
		switch {
		case topic == summary.VerticesTable && table.Labels[i] != j.ids[j.labels[v]],
			topic == summary.ComponentsTable && table.Counts[i] != j.size(v),
			topic == summary.TrianglesTable && table.Counts[i] != triangles[v]:
			return false
		}
	}
	if topic == summary.ComponentsTable {
		return len(table.Listed()) == j.components
	}
	return len(table.Listed()) == j.graph.N
}

func (j *judge) hasRightEdges(topic summary.Topic, listed graphtest.Graph, exact bool) bool {
	_, components := listed.Components()
	count, weight, spans := len(listed.Edges), totalWeight(listed), components == j.components
	switch topic {
	case summary.EdgesTable:
		return count == len(j.simple.Edges)
	case summary.ForestTable:
		return spans && count == j.graph.N-components
	case summary.MSTTable:
		return spans && count == j.graph.N-components && same(weight, j.graph.MSTWeight())
	case summary.SpannerTable:
		return spans
	case summary.SparsifierTable:
		listed.Edges = slices.DeleteFunc(listed.Edges, func(e graph.Edge) bool { return e.Weight == 0 })
		_, components = listed.Components()
		_, want := j.conducting().Components()
		return components == want && (!exact || same(weight, totalWeight(j.graph)))
	case summary.BridgesTable:
		bridges := j.graph.Bridges()
		return count == len(bridges) && len(graphtest.Graph{N: j.graph.N, Edges: slices.Concat(bridges, listed.Edges)}.Simple().Edges) == count
	case summary.MinCutTable:
		_, after := j.without(listed).Components()
		return (after > 1 || j.graph.N < 2) && (!exact || float64(count) == j.simple.MinCut())
	case summary.WeightedMinCutTable:
		_, after := j.without(listed).Components()
		return (after > 1 || j.graph.N < 2) && same(weight, j.graph.MinCut())
	case summary.MatchingTable:
		return !exact || count == j.graph.MaxMatching() || j.graph.N > bruteForceLimit || same(weight, j.graph.MaxWeightMatching())
	}
	panic("the oracle does not know " + topic)
}

func totalWeight(g graphtest.Graph) (total float64) {
	for _, e := range g.Edges {
		total += e.Weight
	}
	return total
}

func (j *judge) without(removed graphtest.Graph) graphtest.Graph {
	return graphtest.Graph{N: j.graph.N, Edges: slices.DeleteFunc(slices.Clone(j.simple.Edges), func(e graph.Edge) bool {
		return slices.ContainsFunc(removed.Edges, func(r graph.Edge) bool { return graph.PairOf(r.U, r.V) == graph.PairOf(e.U, e.V) })
	})}
}

// checkPatterns counts the table as covered if nearly all of its eight intervals hold.
func (j *judge) checkPatterns(rows [][]any, exact bool) (covered bool, fault error) {
	if len(rows) != len(summary.Patterns) {
		return false, fmt.Errorf("%d rows", len(rows))
	}
	truth, missed := j.graph.Patterns(), 0
	for i, row := range rows {
		want := truth[summary.Patterns[i]]
		if row[0] != summary.Patterns[i] || exact && row[1] != want {
			return false, fmt.Errorf("row %v, but the truth is %d", row, want)
		}
		if !within(want, row[2], row[3]) {
			missed++
		}
	}
	return missed <= 2, nil
}

func unless(holds bool, fault string) error {
	if holds {
		return nil
	}
	return errors.New(fault)
}
