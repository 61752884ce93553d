package subgraph

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func sampled(t testing.TB, kind *summary.Kind, budget, n, seed int) *graphtest.Harness {
	return graphtest.New(t, kind, summary.Trial{Params: summary.Params{"edges": int64(budget)}}, n, seed)
}

func deletion(u, v uint32) update.Update {
	return update.Update{Src: u, Dst: v, Op: update.Delete, Weight: math.NaN(), Time: update.NoTime}
}

func spell(a summary.Answer) string { return fmt.Sprint(a.Value, a.Lower, a.Upper, a.Guarantee) }

func TestExactUntilTheBudgetIsPassed(t *testing.T) {
	g := graphtest.Clique(10)
	h := sampled(t, trianglesKind, len(g.Edges), 11, 1)
	h.Feed(slices.Repeat(g.Inserts(), 3)...)
	if got := spell(h.Ask(summary.Triangles)); got != "120 120 120 exact" {
		t.Errorf("at the budget: %s", got)
	}
	g.Add(0, 10)
	h.Feed(g.Inserts()[45])
	h.Feed(deletion(0, 10))
	if a := h.Ask(summary.Triangles); a.Guarantee != summary.Estimate {
		t.Errorf("past the budget: %s", spell(a))
	}
}

// The sample must be exactly the present edges of one colour, with their counts.
func TestTheSampleIsItsColourClasses(t *testing.T) {
	for seed, budget := range []int{6, 20, 150, 3000} {
		rng := graphtest.Rand(seed)
		g := graphtest.Random(rng, 300, 12_000)
		stream := g.Stream(rng, graphtest.Noise{Repeats: 5000, Decoys: 5000})
		h := sampled(t, subgraphsKind, budget, g.N, seed)
		h.Feed(stream...)
		copies := map[graph.Pair]int64{}
		for _, e := range graphtest.Replay(g.N, stream).Edges {
			copies[graph.PairOf(e.U, e.V)]++
		}
		s, keys, held := &h.Summary.(*patterns).sample, h.Env.Names.Keys(), 0
		for v := range uint32(g.N) {
			for u := range v {
				got, known := s.Copies(u, v)
				oneClass := (keys[u]^keys[v])>>(64-s.colours.depth(keys[u])) == 0
				if known != oneClass || known && got != copies[graph.PairOf(u, v)] {
					t.Fatalf("budget %d: (%d, %d) has %d copies, known %v", budget, u, v, got, known)
				}
				held += int(min(got, 1))
			}
		}
		inParts, _ := eachPart(t.Context(), s, func(p *part) (int, error) { return len(p.edges), nil })
		left := held
		for _, edges := range inParts {
			left -= edges
		}
		if held != s.size || held > budget || left != 0 {
			t.Errorf("budget %d: it holds %d edges, claims %d, and its parts lack %d", budget, held, s.size, left)
		}
	}
}

func TestCountsPassAByte(t *testing.T) {
	h := sampled(t, trianglesKind, 10, 2, 1)
	want := int64(0)
	for _, step := range []int64{127, 1, 300, -428, -128, -1, 129} {
		e := graphtest.Path(2).Inserts()[0]
		if step < 0 {
			e = deletion(0, 1)
		}
		h.Feed(slices.Repeat([]update.Update{e}, int(max(step, -step)))...)
		h, want = h.Restored(), want+step
		if got, known := h.Summary.(summary.Counter).Copies(1, 0); !known || got != want {
			t.Fatalf("got %d copies, want %d", got, want)
		}
	}
}

func TestWithoutDeletionsMergingIsOnePass(t *testing.T) {
	for seed := range 12 {
		rng := graphtest.Rand(seed)
		g := graphtest.Skewed(rng, 8, 2000)
		stream, budget := g.Stream(rng, graphtest.Noise{Repeats: seed % 3 * 100}), 50+150*seed
		cut := rng.IntN(len(stream))
		whole, left, right := sampled(t, trianglesKind, budget, g.N, seed), sampled(t, trianglesKind, budget, g.N, seed), sampled(t, trianglesKind, budget, g.N, seed)
		whole.Feed(stream...)
		left.Feed(stream[:cut]...)
		right.Feed(stream[cut:]...)
		left.Merge(right)
		if !bytes.Equal(left.Encoded(), whole.Encoded()) || spell(left.Ask(summary.Triangles)) != spell(whole.Ask(summary.Triangles)) {
			t.Errorf("seed %d: the merge differs from one pass", seed)
		}
	}
}

func TestListingEveryEdgeTwiceChangesNothing(t *testing.T) {
	g := graphtest.Skewed(graphtest.Rand(1), 9, 5000)
	once, twice := sampled(t, trianglesKind, 1000, g.N, 1), sampled(t, trianglesKind, 1000, g.N, 1)
	once.Feed(g.Inserts()...)
	twice.Feed(slices.Repeat(g.Inserts(), 2)...)
	for _, topic := range []summary.Topic{summary.Triangles, summary.Clustering} {
		if got, want := spell(twice.Ask(topic)), spell(once.Ask(topic)); got != want {
			t.Errorf("%s: got %s, want %s", topic, got, want)
		}
	}
}

func TestANegativeCountIsAbsentAndNamed(t *testing.T) {
	for kind, topic := range map[*summary.Kind]summary.Topic{trianglesKind: summary.Triangles, subgraphsKind: summary.SubgraphsTable} {
		h, payer := sampled(t, kind, 10, 3, 1), sampled(t, kind, 10, 3, 1)
		h.Feed(append(graphtest.Path(3).Inserts(), deletion(2, 0))...)
		a := h.Ask(topic)
		if len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "('0', '2') has a negative count") || kind == trianglesKind && a.Value != int64(0) {
			t.Errorf("%s: %+v", kind.Name, a)
		}
		payer.Feed(graphtest.Clique(3).Inserts()...)
		if h.Merge(payer); h.Ask(topic).Warnings != nil {
			t.Errorf("%s: the warning outlived the debt", kind.Name)
		}
	}
}

// book returns triangles that all stand on one edge, which most samples lack.
func book(pages int) graphtest.Graph {
	g := graphtest.Graph{N: pages + 2}
	g.Add(0, 1)
	for v := 2; v < g.N; v++ {
		g.Add(0, v)
		g.Add(1, v)
	}
	return g
}

func TestBoundsHoldOnAwkwardStreams(t *testing.T) {
	oneHotEdge := graphtest.Clique(40)
	for range 3000 {
		oneHotEdge.Add(0, 1)
	}
	for name, g := range map[string]graphtest.Graph{
		"a book":        book(300),
		"one clique":    graphtest.Clique(50),
		"few triangles": graphtest.Random(graphtest.Rand(1), 400, 1200),
		"small cliques": graphtest.CliqueChain(100, 5, 1),
		"one hot edge":  oneHotEdge,
	} {
		at, truth, wedges := g.Triangles()
		edges, stream := len(g.Simple().Edges), graphtest.Batch(g.Inserts())
		for _, percent := range []int{5, 25, 90} {
			var total, corner, clustering score
			for seed := range graphtest.Runs(100, 1000) {
				h := sampled(t, trianglesKind, edges*percent/100, g.N, seed)
				h.Summary.Apply(stream)
				corner.addAnswer(float64(at[0]), h.Ask(summary.Triangles, 0))
				total.addAnswer(float64(truth), h.Ask(summary.Triangles))
				clustering.addAnswer(3*float64(truth)/float64(wedges), h.Ask(summary.Clustering))
			}
			for what, s := range map[string]score{"total": total, "corner": corner, "clustering": clustering} {
				s.drift = 0 // the mean of such rare events needs far more runs
				s.verify(t, fmt.Sprint(name, ", ", percent, "%, ", what))
			}
		}
	}
}

// A threshold that is chosen from the data would show its bias most at tiny budgets.
func TestTinyBudgetsAreUnbiased(t *testing.T) {
	g := graphtest.Skewed(graphtest.Rand(1), 5, 120)
	counts := g.Patterns()
	for _, noise := range []graphtest.Noise{{}, {Repeats: 10, Decoys: 40}} {
		stream := graphtest.Batch(g.Stream(graphtest.Rand(1), noise))
		var total score
		for seed := range graphtest.Runs(2000, 50_000) {
			h := sampled(t, trianglesKind, 30, g.N, seed)
			h.Summary.Apply(stream)
			total.addAnswer(float64(counts["triangle"]), h.Ask(summary.Triangles))
		}
		total.verify(t, fmt.Sprintf("%+v", noise))
	}
}

func TestAnInterruptedQuestionLeavesNothingBehind(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	g := graphtest.Clique(40)
	for kind, topic := range map[*summary.Kind]summary.Topic{trianglesKind: summary.Triangles, subgraphsKind: summary.SubgraphsTable} {
		h := sampled(t, kind, 300, g.N, 1)
		h.Feed(g.Inserts()...)
		if _, err := h.Summary.Answer(stopped, summary.Question{Topic: topic}); err == nil {
			t.Errorf("%s ignored the interruption", kind.Name)
		}
		if got, want := h.Ask(topic), h.Restored().Ask(topic); spell(got) != spell(want) || fmt.Sprint(got.Table) != fmt.Sprint(want.Table) {
			t.Errorf("%s: got %+v, want %+v", kind.Name, got, want)
		}
	}
}

func TestTwoThreadsFillTheSampleAsSingleUpdatesDo(t *testing.T) {
	rng := graphtest.Rand(1)
	g := graphtest.Random(rng, 3000, 400_000)
	stream := g.Stream(rng, graphtest.Noise{Repeats: 20_000, Decoys: 20_000})
	for i := range 30_000 { // counts that pass a byte, in both halves of the shards
		stream[rng.IntN(len(stream))] = graphtest.Path(60).Inserts()[i%59]
	}
	singly, batched := sampled(t, trianglesKind, 150_000, g.N, 1), sampled(t, trianglesKind, 150_000, g.N, 1)
	singly.Summary.(*triangles).threads = 1
	for _, u := range stream {
		singly.Feed(u)
	}
	for part := range slices.Chunk(stream, 20_000) {
		batched.Feed(part...)
	}
	if s := batched.Summary.(*triangles); s.colours == 0 || len(s.large) == 0 {
		t.Fatalf("%d splits and %d large counts test too little", s.colours, len(s.large))
	}
	if !bytes.Equal(singly.Encoded(), batched.Encoded()) {
		t.Error("the samples differ")
	}
	if got, want := batched.Ask(summary.Triangles), singly.Ask(summary.Triangles); !reflect.DeepEqual(got, want) || len(got.Warnings) == 0 {
		t.Errorf("got %+v, want %+v, with a warning of the deletions whose insertions were overwritten", got, want)
	}
}
