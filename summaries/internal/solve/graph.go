// Package solve answers questions about a graph that is held whole: an exact copy, a
// window, or the certificate that a summary kept.
package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/graph/cut"
	"github.com/edgewise/edgewise/internal/graph/dense"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/graph/spectral"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Source returns the edges of a graph. It may merge parallel edges by the given
// rule, or leave that to its reader.
type Source func(graph.Combine) graph.Stream

// Graph answers questions about edges that do not change, and caches what it
// computes. It notices by itself when the stream gains vertices.
type Graph struct {
	// Threads is how many goroutines a question may use. Zero means one.
	Threads int
	// Distinct says that the source merges parallel edges.
	Distinct bool

	vertices
	source   Source
	packed   *packed.Graph // what source reads, if it is one
	held     int64         // bytes of edges that it copied
	search   path.Search
	dijkstra path.Dijkstra
	buffers  [2]graph.Buffer
	cache
}

// cache holds what has been computed. Each field is nil until it is needed.
type cache struct {
	plain     *graph.Adjacency
	partition *partition
	cut       *cut.Cut
	matching  *match.Matching
	triangles *triangleCounts
	cores     *dense.Cores
	densest   *dense.Subgraph
	answers   map[summary.Topic]summary.Answer // of the questions that take no argument and list no vertex
	weightCache
}

// weightCache is the part of the cache that depends on weights.
type weightCache struct {
	adjacency       [graph.Total + 1]*graph.Adjacency
	nonNegative     [graph.Total + 1]bool
	solver          *spectral.Laplacian
	solverExponent  int // the solver's weights are the graph's over 2 to this power
	heavyMates      []uint32
	spanningTree    []graph.Edge
	lightCut        *cut.Cut
	linkage         *connect.Linkage
	above           *Graph
	threshold       summary.Threshold // of above
	weightedAnswers map[summary.Topic]summary.Answer
}

// New returns the graph of the given edges on all of the stream's vertices. Parallel
// edges are allowed. It keeps edges, which must not change while it is in use.
func New(dict *names.Dict, edges []graph.Edge) *Graph {
	return Over(dict, func(graph.Combine) graph.Stream { return graph.Listed(edges) })
}

// Over is New for edges that are not in one slice.
func Over(dict *names.Dict, source Source) *Graph {
	return &Graph{vertices: vertices{dict: dict, n: dict.Len()}, source: source}
}

// Induced returns the graph whose vertices are the ends of the given edges, which it
// copies. Any other vertex of the stream is in no component and reaches nothing.
func Induced(dict *names.Dict, edges []graph.Edge) *Graph {
	members, local := renumber(dict.Len(), edges)
	g := New(dict, local)
	g.vertices = vertices{dict: dict, n: len(members), induced: true, members: members}
	g.held = int64(16*cap(local) + 4*cap(members))
	return g
}

// Reweighted says that the source's weights or copies have changed, but not its simple graph.
func (g *Graph) Reweighted() { g.weightCache = weightCache{} }

// Bytes is the memory that it holds, apart from the edges that it was lent. A nil
// graph holds none.
func (g *Graph) Bytes() int64 {
	if g == nil {
		return 0
	}
	total := g.held + g.search.Bytes() + g.dijkstra.Bytes() + int64(4*cap(g.heavyMates)+16*cap(g.spanningTree))
	total += g.plain.Bytes() + g.solver.Bytes() + g.cores.Bytes() + g.linkage.Bytes() + g.above.Bytes()
	for _, a := range g.adjacency {
		if a != g.plain {
			total += a.Bytes()
		}
	}
	if g.partition != nil {
		total += g.partition.sets.Bytes()
	}
	if g.cut != nil {
		total += int64(cap(g.cut.Side))
	}
	if g.matching != nil {
		total += 4 * int64(cap(g.matching.Mate)+cap(g.matching.Barrier))
	}
	if g.triangles != nil {
		total += 8 * int64(cap(g.triangles.byVertex))
	}
	return total
}

// Answer answers any question exactly, for this graph. A search that stops short of a proof gives
// bounds. So does a numerical method that does not converge, and that is unsettled.
func (g *Graph) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	g = g.Above(q.Threshold)
	return g.ask(ctx, q, g.exact)
}

type answerer func(context.Context, summary.Question) (summary.Answer, error)

// ask has a question answered in the graph's own vertex numbers.
func (g *Graph) ask(ctx context.Context, q summary.Question, answer answerer) (summary.Answer, error) {
	g.catchUp()
	q, missing := g.localQuestion(q)
	if missing != graph.None && q.Topic != summary.CutWeight {
		return summary.Absent(q.Topic, value.Quote(g.dict.Name(missing))+" has no edge in this scope"), nil
	}
	a, err := answer(ctx, q)
	if err != nil {
		return summary.Answer{}, err
	}
	if x, ok := a.Value.(float64); ok && (math.IsInf(x, 0) || math.IsNaN(x)) {
		return summary.Answer{}, OutOfRange(string(q.Topic))
	}
	a.Table = g.globalTable(a.Table)
	return a, nil
}

// catchUp takes in the vertices that the stream has gained.
func (g *Graph) catchUp() {
	if !g.induced && g.n != g.dict.Len() {
		g.n, g.cache = g.dict.Len(), cache{}
	}
}

func (g *Graph) exact(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if q.Around != nil {
		if a, answered, err := g.around(ctx, q); answered {
			return a, err
		}
	}
	if slices.Contains(summary.ComponentTopics, q.Topic) {
		return g.components().answer(q), nil
	}
	answers := &g.answers
	if slices.Contains(weightedValues, q.Topic) {
		answers = &g.weightedAnswers
	}
	if known, ok := (*answers)[q.Topic]; ok && len(q.Vertices) == 0 {
		return known, nil
	}
	solver, ok := solvers[q.Topic]
	if !ok {
		return summary.Answer{}, problem.New("%s is not a question about a graph", q.Topic)
	}
	a, err := solver(g, ctx, q)
	if err == nil && len(q.Vertices) == 0 && q.Topic != summary.KConnected && (a.Table == nil || a.Table.Rows != nil) {
		if *answers == nil {
			*answers = map[summary.Topic]summary.Answer{}
		}
		(*answers)[q.Topic] = a
	}
	return a, err
}

// simple returns the graph without weights or parallel edges.
func (g *Graph) simple() *graph.Adjacency {
	if g.plain == nil && g.packed != nil {
		g.plain = g.packed.Adjacency(g.n)
	} else if g.plain == nil {
		g.plain = graph.NewAdjacency(g.n, g.source(graph.Unweighted), graph.Unweighted)
	}
	return g.plain
}

// weighted returns the graph with parallel edges merged by rule. If every weight is
// then 1, it is the simple graph.
func (g *Graph) weighted(rule graph.Combine) *graph.Adjacency {
	if g.adjacency[rule] == nil {
		a := graph.NewAdjacency(g.n, g.source(rule), rule)
		if a.Weights == nil {
			g.plain = cmp.Or(g.plain, a)
			a = g.plain
		}
		g.adjacency[rule] = a
	}
	return g.adjacency[rule]
}

// unsigned is weighted for a topic that cannot take negative weights.
func (g *Graph) unsigned(rule graph.Combine, topic summary.Topic) (*graph.Adjacency, error) {
	a := g.weighted(rule)
	if a.Weights == nil {
		return a, nil
	}
	return a, g.checkSigns(graph.Blocks(a.All()), rule, topic)
}

// checkSigns reads the edges, merged by rule, unless they have passed before.
func (g *Graph) checkSigns(edges graph.Stream, rule graph.Combine, topic summary.Topic) error {
	if g.nonNegative[rule] {
		return nil
	}
	for block := range edges {
		for _, e := range block {
			if e.Weight < 0 {
				return NegativeWeight(g.dict, topic, graph.Edge{U: g.global(e.U), V: g.global(e.V), Weight: e.Weight})
			}
			if math.IsInf(e.Weight, 0) {
				return OutOfRange("the total weight of " + g.spell(e))
			}
		}
	}
	g.nonNegative[rule] = true
	return nil
}

// NegativeWeight is the error of a topic that cannot take the weight of e.
func NegativeWeight(dict *names.Dict, topic summary.Topic, e graph.Edge) error {
	err := problem.New("%s cannot take negative weights, and the edge %s weighs %v", topic, (&vertices{dict: dict}).spell(e), e.Weight)
	return problem.Try(err, "delete such edges, or load the graph with other weights")
}

// OutOfRange is the error for an amount that a float64 cannot hold.
func OutOfRange(what string) error {
	return problem.Try(problem.New("%s is beyond the range of floating-point numbers", what), "scale the weights")
}

func (g *Graph) components() *partition {
	if g.partition == nil {
		g.partition = &partition{vertices: g.vertices, sets: connect.Components(g.n, g.source(graph.Unweighted)), threads: g.Threads}
	}
	return g.partition
}
