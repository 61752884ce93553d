package subgraph

import (
	"math"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func sketched(t testing.TB, vertices, n, seed int) *graphtest.Harness {
	return graphtest.New(t, trianglesKind, summary.Trial{Params: summary.Params{"method": "moments", "vertices": int64(vertices)}}, n, seed)
}

func TestSketchesEstimateTheMomentsOfTriples(t *testing.T) {
	rng := graphtest.Rand(1)
	g := graphtest.Random(rng, 300, 6000)
	_, closed, wedges := g.Triangles()
	first, two, three := float64(len(g.Edges)*(g.N-2)), float64(wedges-3*closed), float64(closed)
	one := first - 2*two - 3*three
	h := sketched(t, g.N, g.N, 1)
	h.Feed(g.Stream(rng, graphtest.Noise{Decoys: 2000, NoRepeats: true})...)
	sketch := &h.Summary.(*moments).sketch
	if got, _ := sketch.distinct(first); math.Abs(got/(one+two+three)-1) > 0.02 {
		t.Errorf("F0 is %v, want %v", got, one+two+three)
	}
	if got, _ := sketch.squares(); math.Abs(got/(one+4*two+9*three)-1) > 0.02 {
		t.Errorf("F2 is %v, want %v", got, one+4*two+9*three)
	}
}

func TestMomentsRefuseWhatTheFormulaCannotTake(t *testing.T) {
	path := graphtest.Path(6).Inserts()
	for want, last := range map[string]update.Update{
		"('0', '1') was repeated":         path[0],
		"('0', '2') has a negative count": deletion(2, 0),
		"passed 5 vertices":               path[4],
	} {
		h := sketched(t, 5, 6, 1)
		h.Feed(path[:4]...)
		if h.Feed(deletion(0, 1), path[0]); h.Ask(summary.Triangles).Unsettled {
			t.Fatal("an edge that came back was taken for a repeat")
		}
		h.Feed(last)
		if a := h.Restored().Ask(summary.Triangles); !a.Unsettled || a.Value != nil || !strings.Contains(strings.Join(a.Warnings, ""), want) {
			t.Errorf("got %+v, want a warning with %q", a, want)
		}
	}
}

func TestParametersThatDoNotGoTogether(t *testing.T) {
	for want, params := range map[string]summary.Params{
		"999,998 triples":       {"method": "moments", "vertices": int64(1_000_000)},
		"number of vertices":    {"method": "moments"},
		"no budget of edges":    {"method": "moments", "vertices": int64(10), "edges": int64(10)},
		"only method='moments'": {"vertices": int64(10)},
	} {
		spec, err := trianglesKind.Declare(value.Span{}, params)
		if err == nil {
			_, err = trianglesKind.New(spec, summary.Env{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", params, err, want)
		}
	}
}
