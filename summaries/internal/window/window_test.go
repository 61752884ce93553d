package window

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func at(time int64, u, v uint32) update.Update {
	return update.Update{Src: u, Dst: v, Weight: 1, Time: time}
}

func deletion(u, v uint32) update.Update {
	return update.Update{Src: u, Dst: v, Op: update.Delete, Weight: math.NaN(), Time: update.NoTime}
}

func state(h *graphtest.Harness) string { return h.Summary.(summary.Describer).State() }

func TestLateCopiesAreDeletedFirstAndCostNoMemory(t *testing.T) {
	const late = 50_000
	h := feed{vertices: 2, k: 1, exact: 100, length: 10, timed: true}.start(t)
	h.Feed(at(100, 0, 1))
	for range late {
		h.Feed(at(1, 0, 1))
	}
	if copies, known := h.Summary.(summary.Counter).Copies(1, 0); copies != late+1 || !known || h.Summary.Bytes() > 4096 {
		t.Fatalf("%d copies, known %v, in %d bytes", copies, known, h.Summary.Bytes())
	}
	for range late {
		h.Feed(deletion(0, 1))
	}
	if a := h.Ask(summary.Edges); a.Value != int64(1) {
		t.Errorf("after deleting the late copies: %+v", a)
	}
	if h.Feed(deletion(0, 1)); h.Ask(summary.Edges).Value != int64(0) {
		t.Error("the last copy was not deleted")
	}
}

func TestIsExactAgainOnceABurstHasLeft(t *testing.T) {
	h := feed{vertices: 40, k: 1, exact: 50, length: 10, timed: true}.start(t)
	for _, e := range graphtest.Clique(40).Edges {
		h.Feed(at(0, e.U, e.V))
	}
	h.Feed(at(5, 0, 1), at(5, 1, 2), at(5, 2, 0))
	if a := h.Ask(summary.Triangles); !a.Unsettled || !strings.Contains(a.Note, "larger exact=") {
		t.Errorf("during the burst: %+v", a)
	}
	if a := h.Answer(summary.Question{Topic: summary.Triangles, Span: value.Span{Micros: 5}}); a.Value != int64(1) {
		t.Errorf("in a shorter window: %+v", a)
	}
	if h.Feed(at(10, 2, 3)); h.Ask(summary.Triangles).Value != int64(1) || state(h) != "exact" {
		t.Errorf("after the burst: %+v, %s", h.Ask(summary.Triangles), state(h))
	}
}

func TestDamageEndsWhenTheEdgeLeaves(t *testing.T) {
	h := feed{vertices: 1000, k: 1, length: 100}.start(t)
	path, fed := graphtest.Path(1000).Inserts(), 0
	for ; fed < 100 || state(h) == "exact"; fed++ {
		h.Feed(path[fed])
	}
	h.Feed(deletion(path[fed-100].Src, path[fed-100].Dst))
	a := h.Ask(summary.LargestComponent)
	if !a.Unsettled || a.Lower != int64(100) || a.Upper != int64(101) || len(a.Warnings) != 1 || !strings.Contains(state(h), "damaged") {
		t.Errorf("damaged: %+v, %s", a, state(h))
	}
	if h.Feed(path[fed]); h.Ask(summary.LargestComponent).Value != int64(101) || strings.Contains(state(h), "damaged") {
		t.Errorf("afterwards: %+v, %s", h.Ask(summary.LargestComponent), state(h))
	}
}

func TestTakesExtremeTimesAndSpans(t *testing.T) {
	h := feed{vertices: 4, k: 1, exact: 1, length: math.MaxInt64, timed: true}.start(t)
	if h.Feed(at(math.MinInt64+1, 0, 1), at(-5, 1, 2)); h.Ask(summary.Vertices).Value != int64(3) {
		t.Errorf("before 1970: %+v", h.Ask(summary.Vertices))
	}
	if h.Feed(at(math.MaxInt64, 2, 3)); h.Restored().Ask(summary.Vertices).Value != int64(2) {
		t.Errorf("at the end of time: %+v", h.Ask(summary.Vertices))
	}
}

func TestNothingGrowsOnAFeedOfNewNames(t *testing.T) {
	const length = 500
	for _, exact := range []int{0, 100, length} {
		h := feed{k: 2, exact: exact, length: length}.start(t)
		dict, forgetter := h.Env.Names, h.Summary.(summary.Forgetter)
		for i := range 40 * length {
			h.Feed(at(0, dict.Intern(strconv.Itoa(i)), dict.Intern(strconv.Itoa(i+1))))
			if i%length != length-1 {
				continue
			}
			live := make([]bool, dict.Len())
			forgetter.MarkLive(live)
			forgetter.Renumber(dict.Compact(live))
			if a := h.Ask(summary.LargestComponent); a.Value != int64(length+1) || dict.Len() > 6*length || h.Summary.Bytes() > 600*length {
				t.Fatalf("exact=%d, after %d edges: %+v, %d names, %d bytes", exact, i+1, a, dict.Len(), h.Summary.Bytes())
			}
		}
	}
}

func TestMatchingPastTheExactSizeIgnoresWeights(t *testing.T) {
	h := feed{vertices: 40, k: 1, exact: 20, length: 1000}.start(t)
	for range 100 {
		h.Feed(at(0, 0, 1))
	}
	for i := uint32(2); i < 40; i += 2 {
		h.Feed(update.Update{Src: i, Dst: i + 1, Weight: -1})
	}
	if a := h.Ask(summary.Matching); a.Value != int64(20) || state(h) == "exact" {
		t.Errorf("got %+v, %s", a, state(h))
	}
}

// Stars give forests with small matchings, so the histogram has to find the rest.
func TestMatchingKeepsItsPromiseWhereForestsDoNot(t *testing.T) {
	const vertices, length = 120, 6000
	for seed := range graphtest.Runs(2, 40) {
		f, rng := feed{vertices: vertices, k: 1, length: length}, graphtest.Rand(seed)
		h, r := f.start(t), &replay{}
		for round := range 120 {
			var updates []update.Update
			for range rng.IntN(4) {
				u := 1 + rng.Uint32N(vertices-2)
				updates = append(updates, at(0, u, u+1))
			}
			for v := range uint32(vertices - 1) {
				updates = append(updates, at(0, 0, v+1))
			}
			for _, u := range updates {
				r.apply(u)
			}
			h.Feed(updates...)
			span := 1 + rng.Int64N(length)
			g, _, _ := r.window(span)
			a, best := h.Answer(summary.Question{Topic: summary.Matching, Span: f.span(span)}), float64(g.MaxMatching())
			if a.Unsettled || number(a.Value) > best || number(a.Upper) < best || number(a.Upper) > 3.1*number(a.Value) {
				t.Fatalf("seed %d, round %d: %+v, of a possible %v", seed, round, a, best)
			}
		}
	}
}
