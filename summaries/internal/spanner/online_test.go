package spanner

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func declare(t testing.TB, kind *summary.Kind, params summary.Params, n, seed int) *graphtest.Harness {
	return graphtest.New(t, kind, summary.Trial{Params: params}, n, seed)
}

func samples(seed int) []graphtest.Graph {
	rng := graphtest.Rand(seed)
	return []graphtest.Graph{
		graphtest.Random(rng, 50, 600), graphtest.Random(rng, 60, 90), graphtest.RandomBipartite(rng, 40, 300),
		graphtest.Skewed(rng, 6, 300), graphtest.CliqueChain(6, 8, 2), graphtest.Grid(6, 7), graphtest.Hypercube(5),
	}
}

func spannerOf(h *graphtest.Harness) graphtest.Graph {
	return graphtest.Graph{N: h.Env.Names.Len(), Edges: slices.Clone(h.Ask(summary.SpannerTable).Table.Edges)}
}

func pairsOf(g graphtest.Graph) map[graph.Pair]bool {
	pairs := map[graph.Pair]bool{}
	for _, e := range g.Edges {
		pairs[graph.PairOf(e.U, e.V)] = true
	}
	return pairs
}

func change(op update.Op, u, v uint32, weight float64) update.Update {
	return update.Update{Src: u, Dst: v, Op: op, Weight: weight, Time: update.NoTime}
}

// checkHops holds the path between every two vertices to breadth-first search in g.
// A settled answer may be no longer than longest allows.
func checkHops(t *testing.T, h *graphtest.Harness, g graphtest.Graph, longest func(int) int) {
	t.Helper()
	present := pairsOf(g)
	for u := range g.N {
		for v, want := range g.Hops(u)[:u+1] {
			got := h.Ask(summary.Path, uint32(u), uint32(v))
			path, found := got.Value.(value.Path)
			lower, _ := got.Lower.(int64)
			switch {
			case !found && want >= 0 && !got.Unsettled, want >= 0 && int(lower) > want:
			case found && (path[0] != strconv.Itoa(u) || path[len(path)-1] != strconv.Itoa(v) || got.Upper != int64(len(path)-1)):
			case found && !got.Unsettled && len(path)-1 > longest(want):
			case found && got.Guarantee == summary.Exact && len(path)-1 != want:
			case got.Unsettled && (got.Guarantee == summary.Exact || got.Warnings == nil):
			default:
				for i := 1; i < len(path); i++ {
					a, _ := h.Env.Names.Lookup(path[i-1])
					b, _ := h.Env.Names.Lookup(path[i])
					if !present[graph.PairOf(a, b)] {
						t.Fatalf("%s: %v is no path", h.Spec, path)
					}
				}
				continue
			}
			t.Fatalf("%s: from %d to %d is %d, but got %+v", h.Spec, u, v, want, got)
		}
	}
}

func times(stretch int) func(int) int { return func(d int) int { return stretch * d } }

func TestStretchOfAllPairs(t *testing.T) {
	for seed := range graphtest.Runs(1, 40) {
		for _, g := range samples(seed) {
			for _, stretch := range []float64{1, 2, 3, 4.5, 7} {
				for _, method := range []string{"quick", "greedy"} {
					h := declare(t, onlineKind, summary.Params{"stretch": stretch, "method": method}, g.N, seed)
					h.Feed(g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 50})...)
					if h.Summary.(*online).Damaged() {
						t.Fatal("damaged without a deletion")
					}
					checkHops(t, h, g, times(int(stretch)))
				}
			}
		}
	}
}

func TestGreedyKeepsNoShortCycle(t *testing.T) {
	for _, g := range append(samples(1), graphtest.Random(graphtest.Rand(2), 150, 6000)) {
		for _, half := range []int{2, 3} {
			h := declare(t, onlineKind, summary.Params{"t": int64(half), "method": "greedy"}, g.N, 1)
			h.Feed(g.Stream(graphtest.Rand(half), graphtest.Noise{})...)
			edges := spannerOf(h).Edges
			for i, e := range edges {
				if hops := (graphtest.Graph{N: g.N, Edges: edges[:i]}).Hops(int(e.U))[e.V]; hops >= 0 && hops+1 <= 2*half {
					t.Fatalf("t=%d keeps a cycle of %d edges", half, hops+1)
				}
			}
		}
	}
}

func TestDeletionsLeaveTrueBounds(t *testing.T) {
	for seed := range graphtest.Runs(2, 60) {
		for _, g := range samples(seed) {
			for _, decoys := range []int{2, 40, 900} {
				updates := g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 30, Decoys: decoys})
				stretch := 2 + (seed+decoys+len(g.Edges))%7
				h := declare(t, onlineKind, summary.Params{"stretch": float64(stretch)}, g.N, seed)
				h.Feed(updates...)
				checkHops(t, h, g, times(stretch))
				if live, implied := h.Summary.(*online), h.Restored().Summary.(*online); !slices.Equal(masksOf(live), masksOf(implied)) {
					t.Fatal("the hubs' masks are not what the edges imply")
				}
			}
		}
	}
}

func TestWhichDeletionsDoDamage(t *testing.T) {
	h := declare(t, onlineKind, nil, 20, 1)
	s := h.Summary.(*online)
	expect := func(u, v uint32, want string) {
		t.Helper()
		a := h.Ask(summary.Distance, u, v)
		if got := fmt.Sprint(a.Value, a.Lower, a.Upper, a.Guarantee, a.Unsettled, s.Damaged()); got != want {
			t.Fatalf("from %d to %d: got %s, want %s", u, v, got, want)
		}
	}
	h.Feed(graphtest.Path(19).Inserts()...)
	h.Feed(change(update.Delete, 17, 18, 1))
	expect(0, 17, "17 17 17 exact false false")
	expect(0, 18, "<nil> <nil> <nil> exact false false")

	h.Feed(change(update.Insert, 0, 2, 1), change(update.Insert, 0, 3, 1), change(update.Insert, 1, 2, 1))
	h.Feed(change(update.Delete, 0, 3, 1), change(update.Delete, 2, 1, 1), change(update.DeleteSpare, 5, 6, 1))
	expect(0, 17, "17 6 17 bounded false false")
	expect(1, 2, "1 1 1 exact false false")

	h.Feed(change(update.Delete, 1, 2, 1))
	expect(0, 17, "<nil> 6 <nil> bounded true true")
	expect(3, 17, "14 5 14 bounded true true")
	expect(0, 19, "<nil> <nil> <nil> exact false true")
	if a := h.Ask(summary.Components); !a.Unsettled || a.Lower != int64(3) || a.Upper != int64(4) {
		t.Errorf("components: got %+v", a)
	}
}

func TestMergeKeepsTheStretch(t *testing.T) {
	for seed, g := range samples(3) {
		updates := g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 20})
		h := declare(t, onlineKind, nil, g.N, 1)
		for part := range slices.Chunk(updates, 2*len(updates)/5) {
			shard := declare(t, onlineKind, nil, g.N, 1)
			shard.Feed(part...)
			shard.Merge(h)
			h = shard
		}
		checkHops(t, h, g, times(3))
	}
}

// Without effort to spend, only the rule for crowded vertices keeps the size down.
func TestSizeStopsFollowingTheEdges(t *testing.T) {
	const n = 500
	g := graphtest.Random(graphtest.Rand(1), n, 100_000).Weighted(graphtest.Rand(2), 3)
	for _, kind := range []*summary.Kind{onlineKind, weightedKind} {
		for _, starved := range []bool{false, true} {
			h, sizes := declare(t, kind, nil, n, 1), []int{}
			for half := range slices.Chunk(g.Inserts(), len(g.Edges)/2) {
				switch s := h.Summary.(type) {
				case *online:
					s.effort.starve(starved)
				case *weighted:
					s.effort.starve(starved)
				}
				h.Feed(half...)
				sizes = append(sizes, len(spannerOf(h).Edges))
			}
			if float64(sizes[1]) > math.Pow(n, 1.5) || sizes[1] > sizes[0]*11/10 {
				t.Errorf("%s keeps %v edges after each half", h.Spec, sizes)
			}
		}
	}
}

func (a *budget) starve(starved bool) {
	if starved {
		a.spent = 1 << 40
	}
}

func TestRationedSearchesKeepTheStretch(t *testing.T) {
	for seed, g := range append(samples(4), graphtest.Random(graphtest.Rand(4), 150, 5000)) {
		h, updates := declare(t, onlineKind, nil, g.N, seed), g.Stream(graphtest.Rand(seed), graphtest.Noise{Repeats: 200})
		h.Summary.(*online).effort.spent = firstEffort
		h.Feed(updates[:len(updates)/2]...)
		restored := h.Restored()
		h.Feed(updates[len(updates)/2:]...)
		restored.Feed(updates[len(updates)/2:]...)
		if !bytes.Equal(h.Encoded(), restored.Encoded()) {
			t.Error("a restore changed what is kept later")
		}
		checkHops(t, h, g, times(3))
	}
}

func masksOf(s *online) (masks []uint64) {
	for v := range uint32(s.kept.Len()) {
		masks = append(masks, s.hubs.own(v))
		for hops := 1; hops <= s.hubs.radius; hops++ {
			masks = append(masks, *s.hubs.within(v, hops))
		}
	}
	return masks
}

func TestPipelineKeepsWhatSingleUpdatesDo(t *testing.T) {
	for seed := range graphtest.Runs(6, 60) {
		rng := graphtest.Rand(seed)
		g := graphtest.Skewed(rng, 10, 30_000)
		updates := g.Stream(rng, graphtest.Noise{Repeats: 3000, Decoys: 500 * (seed % 2)})
		params := summary.Params{"stretch": float64(2 + seed%5)}
		singly, batched := declare(t, onlineKind, params, g.N, seed), declare(t, onlineKind, params, g.N, seed)
		for _, h := range []*graphtest.Harness{singly, batched} {
			h.Summary.(*online).effort.spent = int64(firstEffort * min(seed%3, 1))
		}
		for _, u := range updates {
			singly.Feed(u)
		}
		batched.Summary.Apply(graphtest.Batch(updates))
		if !bytes.Equal(singly.Encoded(), batched.Encoded()) {
			t.Fatalf("seed %d: the spanners differ", seed)
		}
	}
}

// With t=1 every edge is kept, so lists are long and filters full.
func TestCopiesOfKeptEdgesAreExact(t *testing.T) {
	const n = 200
	rng, h, want := graphtest.Rand(1), declare(t, onlineKind, summary.Params{"t": int64(1)}, n, 1), map[graph.Pair]int64{}
	for round := range 8 {
		for range 15_000 {
			u, v := rng.Uint32N(n), rng.Uint32N(n)
			if pair := graph.PairOf(u, v); want[pair] > 0 && rng.IntN(4) < 1+round/4*3 {
				h.Feed(change(update.Delete, u, v, 1))
				want[pair]--
			} else if u != v && (round < 4 || rng.IntN(8) == 0) {
				h.Feed(change(update.Insert, u, v, 1))
				want[pair]++
			}
		}
		if round%2 == 1 {
			h = h.Restored()
		}
		for u := range uint32(n) {
			for v := range u {
				if got, known := h.Summary.(*online).Copies(u, v); !known || got != want[graph.PairOf(u, v)] {
					t.Fatalf("round %d: (%d, %d) has %d copies, want %d", round, u, v, got, want[graph.PairOf(u, v)])
				}
			}
		}
	}
}

func TestTheScreenIsTheSameWithoutVectors(t *testing.T) {
	defer func(was bool) { vector.Usable = was }(vector.Usable)
	usable, rng := vector.Usable, graphtest.Rand(1)
	g := graphtest.Skewed(rng, 10, 20_000)
	for stretch := 2; stretch <= 9; stretch++ {
		h := declare(t, onlineKind, summary.Params{"stretch": float64(stretch)}, g.N, 1)
		b := graphtest.Batch(g.Stream(rng, graphtest.Noise{Repeats: 3000, Decoys: 500}))
		s := h.Summary.(*online)
		s.Apply(b.Slice(0, b.Len()/4))
		for from := 0; from < b.Len(); from += step {
			to := min(from+rng.IntN(step+1), b.Len())
			vector.Usable = usable
			got := s.screen(make([]uint32, step), b, from, to)
			vector.Usable = false
			if want := s.screen(make([]uint32, step), b, from, to); !slices.Equal(got, want) {
				t.Fatalf("stretch %d: rows %v are open, want %v", stretch, got, want)
			}
		}
	}
}
