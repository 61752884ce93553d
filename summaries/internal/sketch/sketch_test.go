package sketch

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// byDefault leaves keep out of a declaration.
const byDefault = -1

func start(t testing.TB, kind *summary.Kind, k, keep, n, seed int) *graphtest.Harness {
	params := summary.Params{}
	if k > 1 {
		params["k"] = int64(k)
	}
	if keep != byDefault {
		params["keep"] = int64(keep)
	}
	return graphtest.New(t, kind, summary.Trial{Params: params}, n, seed)
}

func trackerOf(h *graphtest.Harness) *tracker {
	if c, ok := h.Summary.(*connectivity); ok {
		return &c.tracker
	}
	return &h.Summary.(*bipartite).tracker
}

func change(op update.Op, u, v uint32) update.Update {
	return update.Update{Src: u, Dst: v, Op: op, Weight: update.DefaultWeight(op), Time: update.NoTime}
}

func deletions(edges []graph.Edge) (updates []update.Update) {
	for _, e := range edges {
		updates = append(updates, change(update.Delete, e.U, e.V))
	}
	return updates
}

func feedInPieces(h *graphtest.Harness, rng *rand.Rand, updates []update.Update, longest int) {
	for len(updates) > 0 {
		n := min(len(updates), 1+rng.IntN(longest))
		h.Feed(updates[:n]...)
		updates = updates[n:]
	}
}

// counts is the oracle for streams that may delete what is absent.
type counts map[graph.Pair]int64

func (c counts) apply(updates ...update.Update) {
	for _, u := range updates {
		if u.Op == update.Insert {
			c[graph.PairOf(u.Src, u.Dst)]++
		} else {
			c[graph.PairOf(u.Src, u.Dst)]--
		}
	}
}

func (c counts) present(n int) graphtest.Graph {
	g := graphtest.Graph{N: n}
	for pair, count := range c {
		if u, v := pair.Ends(); count > 0 {
			g.Add(int(u), int(v))
		}
	}
	return g
}

// checkComponents fails on a wrong answer, and reports whether there was an exact one.
func checkComponents(t *testing.T, h *graphtest.Harness, truth graphtest.Graph) bool {
	t.Helper()
	labels, count := truth.Components()
	a := h.Ask(summary.Components)
	if a.Unsettled {
		if a.Value != nil || a.Guarantee == summary.Exact || a.Lower.(int64) > int64(count) || a.Upper.(int64) < int64(count) ||
			!strings.Contains(strings.Join(a.Warnings, ""), "failed") {
			t.Fatalf("seed %d: %d components were reported as %+v", h.Env.Seed, count, a)
		}
		return false
	}
	if a.Value != int64(count) {
		t.Fatalf("seed %d: got %v components, want %d", h.Env.Seed, a.Value, count)
	}
	for v, label := range h.Ask(summary.VerticesTable).Table.Labels {
		if int(label) != labels[v] {
			t.Fatalf("seed %d: vertex %d is with %d, not %d", h.Env.Seed, v, label, labels[v])
		}
	}
	return true
}

func mustSettle(t *testing.T, h *graphtest.Harness, truth graphtest.Graph) {
	t.Helper()
	if !checkComponents(t, h, truth) {
		t.Fatalf("seed %d: the decode failed", h.Env.Seed)
	}
}

func sortedForest(h *graphtest.Harness) (edges []string) {
	for _, e := range h.Ask(summary.ForestTable).Table.Edges {
		u, v := h.Env.Names.Name(e.U), h.Env.Names.Name(e.V)
		edges = append(edges, min(u, v)+"-"+max(u, v))
	}
	slices.Sort(edges)
	return edges
}

func TestAnEdgeStaysUntilItsLastCopyGoes(t *testing.T) {
	for _, keep := range []int{0, byDefault} {
		for _, copies := range []int{2, 1 << 10, 1_000_000} {
			h := start(t, connectivityKind, 1, keep, 3, copies)
			repeat := func(op update.Op, n int) {
				h.Summary.Apply(&update.Batch{Src: make([]uint32, n), Dst: slices.Repeat([]uint32{1}, n), Ops: slices.Repeat([]update.Op{op}, n)})
			}
			repeat(update.Insert, copies)
			if got, known := h.Summary.(summary.Counter).Copies(1, 0); known != (keep != 0) || known && got != int64(copies) {
				t.Errorf("keep=%d: counted %d of %d copies, known %v", keep, got, copies, known)
			}
			for _, step := range []struct{ deletions, components int }{{0, 2}, {copies - 1, 2}, {1, 3}} {
				repeat(update.Delete, step.deletions)
				if a := h.Ask(summary.Components); a.Value != int64(step.components) || len(a.Warnings) > 0 {
					t.Errorf("keep=%d, %d copies, %+v: got %+v", keep, copies, step, a)
				}
			}
			if keep != 0 && h.Summary.Bytes() > 8<<20 {
				t.Errorf("one edge took %d bytes", h.Summary.Bytes())
			}
		}
	}
}

func TestANegativeCountWarnsAndIsAbsent(t *testing.T) {
	for _, kind := range Kinds[:2] {
		for _, keep := range []int{0, 2, byDefault} {
			h := start(t, kind, 1, keep, 12, keep+2)
			h.Feed(graphtest.CliqueChain(2, 6, 0).Inserts()...)
			h.Feed(change(update.Delete, 7, 2), change(update.Delete, 2, 7))
			for _, want := range []struct {
				components int64
				warning    string
			}{{2, "('2', '7') has count -2"}, {2, "('2', '7') has count -1"}, {2, ""}, {1, ""}} {
				for _, asked := range []*graphtest.Harness{h, h.Restored()} {
					a := asked.Ask(summary.Components)
					if warnings := strings.Join(a.Warnings, ""); a.Value != want.components ||
						!strings.Contains(warnings, want.warning) || (warnings == "") != (want.warning == "") {
						t.Errorf("%s: got %+v, want %+v", h.Spec, a, want)
					}
				}
				h.Feed(change(update.Insert, 2, 7))
			}
		}
	}
}

func TestANegativeCountIsNoPartOfACut(t *testing.T) {
	for seed := range 30 {
		h := start(t, connectivityKind, 3, seed%3, 16, seed)
		h.Feed(graphtest.CliqueChain(2, 8, 1).Inserts()...)
		h.Feed(change(update.Insert, 0, 8), change(update.Delete, 3, 12), change(update.Delete, 4, 13))
		if a := h.Ask(summary.MinCut); a.Value != int64(1) || len(a.Warnings) != 2 {
			t.Fatalf("seed %d: got %+v", seed, a)
		}
	}
}

func TestOnlyTheFirstFewDebtsAreNamed(t *testing.T) {
	h := start(t, connectivityKind, 1, byDefault, 20, 1)
	h.Feed(deletions(graphtest.Path(20).Edges)...)
	got := h.Ask(summary.Components).Warnings
	if len(got) != 4 || !strings.Contains(got[2], "('2', '3')") || !strings.Contains(got[3], "16 other edges") {
		t.Errorf("got %q", got)
	}
}

// The graphs span several shards, and the batches take both ways into the sketch.
func TestTheForestDependsOnlyOnTheGraph(t *testing.T) {
	for seed := range graphtest.Runs(2, 20) {
		rng := graphtest.Rand(seed)
		g := graphtest.Skewed(rng, 10, 20_000)
		var want []string
		for i, keep := range []int{0, 5, 40, byDefault} {
			h := start(t, connectivityKind, 1, keep, g.N, seed)
			trackerOf(h).threads = 1 + i
			updates := g.Stream(rng, graphtest.Noise{Repeats: 3000, Decoys: 5000})
			feedInPieces(h, rng, updates[:9000], 300)
			h.Ask(summary.Components)
			h.Feed(updates[9000:]...)
			mustSettle(t, h, g)
			got := sortedForest(h.Restored())
			if _, count := g.Components(); len(got) != g.N-count || i > 0 && !slices.Equal(got, want) {
				t.Fatalf("seed %d: keep=%d gave another forest, of %d edges", seed, keep, len(got))
			}
			want = got
		}
	}
}

func TestThreadsLeaveNoTraceInTheStoredForm(t *testing.T) {
	rng := graphtest.Rand(1)
	g := graphtest.Random(rng, 1000, 60_000)
	updates := g.Stream(rng, graphtest.Noise{Decoys: 30_000})
	stored := func(threads int) []byte {
		h := start(t, connectivityKind, 1, 64, g.N, 1)
		trackerOf(h).threads = threads
		h.Feed(updates...)
		return h.Encoded()
	}
	if !slices.Equal(stored(1), stored(5)) {
		t.Error("the sketches differ")
	}
}

func TestMergeIsOnePass(t *testing.T) {
	for seed := range graphtest.Runs(8, 80) {
		rng, kind, keep := graphtest.Rand(seed), Kinds[seed%2], []int{0, 3, 20, byDefault}[seed/2%4]
		g := graphtest.RandomBipartite(rng, 600, 700+seed%3*3000)
		whole, merged := start(t, kind, 1, keep, g.N, seed), start(t, kind, 1, keep, g.N, seed)
		updates := g.Stream(rng, graphtest.Noise{Repeats: 500, Decoys: 4000})
		whole.Feed(updates...)
		parts := make([][]update.Update, 3)
		for _, u := range updates {
			part := rng.IntN(len(parts))
			parts[part] = append(parts[part], u)
		}
		merged.Feed(parts[0]...)
		for _, part := range parts[1:] {
			dict := names.New(whole.Env.Seed)
			for i, u := range part {
				part[i].Src, part[i].Dst = dict.Intern(strconv.Itoa(int(u.Src))), dict.Intern(strconv.Itoa(int(u.Dst)))
			}
			shard := graphtest.NewIn(t, whole.Spec, summary.Env{Names: dict, Seed: whole.Env.Seed, Threads: 2})
			shard.Feed(part...)
			merged.Merge(shard.Restored())
		}
		mustSettle(t, merged.Restored(), g)
		if kind == bipartiteKind {
			if a := merged.Ask(summary.Bipartite); a.Value != true || len(a.Warnings) > 0 {
				t.Fatalf("seed %d: got %+v", seed, a)
			}
		} else if !slices.Equal(sortedForest(merged), sortedForest(whole)) {
			t.Fatalf("seed %d: the merged forest differs", seed)
		}
	}
}

func TestCutsBelowKAreExact(t *testing.T) {
	for seed := range graphtest.Runs(12, 600) {
		rng, k := graphtest.Rand(seed), []int{2, 3, 8, 30}[seed%4]
		links := max(1, k-rng.IntN(3))
		g := graphtest.CliqueChain(3, 60, links)
		h := start(t, connectivityKind, k, []int{0, 10, 30}[seed%3], g.N, seed)
		h.Feed(g.Stream(rng, graphtest.Noise{Repeats: 2000, Decoys: 2000})...)
		cut := h.Ask(summary.MinCut)
		if cut.Lower != int64(links) || cut.Unsettled != (links == k) || len(cut.Warnings) > 0 {
			t.Fatalf("seed %d: k=%d and %d links gave %+v", seed, k, links, cut)
		}
		if a := h.Answer(summary.Question{Topic: summary.KConnected, K: k}); a.Value != (links == k) {
			t.Fatalf("seed %d: k=%d and %d links gave %+v", seed, k, links, a)
		}
	}
}

func TestEveryOfferHoldsWithoutEdges(t *testing.T) {
	for _, d := range declarations {
		for n := range 3 {
			h := start(t, d.kind, d.k, 0, n, 1)
			h.Merge(h.Restored())
			for _, offer := range d.kind.Offers(h.Spec) {
				if offer.Topic == summary.Component || offer.Topic == summary.Oldest || offer.Topic == summary.ComponentSize {
					continue
				}
				if a := h.Answer(summary.Question{Topic: offer.Topic, K: 1}); a.Unsettled || a.Table != nil && len(a.Table.Edges) > 0 {
					t.Errorf("%s on %d vertices: %s is %+v", d.name, n, offer.Topic, a)
				}
			}
			mustSettle(t, h, graphtest.Graph{N: n})
		}
	}
}

func TestAbsurdTablesAreRefused(t *testing.T) {
	spec, _ := connectivityKind.Declare(summary.Trial{}.Span, summary.Params{"k": int64(1000), "keep": int64(0)})
	if _, err := connectivityKind.New(spec, summary.Env{}); !strings.Contains(fmt.Sprint(err), "500.0 KiB") {
		t.Errorf("got %v", err)
	}
}
