package window

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// replay is the oracle: it remembers every copy for ever.
type replay struct {
	timed  bool
	copies []update.Update // in order of arrival; Time is the stamp, and Op marks the deleted
	newest int64
}

func (r *replay) apply(u update.Update) {
	if u.Op == update.Insert {
		if !r.timed {
			u.Time = r.newest + 1
		} else if r.copies == nil {
			r.newest = u.Time
		}
		r.copies, r.newest = append(r.copies, u), max(r.newest, u.Time)
		return
	}
	for i, c := range slices.Backward(r.copies) {
		if c.Op == update.Insert && graph.PairOf(c.Src, c.Dst) == graph.PairOf(u.Src, u.Dst) && (math.IsNaN(u.Weight) || u.Weight == c.Weight) {
			r.copies[i].Op = update.Delete
			return
		}
	}
}

// window returns the graph on its endpoints, their numbers in it, and its insertions, deleted or not.
func (r *replay) window(length int64) (g graphtest.Graph, number map[uint32]uint32, insertions int) {
	number = map[uint32]uint32{}
	for _, c := range r.copies {
		if c.Time <= r.newest-length {
			continue
		}
		if insertions++; c.Op != update.Insert {
			continue
		}
		for _, v := range []uint32{c.Src, c.Dst} {
			if _, ok := number[v]; !ok {
				number[v] = uint32(len(number))
			}
		}
		g.Edges = append(g.Edges, graph.Edge{U: number[c.Src], V: number[c.Dst], Weight: c.Weight})
	}
	g.N = len(number)
	return g, number, insertions
}

// feed describes a random stream and the window on it.
type feed struct {
	vertices, k, exact           int
	length                       int64
	timed, late, deletes, evenly bool
}

func (f feed) span(length int64) value.Span {
	if f.timed {
		return value.Span{Micros: length}
	}
	return value.Span{Count: length}
}

func (f feed) start(t testing.TB) *graphtest.Harness {
	params := summary.Params{"k": int64(f.k), "exact": int64(f.exact)}
	return graphtest.New(t, Kinds[0], summary.Trial{Span: f.span(f.length), Params: params}, f.vertices, 1)
}

func (f feed) next(rng *rand.Rand, r *replay) update.Update {
	u := update.Update{Src: rng.Uint32N(uint32(f.vertices)), Weight: float64(1 + rng.IntN(2)), Time: r.newest}
	for u.Dst = u.Src; u.Dst == u.Src || f.evenly && (u.Src+u.Dst)%2 == 0 && rng.IntN(40) > 0; {
		u.Dst = rng.Uint32N(uint32(f.vertices))
	}
	if n := len(r.copies); n > 0 && rng.IntN(3) == 0 {
		again := r.copies[n-1-rng.IntN(min(n, 40))]
		u.Src, u.Dst = again.Dst, again.Src
	}
	switch roll := rng.IntN(100); {
	case roll < 1:
		u.Time += rng.Int64N(f.length + 2)
	case roll < 45:
		u.Time++
	case roll < 65 && f.late:
		u.Time -= rng.Int64N(f.length * 3 / 2)
	}
	if f.deletes && rng.IntN(5) == 0 {
		if u.Op = update.Delete; rng.IntN(2) == 0 {
			u.Weight = math.NaN()
		}
	}
	return u
}

func feedFor(seed int) feed {
	rng := graphtest.Rand(seed)
	return feed{
		vertices: 4 + rng.IntN(20), k: 1 + seed%3, exact: []int{0, 0, 5, 25, 1000}[seed%5], length: 4 + rng.Int64N(70),
		timed: seed&1 > 0, late: seed&3 == 3, deletes: seed&4 > 0, evenly: seed&8 > 0,
	}
}

func number(cell any) float64 {
	if cell == true {
		return 1
	}
	x, _ := value.Number(cell)
	return x
}

// examine holds the answers about one span to the oracle. Unless merged, the
// matching must be within its promise if times came in order.
func (f feed) examine(h *graphtest.Harness, r *replay, length int64, rng *rand.Rand, merged bool) error {
	g, numbers, insertions := r.window(length)
	simple := g.Simple()
	labels, components := g.Components()
	cut := int64(simple.MinCut())
	_, triangles, _ := g.Triangles()
	ends := []uint32{rng.Uint32N(uint32(f.vertices)), rng.Uint32N(uint32(f.vertices))}
	u, hasU := numbers[ends[0]]
	v, hasV := numbers[ends[1]]
	size := int64(0)
	for _, label := range labels {
		if hasU && label == labels[u] {
			size++
		}
	}
	for _, c := range []struct {
		q       summary.Question
		truth   any
		forests bool // settle it
	}{
		{summary.Question{Topic: summary.Vertices}, int64(g.N), true},
		{summary.Question{Topic: summary.Components}, int64(components), true},
		{summary.Question{Topic: summary.Connected}, components == 1, true},
		{summary.Question{Topic: summary.Connected, Vertices: ends}, hasU && hasV && labels[u] == labels[v], true},
		{summary.Question{Topic: summary.ComponentSize, Vertices: ends[:1]}, size, true},
		{summary.Question{Topic: summary.Bipartite}, g.Bipartite(), true},
		{summary.Question{Topic: summary.KConnected, K: f.k}, cut >= int64(f.k), true},
		{summary.Question{Topic: summary.MinCut}, cut, cut < int64(f.k)},
		{summary.Question{Topic: summary.Matching}, int64(g.MaxMatching()), false},
		{summary.Question{Topic: summary.Edges}, int64(len(simple.Edges)), false},
		{summary.Question{Topic: summary.Triangles}, triangles, false},
		{summary.Question{Topic: summary.MSTWeight}, g.MSTWeight(), false},
	} {
		c.q.Span = f.span(length)
		a, fault := h.Answer(c.q), ""
		switch {
		case a.Guarantee == summary.Exact && (a.Value != c.truth || a.Unsettled):
			fault = "called exact"
		case a.Lower != nil && number(a.Lower) > number(c.truth), a.Upper != nil && number(a.Upper) < number(c.truth):
			fault = "outside its bounds"
		case a.Guarantee != summary.Exact && a.Lower != nil && a.Lower == a.Upper:
			fault = "not exact although its bounds meet"
		case a.Guarantee != summary.Exact && insertions <= f.exact:
			fault = "not exact within the exact size"
		case a.Guarantee != summary.Exact && c.forests && len(a.Warnings) == 0, len(a.Warnings) > 0 && !f.deletes:
			fault = "damage and its warning do not go together"
		case c.q.Topic == summary.Matching && (!f.late && !f.deletes && !merged || !a.Unsettled) &&
			(a.Unsettled || number(a.Upper) > 3.1*number(a.Value)):
			fault = "worse than 3+epsilon"
		}
		if fault != "" {
			return fmt.Errorf("%+v: %s: got %+v, want %v", c.q, fault, a, c.truth)
		}
	}
	return nil
}

func TestAgreesWithAReplayAtEveryStep(t *testing.T) {
	for seed := range graphtest.Runs(48, 2400) {
		f, rng := feedFor(seed), graphtest.Rand(seed)
		h, r := f.start(t), &replay{timed: f.timed}
		for step := range 250 {
			u := f.next(rng, r)
			h.Feed(u)
			if r.apply(u); rng.IntN(50) == 0 {
				h = h.Restored()
			}
			for _, length := range []int64{f.length, 1 + rng.Int64N(f.length)} {
				if err := f.examine(h, r, length, rng, false); err != nil {
					t.Fatalf("seed %d, %+v, step %d: %v", seed, f, step, err)
				}
			}
		}
	}
}

func TestStateDependsOnlyOnTheUpdates(t *testing.T) {
	for seed := range graphtest.Runs(80, 800) {
		f, rng := feedFor(seed), graphtest.Rand(seed)
		whole, pieces, r := f.start(t), f.start(t), &replay{timed: f.timed}
		var updates []update.Update
		for range 500 {
			u := f.next(rng, r)
			r.apply(u)
			pieces.Feed(u)
			if updates = append(updates, u); rng.IntN(30) == 0 {
				pieces.Ask(summary.Matching)
			} else if rng.IntN(30) == 0 {
				pieces = pieces.Restored()
			}
		}
		if whole.Feed(updates...); !slices.Equal(whole.Encoded(), pieces.Encoded()) {
			t.Fatalf("seed %d, %+v: batches, questions or restores changed the state", seed, f)
		}
	}
}

func TestMergedWindowsAgreeWithAReplay(t *testing.T) {
	for seed := range graphtest.Runs(40, 1200) {
		f, rng := feedFor(seed), graphtest.Rand(seed)
		f.timed, f.deletes = true, false
		shards, r := []*graphtest.Harness{f.start(t), f.start(t)}, &replay{timed: true}
		for step := range 260 {
			if step == 200 {
				shards[0].Merge(shards[1])
				shards = []*graphtest.Harness{shards[0].Restored()}
			}
			u := f.next(rng, r)
			shards[rng.IntN(len(shards))].Feed(u)
			if r.apply(u); step >= 200 {
				if err := f.examine(shards[0], r, 1+rng.Int64N(f.length), rng, true); err != nil {
					t.Fatalf("seed %d, %+v, step %d: %v", seed, f, step, err)
				}
			}
		}
	}
}
