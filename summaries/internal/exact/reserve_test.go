package exact

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func start(t testing.TB, n int, params summary.Params) (*graphtest.Harness, summary.Reserve) {
	h := graphtest.New(t, Kinds[0], summary.Trial{Params: params}, n, 1)
	return h, h.Summary.(summary.Reserve)
}

func insertion(u, v int, weight float64) update.Update {
	return update.Update{Src: uint32(u), Dst: uint32(v), Weight: weight, Time: update.NoTime}
}

func deletion(u, v int, weight float64) update.Update {
	e := insertion(u, v, weight)
	e.Op = update.Delete
	return e
}

func rows(b *update.Batch) (list []update.Update) {
	for i := range b.Len() {
		list = append(list, b.At(i))
	}
	return list
}

func replayed(r summary.Reserve, owed bool) (list []update.Update) {
	for b := range r.Replay(owed) {
		list = append(list, rows(b)...)
	}
	return list
}

// model is the reserve done naively: a weight for each copy and each deletion owed.
type model struct {
	copies, owed map[graph.Pair][]float64
}

func removeNewest(weights []float64, matches func(float64) bool) (rest []float64, removed float64, found bool) {
	for i, w := range slices.Backward(weights) {
		if matches(w) {
			return slices.Delete(weights, i, i+1), w, true
		}
	}
	return weights, 0, false
}

// admit returns the update as the other summaries should see it.
func (m *model) admit(u update.Update, partial bool) (_ update.Update, kept bool) {
	p, found := graph.PairOf(u.Src, u.Dst), false
	if u.Op == update.Insert {
		if m.owed[p], _, found = removeNewest(m.owed[p], func(w float64) bool { return w == u.Weight }); !found {
			m.owed[p], _, found = removeNewest(m.owed[p], math.IsNaN)
		}
		if !found {
			m.copies[p] = append(m.copies[p], u.Weight)
		}
	} else {
		var weight float64
		m.copies[p], weight, found = removeNewest(m.copies[p], func(w float64) bool { return w == u.Weight || math.IsNaN(u.Weight) })
		switch {
		case found && len(m.copies[p]) > 0:
			u.Op, u.Weight = update.DeleteSpare, weight
		case found:
			u.Weight = weight
		case partial:
			m.owed[p] = append(m.owed[p], u.Weight)
		default:
			return u, false
		}
	}
	return u, true
}

// listed gives an update for each weight, in the order of Replay.
func listed(weights map[graph.Pair][]float64, as func(u, v int, weight float64) update.Update) (list []update.Update) {
	for _, p := range slices.SortedFunc(maps.Keys(weights), func(a, b graph.Pair) int { return cmp.Compare(a<<32|a>>32, b<<32|b>>32) }) {
		u, v := p.Ends()
		for _, w := range weights[p] {
			list = append(list, as(int(u), int(v), w))
		}
	}
	return list
}

func (m *model) replay(owed bool) (list []update.Update) {
	if owed {
		list = listed(m.owed, deletion)
	}
	return append(list, listed(m.copies, insertion)...)
}

func (m *model) distinct() int64 {
	pairs := map[graph.Pair]bool{}
	for _, u := range m.replay(true) {
		pairs[graph.PairOf(u.Src, u.Dst)] = true
	}
	return int64(len(pairs))
}

func anySize(partial bool) summary.Admission {
	return summary.Admission{Limit: math.MaxInt64, Partial: partial}
}

func randomUpdate(rng *rand.Rand, n, weights int, deletions float64) update.Update {
	u, weight := rng.IntN(n), float64(1+rng.IntN(weights))
	v := (u + 1 + rng.IntN(n-1)) % n
	if rng.Float64() >= deletions {
		return insertion(u, v, weight)
	}
	return deletion(u, v, []float64{weight, math.NaN()}[rng.IntN(2)])
}

func sameUpdates(a, b []update.Update) bool {
	return slices.EqualFunc(a, b, func(x, y update.Update) bool {
		return x.Src == y.Src && x.Dst == y.Dst && x.Op == y.Op && packed.SameWeight(x.Weight, y.Weight)
	})
}

func TestAdmitAgainstAModel(t *testing.T) {
	for seed := range graphtest.Runs(12, 480) {
		rng, n, weights, partial := graphtest.Rand(seed), []int{2, 6, 25, 80}[seed%4], 1+seed%3, seed/4%2 == 1
		h, r := start(t, n, nil)
		m := &model{copies: map[graph.Pair][]float64{}, owed: map[graph.Pair][]float64{}}
		for round := range 30 {
			var given, want []update.Update
			for range 1 + rng.IntN(1<<rng.IntN(13)) {
				given = append(given, randomUpdate(rng, n, weights, []float64{0.1, 0.95, 0.5}[round/10%3]))
				if u, kept := m.admit(given[len(given)-1], partial); kept {
					want = append(want, u)
				}
			}
			b := graphtest.Batch(given)
			terms := anySize(partial)
			terms.Unchecked = round%3 == 0
			taken, kept := r.Admit(b, terms)
			if taken != len(given) || kept-int(r.Settle()) != len(want) || !terms.Unchecked && !sameUpdates(rows(b.Slice(0, kept)), want) {
				t.Fatalf("seed %d: took %d of %d and passed on %v, want %v", seed, taken, len(given), rows(b.Slice(0, kept)), want)
			}
			if !sameUpdates(replayed(r, round%2 == 0), m.replay(round%2 == 0)) || r.Distinct() != m.distinct() {
				t.Fatalf("seed %d, round %d: holds %v, want %v", seed, round, replayed(r, true), m.replay(true))
			}
			g := graphtest.Replay(n, m.replay(false))
			_, components := g.Components()
			copies, _ := r.Copies(1, 0)
			got := fmt.Sprint(h.Ask(summary.Edges).Value, h.Ask(summary.Components).Value, h.Ask(summary.CutWeight, 0).Value, copies)
			if want := fmt.Sprint(len(g.Simple().Edges), components, g.CutWeight(func(v uint32) bool { return v == 0 }), len(m.copies[1])); got != want {
				t.Fatalf("seed %d, round %d: edges, components, cut and copies are %s, want %s", seed, round, got, want)
			}
			if round%25 == 24 {
				h = h.Restored()
				r = h.Summary.(summary.Reserve)
			}
		}
	}
}

func TestComponentsFollowSingleUpdates(t *testing.T) {
	for _, partial := range []bool{false, true} {
		rng := graphtest.Rand(1)
		h, r := start(t, 12, nil)
		for step := range 1500 {
			r.Admit(graphtest.Batch([]update.Update{randomUpdate(rng, 12, 1, map[bool]float64{false: 0.85, true: 0.55}[partial])}), anySize(partial))
			_, want := graphtest.Replay(12, replayed(r, false)).Components()
			if got := h.Ask(summary.Components).Value; got != int64(want) {
				t.Fatalf("step %d: %v components, want %d", step, got, want)
			}
		}
	}
}

func TestAdmitStopsAtTheLimit(t *testing.T) {
	updates := []update.Update{
		insertion(0, 1, 1), insertion(1, 2, 1), insertion(1, 0, 1), deletion(0, 3, 1), deletion(1, 2, 1),
		insertion(2, 3, 1), insertion(0, 2, 7), insertion(0, 1, 1),
	}
	for partial, want := range map[bool][2]int{false: {6, 5}, true: {3, 3}} {
		_, r := start(t, 4, nil)
		b := graphtest.Batch(updates)
		taken, kept := r.Admit(b, summary.Admission{Limit: 2, Partial: partial})
		if [2]int{taken, kept} != want || r.Distinct() != 2 || !slices.Equal(rows(b)[taken:], updates[taken:]) {
			t.Errorf("partial %v: took %d and kept %d, want %v; the batch is %v", partial, taken, kept, want, rows(b))
		}
	}
}

func TestALargeBatchStopsWhereSingleUpdatesWould(t *testing.T) {
	rng := graphtest.Rand(1)
	var updates []update.Update
	for range 40_000 {
		updates = append(updates, randomUpdate(rng, 150, 2, 0.3))
	}
	for _, terms := range []summary.Admission{{Limit: 7000, Unchecked: true}, {Limit: 7000}, {Limit: 7000, Partial: true}} {
		_, single := start(t, 150, nil)
		want, passed := 0, []update.Update(nil)
		for ; ; want++ {
			b := graphtest.Batch(updates[want : want+1])
			taken, kept := single.Admit(b, terms)
			if passed = append(passed, rows(b)[:kept]...); taken == 0 {
				break
			}
		}
		_, r := start(t, 150, nil)
		b := graphtest.Batch(updates)
		taken, kept := r.Admit(b, terms)
		if kept -= int(r.Settle()); taken != want || kept != len(passed) || !sameUpdates(replayed(r, true), replayed(single, true)) {
			t.Errorf("%+v: took %d and kept %d, want %d and %d", terms, taken, kept, want, len(passed))
		}
		if !terms.Unchecked && !sameUpdates(rows(b)[:kept], passed) || !sameUpdates(rows(b)[taken:], updates[taken:]) {
			t.Errorf("%+v: it passed on other updates", terms)
		}
	}
}

func TestNegativeCountsWarnUntilMerged(t *testing.T) {
	h, _ := start(t, 4, nil)
	h.Feed(insertion(0, 1, 1), deletion(2, 1, 5))
	a := h.Ask(summary.Connected, 1, 2)
	if a.Value != false || len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "('1', '2')") {
		t.Errorf("with a negative count: %+v", a)
	}
	other, _ := start(t, 4, nil)
	other.Feed(insertion(1, 2, 5), insertion(1, 2, 3))
	h.Merge(other)
	if a := h.Ask(summary.WeightedDistance, 0, 2); a.Value != 4.0 || a.Warnings != nil {
		t.Errorf("after the merge: %+v", a)
	}
}

func TestMemoryFollowsDistinctEdges(t *testing.T) {
	const n, edges = 2000, 1_000_000
	_, r := start(t, n, nil)
	b := &update.Batch{}
	for i := range edges {
		b.Append(insertion(i%1000, 1000+i/1000, 2))
	}
	r.Admit(b, anySize(false))
	r.Admit(b, anySize(false))
	if r.Distinct() != edges || r.Bytes() > 1.5e6 {
		t.Errorf("%d weighted, repeated edges take %d bytes", r.Distinct(), r.Bytes())
	}
	before := r.Bytes()
	for range 100_000 {
		r.Admit(b.Slice(0, 1), anySize(false))
	}
	if copies, _ := r.Copies(0, 1000); copies != 100_002 || r.Bytes() > before+200 {
		t.Errorf("%d copies of one edge take %d more bytes", copies, r.Bytes()-before)
	}
	b.Ops = slices.Repeat([]update.Op{update.Delete}, edges)
	r.Admit(b, anySize(false))
	r.Admit(b, anySize(false))
	if r.Distinct() != 1 || r.Bytes() > 200_000 {
		t.Errorf("%d edges are left, in %d bytes", r.Distinct(), r.Bytes())
	}
}

func TestReplayAcrossBatches(t *testing.T) {
	const n = 3 * replayBatch
	_, r := start(t, n+1, nil)
	var want []update.Update
	for v := 1; v <= n; v++ {
		want = append(want, insertion(0, v, 1))
		switch v {
		case replayBatch: // its copies lie in two batches
			want = append(want, insertion(0, v, 1), insertion(0, v, 1))
		case replayBatch + 9: // so only the second batch has weights
			want = append(want, insertion(0, v, 2.5))
		}
	}
	r.Admit(graphtest.Batch(want), anySize(false))
	if got := replayed(r, false); !sameUpdates(got, want) {
		t.Errorf("replayed %d updates of %d, or other ones", len(got), len(want))
	}
	for b := range r.Replay(false) {
		if b.Len() != replayBatch || b.Weights != nil {
			t.Errorf("the first batch has %d updates and %d weights", b.Len(), len(b.Weights))
		}
		break
	}
}
