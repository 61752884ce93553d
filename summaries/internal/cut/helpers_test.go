package cut

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// declared is a kind with its parameters.
type declared struct {
	kind   *summary.Kind
	params summary.Params
}

func with(kind *summary.Kind, epsilon float64) declared {
	return declared{kind, summary.Params{"epsilon": epsilon}}
}

func keeping(kind *summary.Kind, epsilon float64, keep int64) declared {
	return declared{kind, summary.Params{"epsilon": epsilon, "keep": keep}}
}

func barriers(epsilon float64) declared {
	return declared{sparsifier, summary.Params{"epsilon": epsilon, "method": "bss"}}
}

func (d declared) epsilon() float64 { return d.params["epsilon"].(float64) }

func (d declared) String() string {
	spec, _ := d.kind.Declare(value.Span{}, d.params)
	return spec.String()
}

func (d declared) start(t testing.TB, n, seed int) *graphtest.Harness {
	return graphtest.New(t, d.kind, summary.Trial{Params: d.params}, n, seed)
}

// stream shuffles g, and for a sketch adds decoys that are later deleted.
func (d declared) stream(g graphtest.Graph) *update.Batch {
	noise := graphtest.Noise{NoRepeats: true}
	if !d.kind.InsertOnly {
		noise.Decoys = len(g.Edges) / 8
	}
	return graphtest.Batch(g.Stream(graphtest.Rand(g.N), noise))
}

func (d declared) fed(t testing.TB, n, seed int, stream *update.Batch) *graphtest.Harness {
	h := d.start(t, n, seed)
	h.Summary.Apply(stream)
	return h
}

// ringOfCliques has a planted cut of 2*links between each two of its joints.
func ringOfCliques(cliques, size, links int) graphtest.Graph {
	g := graphtest.CliqueChain(cliques, size, links)
	for i := range links {
		g.Add(g.N-size+i%size, (i+i/size)%size)
	}
	return g
}

// satellites joins each of many vertices to the whole of a small clique.
func satellites(hubs, count int) graphtest.Graph {
	g := graphtest.Clique(hubs)
	for ; count > 0; count, g.N = count-1, g.N+1 {
		for hub := range hubs {
			g.Add(hub, g.N)
		}
	}
	return g
}

func edge(op update.Op, u, v uint32, weight float64) update.Update {
	return update.Update{Src: u, Dst: v, Op: op, Weight: weight, Time: update.NoTime}
}

func number(cell any) float64 {
	x, _ := value.Number(cell)
	return x
}

// score counts the runs that kept their promise.
type score struct {
	runs, close, covered int
	worst                float64
}

func (s *score) addError(relative, epsilon float64, covered bool) {
	s.runs, s.worst = s.runs+1, max(s.worst, relative)
	if relative <= epsilon {
		s.close++
	}
	if covered {
		s.covered++
	}
}

func (s *score) add(a summary.Answer, truth, epsilon float64) {
	s.addError(math.Abs(number(a.Value)/truth-1), epsilon, number(a.Lower) <= truth && truth <= number(a.Upper))
}

func (s *score) verify(t *testing.T, what string) {
	t.Helper()
	t.Logf("%s: %d runs, %d within epsilon, %d within bounds, worst error %.3f", what, s.runs, s.close, s.covered, s.worst)
	if s.runs == 0 || 20*min(s.close, s.covered) < 19*s.runs {
		t.Errorf("%s: fewer than 95%% of the runs kept the promise", what)
	}
}

// thinned returns the summary's sparsifier, which must be a proper subgraph of g.
func thinned(t *testing.T, h *graphtest.Harness, g graphtest.Graph) graphtest.Graph {
	t.Helper()
	a := h.Ask(summary.SparsifierTable)
	if a.Unsettled || a.Guarantee == summary.Exact || len(a.Table.Edges) >= len(g.Edges) {
		t.Fatalf("no edge was dropped, or the answer is unsettled: %v, %q", a.Guarantee, a.Warnings)
	}
	whole := graph.NewAdjacency(g.N, graph.Listed(g.Edges), graph.Unweighted)
	for _, e := range a.Table.Edges {
		if _, present := whole.Arc(e.U, e.V); !present {
			t.Fatalf("%v is not in the graph", e)
		}
	}
	return graphtest.Graph{N: g.N, Edges: a.Table.Edges}
}
