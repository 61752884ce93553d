package solve

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/spectral"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// The conformance suite holds Answer to the oracles, through EXACT. These tests are
// about the conventions, and hold the other entry points to Answer.

func question(topic summary.Topic, vertices ...uint32) summary.Question {
	return summary.Question{Topic: topic, Vertices: vertices}
}

func mustAnswer(t *testing.T, g *Graph, q summary.Question) summary.Answer {
	t.Helper()
	a, err := g.Answer(t.Context(), q)
	if err != nil {
		t.Fatalf("%+v: %v", q, err)
	}
	return a
}

// everyQuestion asks each topic in each of its forms, about the vertices u and v.
func everyQuestion(u, v uint32) (list []summary.Question) {
	for _, f := range summary.Functions {
		forms := map[summary.Arguments][]int{
			summary.NoArguments: {0}, summary.OneVertex: {1}, summary.TwoVertices: {2},
			summary.NoneOrOneVertex: {0, 1}, summary.NoneOrTwoVertices: {0, 2}, summary.SomeVertices: {1},
		}
		for _, count := range forms[f.Arguments] {
			list = append(list, question(f.Topic, []uint32{u, v}[:count]...))
		}
	}
	for k := 1; k <= 5; k++ {
		list = append(list, summary.Question{Topic: summary.KConnected, K: k})
	}
	for _, r := range summary.Relations {
		count := map[summary.Arguments]int{summary.VertexAndHops: 1, summary.TwoVertices: 2}[r.Arguments]
		list = append(list, question(r.Topic, []uint32{u, v}[:count]...))
	}
	return list
}

// weighing returns the graph on five vertices whose edges are given as u, v, weight, and so on.
func weighing(numbers ...float64) *Graph {
	var edges []graph.Edge
	for e := range slices.Chunk(numbers, 3) {
		edges = append(edges, graph.Edge{U: uint32(e[0]), V: uint32(e[1]), Weight: e[2]})
	}
	return Induced(graphtest.Names(5, 1), edges)
}

func TestTopicsAreAllOfThem(t *testing.T) {
	if got, want := len(Topics()), len(summary.Functions)+len(summary.Relations); got != want {
		t.Errorf("%d topics, want %d", got, want)
	}
}

func TestGraphsWithoutEdges(t *testing.T) {
	dict := names.New(1)
	g := New(dict, nil)
	for n := range int64(3) {
		want := map[summary.Topic]any{
			summary.Components: n, summary.LargestComponent: min(n, 1), summary.Connected: n == 1, summary.Bipartite: true,
			summary.MinCut: int64(0), summary.KConnected: false, summary.Clustering: 0.0, summary.WeightedMinCut: 0.0,
			summary.AlgebraicConnectivity: 0.0, summary.WeightedMatching: 0.0, summary.MSTWeight: 0.0,
		}
		for _, q := range everyQuestion(0, 0) {
			if n == 0 && len(q.Vertices) > 0 {
				continue
			}
			a := mustAnswer(t, g, q)
			if known, ok := want[q.Topic]; a.Guarantee != summary.Exact || ok && len(q.Vertices) == 0 && a.Value != known {
				t.Errorf("%d vertices: %+v gave %+v", n, q, a)
			}
		}
		dict.Intern(value.Text(n))
	}
}

func TestConventions(t *testing.T) {
	parallel, apart := weighing(0, 1, 2, 1, 0, 6, 1, 2, 1), weighing(0, 1, 1, 2, 3, 1)
	for _, c := range []struct {
		g    *Graph
		q    summary.Question
		want any
		note string
	}{
		{parallel, question(summary.WeightedDistance, 0, 2), 3.0, ""},
		{parallel, question(summary.WeightedMatching), 6.0, ""},
		{parallel, question(summary.CutWeight, 0, 4), 8.0, ""},
		{parallel, question(summary.Resistance, 0, 2), 1.125, ""},
		{parallel, question(summary.Distance, 1, 1), int64(0), ""},
		{parallel, question(summary.MatchingTable), nil, "maximum-weight"},
		{parallel, question(summary.Connected, 0, 4), false, "'4' has no edge"},
		{parallel, question(summary.Distance, 4, 0), nil, "'4' has no edge"},
		{apart, question(summary.MatchingTable), nil, "maximum matching"},
		{apart, question(summary.MinCut), int64(0), "disconnected"},
		{apart, question(summary.Resistance, 0, 2), nil, "no path"},
		{weighing(0, 1, 0, 1, 2, 1), question(summary.Resistance, 0, 2), nil, "no path"},
		{weighing(0, 1, 0, 1, 2, 1), question(summary.AlgebraicConnectivity), 0.0, ""},
		{weighing(0, 1, -2, 1, 2, 1), question(summary.MSTWeight), -1.0, ""},
		{weighing(0, 1, -2, 1, 2, -2), question(summary.WeightedMatching), 0.0, ""},
		{weighing(0, 1, 1e200, 1, 2, 1e200), question(summary.AlgebraicConnectivity), 1e200, ""},
		{weighing(0, 1, 1e-200, 1, 2, 1e-200), question(summary.Resistance, 0, 2), 2e200, ""},
		{weighing(0, 1, 1.5e308, 1, 2, 1.5e308), question(summary.AlgebraicConnectivity), 1.5e308, ""},
		{weighing(0, 2, 0x3p-1074, 2, 1, 0x2p-1074, 1, 3, 0x8p-1074), question(summary.WeightedMinCut), 0x2p-1074, ""},
	} {
		if a := mustAnswer(t, c.g, c.q); a.Value != c.want || a.Guarantee != summary.Exact || !strings.Contains(a.Note, c.note) {
			t.Errorf("%+v gave %+v, want %v with %q", c.q, a, c.want, c.note)
		}
	}
}

func TestWeightsThatAQuestionCannotTake(t *testing.T) {
	negative, huge := weighing(0, 1, 1, 1, 2, -1), weighing(0, 1, 1e308, 0, 1, 1e308, 1, 2, 1e308)
	for _, topic := range []summary.Topic{summary.WeightedDistance, summary.WeightedMinCut, summary.Resistance, summary.AlgebraicConnectivity} {
		if _, err := negative.Answer(t.Context(), question(topic, 0, 2)); err == nil || !strings.Contains(err.Error(), "negative weights, and the edge ('1', '2')") {
			t.Errorf("%s: error %v", topic, err)
		}
	}
	for _, topic := range []summary.Topic{summary.WeightedDistance, summary.Resistance, summary.MSTWeight, summary.CutWeight, summary.EdgesTable} {
		if _, err := huge.Answer(t.Context(), question(topic, 0, 2)); err == nil || !strings.Contains(err.Error(), "beyond the range") {
			t.Errorf("%s: error %v", topic, err)
		}
	}
}

func TestAnswersThatLoseTheirDigitsAreRefused(t *testing.T) {
	tiny := weighing(0, 1, 5e-324, 1, 2, 1e-323)
	for _, q := range []summary.Question{question(summary.Resistance, 0, 2), question(summary.AlgebraicConnectivity)} {
		if a, err := tiny.Answer(t.Context(), q); err == nil || !strings.Contains(err.Error(), "beyond the range") {
			t.Errorf("%s: %+v, %v", q.Topic, a, err)
		}
	}
}

func TestALightVertexBoundsAnEigenvalueThatDoesNotConverge(t *testing.T) {
	a := mustAnswer(t, weighing(0, 1, 1e-300, 1, 2, 1e300, 2, 0, 1, 2, 3, 3e-10), question(summary.AlgebraicConnectivity))
	if lower, upper := magnitude(a.Lower, 0), magnitude(a.Upper, 1); lower < 3.99e-10 || lower > 4e-10 || upper < 4e-10 || upper > 4.01e-10 {
		t.Errorf("got %+v", a)
	}
}

func TestWhatHasNotConvergedIsNotExact(t *testing.T) {
	a, err := numerical(summary.Resistance, spectral.Approximation{Value: 1, Lower: 1, Upper: math.Inf(1)}, 0)
	if err != nil || !a.Unsettled || a.Guarantee == summary.Exact || a.Lower != 1.0 || a.Upper != nil || len(a.Warnings) != 1 {
		t.Errorf("got %+v", a)
	}
}

func TestAnInterruptedQuestionLeavesNothingBehind(t *testing.T) {
	whole := graphtest.Clique(9).Weighted(graphtest.Rand(1), 9)
	dict := graphtest.Names(whole.N, 1)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, q := range everyQuestion(0, 1) {
		g := New(dict, whole.Edges)
		if _, err := g.Answer(ended, q); err != nil && !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: %v", q, err)
		}
		if got, want := mustAnswer(t, g, q), mustAnswer(t, New(dict, whole.Edges), q); !reflect.DeepEqual(got, want) {
			t.Errorf("%+v gave %+v, want %+v", q, got, want)
		}
	}
}

func TestInducedSpeaksInTheStreamsIDs(t *testing.T) {
	for _, streamVertices := range []int{10, 1000} {
		g := Induced(graphtest.Names(streamVertices, 1), []graph.Edge{{U: 9, V: 4, Weight: 2}, {U: 4, V: 7, Weight: 1}})
		for range 2 {
			got := []any{
				mustAnswer(t, g, question(summary.Path, 9, 7)).Value, mustAnswer(t, g, question(summary.Component, 9)).Value,
				*mustAnswer(t, g, question(summary.VerticesTable)).Table, mustAnswer(t, g, question(summary.MSTTable)).Table.Edges,
			}
			want := []any{
				value.Path{"9", "4", "7"}, value.Vertex("4"),
				summary.Table{Vertices: []uint32{4, 7, 9}, Labels: []uint32{4, 4, 4}}, []graph.Edge{{U: 4, V: 7, Weight: 1}, {U: 4, V: 9, Weight: 2}},
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
	}
}

func TestPartitionLeavesOutHiddenVertices(t *testing.T) {
	dict, sets := graphtest.Names(5, 1), graph.NewUnionFind(2)
	sets.Union(0, 1)
	for hidden := range 4 {
		dict.Hide(hidden)
		if got := Partition(dict, sets, question(summary.Components)).Value; got != int64(4-hidden) {
			t.Errorf("%d hidden: %v components", hidden, got)
		}
	}
}

// magnitude orders the cells that bounds can hold. No path is infinitely long.
func magnitude(cell any, ifNil float64) float64 {
	if number, ok := value.Number(cell); ok {
		return number
	}
	return map[any]float64{nil: ifNil, true: 1}[cell]
}

// checkAgainst holds an answer from part of a graph to the whole graph's.
func checkAgainst(t *testing.T, seed int, q summary.Question, got summary.Answer, err error, want summary.Answer) {
	t.Helper()
	truth := magnitude(want.Lower, math.Inf(1))
	switch {
	case err != nil || got.Unsettled == (got.Guarantee == summary.Exact):
	case got.Unsettled && (magnitude(got.Lower, 0) > truth+1e-8 || magnitude(got.Upper, math.Inf(1)) < truth-1e-8):
	case !got.Unsettled && got.Lower != want.Lower:
	case !got.Unsettled && got.Table != nil && len(got.Table.Edges)+len(got.Table.Listed()) != len(want.Table.Edges)+len(want.Table.Listed()):
	default:
		return
	}
	t.Fatalf("seed %d: %+v gave %+v, %v; the truth is %+v", seed, q, got, err, want)
}

func TestPartsOfAGraphGiveBoundsThatHold(t *testing.T) {
	for seed := range graphtest.Runs(400, 8000) {
		rng := graphtest.Rand(seed)
		n, k := 1+rng.IntN(9), 1+rng.IntN(4)
		edges, dict := graphtest.Random(rng, n, rng.IntN(4*n)).Weighted(rng, 3).Edges, graphtest.Names(n, 1)
		var kept []graph.Edge
		for rest, i := slices.Clone(edges), 0; i < k; i++ {
			forest := graph.NewUnionFind(n)
			rest = slices.DeleteFunc(rest, func(e graph.Edge) bool {
				joins := forest.Union(e.U, e.V)
				if joins {
					kept = append(kept, e)
				}
				return joins
			})
		}
		whole, skeleton, part := New(dict, edges), New(dict, kept), New(dict, edges[:rng.IntN(len(edges)+1)])
		cut := int(mustAnswer(t, whole, question(summary.MinCut)).Value.(int64))
		for _, q := range everyQuestion(uint32(rng.IntN(n)), uint32(rng.IntN(n))) {
			want := mustAnswer(t, whole, q)
			got, err := part.AnswerSubgraph(t.Context(), q)
			checkAgainst(t, seed, q, got, err, want)
			got, err = skeleton.AnswerSkeleton(t.Context(), q, k)
			checkAgainst(t, seed, q, got, err, want)
			promised := map[summary.Topic]bool{
				summary.ForestTable: true, summary.BridgesTable: k > 1, summary.KConnected: q.K <= k || cut < k,
				summary.MinCut: cut < k, summary.MinCutTable: cut < k,
			}
			if got.Unsettled && (promised[q.Topic] || slices.Contains(summary.ComponentTopics, q.Topic)) {
				t.Fatalf("seed %d: a %d-skeleton left %+v unsettled", seed, k, q)
			}
		}
	}
}
