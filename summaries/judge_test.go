package summaries

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// bruteForceLimit is the most vertices on which the oracle tries every matching.
const bruteForceLimit = 14

// judge knows the true answers about one graph, whose vertices are in the order of their names.
type judge struct {
	graph, simple graphtest.Graph
	names         *names.Dict
	known         []uint32       // the stream's ids, of which a window may lack some
	ids           []uint32       // the summary's id of each vertex
	vertex        map[uint32]int // the reverse
	labels        []int
	components    int
	present       map[graph.Pair]bool
	narrowed      map[float64]*judge // by threshold
	densest       func() float64

	span    value.Span // of the questions
	unit    float64    // the summary's weights are so many times these
	weighs  bool       // the summary claims to know the weights of its edges
	hostile bool       // some weights were negative or extreme, so a question about them may be refused
}

// newJudge takes edges in the ids of dict. With endpointsOnly, other vertices do not exist.
func newJudge(dict *names.Dict, edges []graph.Edge, endpointsOnly bool) *judge {
	j := &judge{names: dict, vertex: map[uint32]int{}, unit: 1}
	for id := range uint32(dict.Len()) {
		j.known = append(j.known, id)
	}
	slices.SortFunc(j.known, dict.Compare)
	for _, id := range j.known {
		if !endpointsOnly || slices.ContainsFunc(edges, func(e graph.Edge) bool { return e.U == id || e.V == id }) {
			j.ids = append(j.ids, id)
		}
	}
	for v, id := range j.ids {
		j.vertex[id] = v
	}
	j.learn(edges)
	return j
}

func (j *judge) learn(edges []graph.Edge) {
	j.graph, j.present, j.narrowed = j.translate(edges), map[graph.Pair]bool{}, map[float64]*judge{}
	j.densest = sync.OnceValue(j.graph.Densest)
	j.simple = j.graph.Simple()
	j.labels, j.components = j.graph.Components()
	for _, e := range edges {
		j.present[graph.PairOf(e.U, e.V)] = true
	}
}

func (j *judge) translate(edges []graph.Edge) graphtest.Graph {
	g := graphtest.Graph{N: len(j.ids)}
	for _, e := range edges {
		g.Edges = append(g.Edges, graph.Edge{U: uint32(j.vertex[e.U]), V: uint32(j.vertex[e.V]), Weight: e.Weight})
	}
	return g
}

func (j *judge) size(label int) (size int64) {
	for _, other := range j.labels {
		if other == label {
			size++
		}
	}
	return size
}

// conducting returns the graph without its edges of weight 0.
func (j *judge) conducting() graphtest.Graph {
	return graphtest.Graph{N: j.graph.N, Edges: slices.DeleteFunc(slices.Clone(j.graph.Edges), func(e graph.Edge) bool { return e.Weight == 0 })}
}

// truth returns the value of a function. For a path it returns the hops.
func (j *judge) truth(q summary.Question) any {
	var at []int
	for _, id := range q.Vertices {
		if v, inScope := j.vertex[id]; inScope {
			at = append(at, v)
		} else if q.Topic != summary.CutWeight {
			return map[summary.Topic]any{
				summary.Connected: false, summary.ComponentSize: int64(0), summary.Triangles: int64(0),
				summary.Degree: int64(0), summary.CommonNeighbors: int64(0), summary.Jaccard: 0.0, summary.Core: int64(0),
			}[q.Topic]
		}
	}
	if len(at) == 2 && !slices.Contains(pairTopics, q.Topic) && j.labels[at[0]] != j.labels[at[1]] {
		if q.Topic == summary.Connected {
			return false
		}
		return nil
	}
	switch q.Topic {
	case summary.Vertices:
		return int64(j.graph.N)
	case summary.Edges:
		return int64(len(j.simple.Edges))
	case summary.Components:
		return int64(j.components)
	case summary.LargestComponent:
		largest := int64(0)
		for label := range j.labels {
			largest = max(largest, j.size(label))
		}
		return largest
	case summary.Component:
		return value.Vertex(j.names.Name(j.ids[j.labels[at[0]]]))
	case summary.ComponentSize:
		return j.size(j.labels[at[0]])
	case summary.Connected:
		return len(at) == 2 || j.components == 1
	case summary.KConnected:
		return j.simple.MinCut() >= float64(q.K)
	case summary.Bipartite:
		return j.graph.Bipartite()
	case summary.Distance, summary.Path:
		return int64(j.graph.Hops(at[0])[at[1]])
	case summary.WeightedDistance:
		return j.graph.Lengths(at[0])[at[1]]
	case summary.MinCut:
		return int64(j.simple.MinCut())
	case summary.WeightedMinCut:
		return j.graph.MinCut()
	case summary.CutWeight:
		return j.graph.CutWeight(func(v uint32) bool { return slices.Contains(at, int(v)) })
	case summary.Resistance:
		if conducting := j.conducting(); conducting.Hops(at[0])[at[1]] >= 0 {
			return conducting.Resistance(at[0], at[1])
		}
		return nil
	case summary.AlgebraicConnectivity:
		if j.graph.N < 2 {
			return 0.0
		}
		spectrum, _ := j.graph.Spectrum()
		return spectrum[1]
	case summary.Matching:
		return int64(j.graph.MaxMatching())
	case summary.WeightedMatching:
		return j.graph.MaxWeightMatching()
	case summary.MSTWeight:
		return j.graph.MSTWeight()
	case summary.Triangles:
		each, total, _ := j.graph.Triangles()
		if len(at) == 1 {
			return each[at[0]]
		}
		return total
	case summary.Clustering:
		_, total, wedges := j.graph.Triangles()
		return 3 * float64(total) / float64(max(wedges, 1))
	}
	return j.localTruth(q.Topic, at)
}

var (
	// pairTopics have a value for two vertices of different components.
	pairTopics = []summary.Topic{summary.CutWeight, summary.CommonNeighbors, summary.Jaccard}
	// unsignedTopics have no true answer while a weight is negative.
	unsignedTopics = []summary.Topic{
		summary.WeightedDistance, summary.WeightedMinCut, summary.Resistance, summary.AlgebraicConnectivity, summary.SparsifierTable,
		summary.WeightedMinCutTable,
	}
	weightedTopics = slices.Concat(unsignedTopics, []summary.Topic{
		summary.CutWeight, summary.WeightedMatching, summary.MSTWeight,
		summary.EdgesTable, summary.SpannerTable, summary.MatchingTable, summary.MSTTable,
	})
	// heaviestTopics give the weights of single copies, which no summary can refuse.
	heaviestTopics = []summary.Topic{
		summary.LinkStrength, summary.ForestTable, summary.BridgesTable, summary.MinCutTable,
	}
	// weightColumns says where the tables that come as columns have such a weight.
	weightColumns = map[summary.Topic]int{summary.ThresholdsTable: 0, summary.PathTable: 3, summary.ClustersTable: 7}
)

// inUnits scales an answer to the judge's weights, and reports whether its numbers are all finite.
func (j *judge) inUnits(topic summary.Topic, a summary.Answer) (_ summary.Answer, finite bool) {
	finite, original := true, a.Table
	scaled := func(x float64) float64 {
		finite = finite && (math.Abs(x) <= math.MaxFloat64 || math.IsNaN(x) && topic.IsTable() && slices.Contains(heaviestTopics, topic))
		switch {
		case slices.Contains(heaviestTopics, topic):
		case !slices.Contains(weightedTopics, topic):
			return x
		case topic == summary.Resistance:
			return x * j.unit
		}
		return x / j.unit
	}
	for _, cell := range []*any{&a.Value, &a.Lower, &a.Upper} {
		if x, ok := (*cell).(float64); ok {
			*cell = scaled(x)
		}
	}
	if a.Table != nil && a.Table.Edges != nil {
		a.Table = &summary.Table{Edges: slices.Clone(a.Table.Edges)}
		for i, e := range a.Table.Edges {
			a.Table.Edges[i].Weight = scaled(e.Weight)
		}
	}
	if at, has := weightColumns[topic]; has && a.Table != nil && a.Table.Columns != nil {
		a.Table = &summary.Table{Columns: slices.Clone(a.Table.Columns), Ordered: a.Table.Ordered}
		a.Table.Columns[at] = summary.Column{}
		for _, weight := range original.Columns[at].Floats {
			a.Table.Columns[at].Floats = append(a.Table.Columns[at].Floats, weight/j.unit)
		}
	}
	return a, finite
}

// check returns a fault that no guarantee excuses, and whether the bounds hold.
func (j *judge) check(q summary.Question, a summary.Answer) (covered bool, fault error) {
	if a.Unsettled && a.Guarantee == summary.Exact {
		return false, fmt.Errorf("unsettled, but called exact")
	}
	if q.Threshold.Set {
		j = j.above(q.Threshold.Weight / j.unit)
		j.weighs = true
	}
	a, finite := j.inUnits(q.Topic, a)
	switch {
	case !finite:
		return false, fmt.Errorf("a number is not finite")
	case slices.Contains(unsignedTopics, q.Topic) && slices.ContainsFunc(j.graph.Edges, func(e graph.Edge) bool { return e.Weight < 0 }):
		return true, nil
	case (q.Topic == summary.Resistance || q.Topic == summary.AlgebraicConnectivity) && totalWeight(j.graph) > 1e8:
		return true, nil // the oracle's small eigenvalues are lost in rounding
	case q.Topic.IsTable():
		return j.checkTable(q, a)
	}
	truth, got := j.truth(q), a.Value
	if path, ok := got.(value.Path); ok {
		if !j.isPath(path, q.Vertices) {
			return false, fmt.Errorf("%v is not a path", path)
		}
		got = int64(len(path) - 1)
	}
	if got != nil && truth != nil && fmt.Sprintf("%T", got) != fmt.Sprintf("%T", truth) {
		return false, fmt.Errorf("got a %T, want a %T", got, truth)
	}
	if got != nil && !within(got, a.Lower, a.Upper) {
		return false, fmt.Errorf("the value is outside its own bounds")
	}
	covered = within(truth, a.Lower, a.Upper)
	switch {
	case a.Guarantee == summary.Exact && !(same(got, truth) && same(a.Lower, truth) && same(a.Upper, truth)):
		return false, fmt.Errorf("called exact, but the truth is %v", truth)
	case a.Guarantee == summary.Bounded && !covered:
		return false, fmt.Errorf("the truth, %v, is outside the bounds", truth)
	case !a.Unsettled && (got == nil) != (truth == nil):
		return false, fmt.Errorf("settled, but the truth is %v", truth)
	}
	return covered, nil
}

func (j *judge) isPath(path value.Path, ends []uint32) bool {
	var ids []uint32
	for i, name := range path {
		id, known := j.names.Lookup(name)
		if !known || i > 0 && !j.present[graph.PairOf(ids[i-1], id)] {
			return false
		}
		ids = append(ids, id)
	}
	return len(ids) > 0 && ids[0] == ends[0] && ids[len(ids)-1] == ends[1]
}

func same(a, b any) bool {
	x, isFloat := a.(float64)
	y, bothFloat := b.(float64)
	if isFloat && bothFloat {
		return math.Abs(x-y) <= 1e-6*max(1, math.Abs(y))
	}
	return a == b
}

// within treats a nil truth as infinite, and a nil bound as no bound.
func within(truth, lower, upper any) bool {
	if truth == nil {
		return upper == nil
	}
	return (lower == nil || atMost(lower, truth)) && (upper == nil || atMost(truth, upper))
}

func atMost(a, b any) bool {
	switch x := a.(type) {
	case bool:
		return !x || b == true
	case value.Vertex:
		return value.CompareNames(string(x), value.Text(b)) <= 0
	}
	x, _ := value.Number(a)
	y, isNumber := value.Number(b)
	return isNumber && (x <= y || same(x, y))
}
