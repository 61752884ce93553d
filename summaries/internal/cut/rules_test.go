package cut

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestRefusedUpdates(t *testing.T) {
	unnamed, heavy := edge(update.Delete, 0, 1, math.NaN()), edge(update.Insert, 0, 1, 5)
	sketch := with(sketchSparsifier, 0.5)
	for _, c := range []struct {
		d             declared
		before, batch []update.Update
		lookup        bool
		want          string // in the error for the last update
	}{
		{sketch, nil, []update.Update{heavy, edge(update.Insert, 1, 2, 0.5)}, true, "whole weights"},
		{sketch, nil, []update.Update{edge(update.Insert, 1, 2, 1e9)}, true, "up to 100,000,000"},
		{sketch, nil, []update.Update{edge(update.Insert, 1, 1, 0.5), unnamed}, false, ""},
		{sketch, nil, []update.Update{heavy, unnamed}, false, "cannot look up"},
		{sketch, []update.Update{heavy}, []update.Update{unnamed}, false, "cannot look up"},
		{sketch, []update.Update{heavy}, []update.Update{unnamed}, true, ""},
		{barriers(0.5), nil, []update.Update{edge(update.Insert, 0, 255, 1), edge(update.Insert, 0, 256, 1)}, false, "operations"},
		{barriers(0.5), nil, []update.Update{edge(update.Delete, update.Unknown, update.Unknown, 1)}, false, ""},
	} {
		h := c.d.start(t, 300, 1)
		h.Feed(c.before...)
		err := h.Restored().Summary.(summary.Checker).Check(graphtest.Batch(c.batch), c.lookup)
		rejected, ok := errors.AsType[*update.Rejected](err)
		if (c.want != "") != (err != nil) || err != nil && (!ok || rejected.Index != len(c.batch)-1 || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s, %v: got %v, want %q", c.d, c.batch, err, c.want)
		}
	}
}

func TestAbsurdTablesAreRefused(t *testing.T) {
	spec, _ := sketchMinCut.Declare(value.Span{}, keeping(sketchMinCut, 0.01, 0).params)
	if _, err := sketchMinCut.New(spec, summary.Env{}); err == nil || !strings.Contains(err.Error(), "MiB") {
		t.Errorf("want a refusal with the estimate, got %v", err)
	}
}

func TestNegativeWeightsFailTheQuestions(t *testing.T) {
	for _, d := range []declared{with(sparsifier, 0.5), with(sketchSparsifier, 0.5)} {
		h := d.start(t, 3, 1)
		h.Feed(edge(update.Insert, 0, 1, 2), edge(update.Insert, 0, 2, 0), edge(update.Insert, 1, 2, -3))
		h = h.Restored()
		q := summary.Question{Topic: summary.CutWeight, Vertices: []uint32{0}}
		if _, err := h.Summary.Answer(t.Context(), q); err == nil || !strings.Contains(err.Error(), "negative") {
			t.Errorf("%s: %v", d, err)
		}
		if h.Feed(edge(update.Delete, 1, 2, -3)); !d.kind.InsertOnly && h.Answer(q).Value != 2.0 {
			t.Errorf("%s does not recover when the edge goes", d)
		}
	}
}

func TestBrokenRulesNameTheEdge(t *testing.T) {
	for _, size := range []int{4, 380} {
		g := graphtest.CliqueChain(2, size, 1)
		u, v, sampled := uint32(0), uint32(size), size > 4
		for _, c := range []struct {
			updates []update.Update // of the bridge, after its insertion with weight 1
			want    string
			total   any
		}{
			{[]update.Update{edge(update.Insert, u, v, 1)}, "more than one live copy", 2.0},
			{[]update.Update{edge(update.Insert, u, v, 40)}, "more than one live copy", 41.0},
			{[]update.Update{edge(update.Delete, u, v, 1), edge(update.Delete, u, v, 1)}, "negative count", nil},
			{[]update.Update{edge(update.Delete, u, v, 1), edge(update.Insert, u, v, 100), edge(update.Delete, u, v, 99)}, "wrong weight", nil},
		} {
			for _, d := range []declared{keeping(sketchSparsifier, 0.9, 0), with(sketchSparsifier, 0.9)}[:1+4/size] {
				h := d.start(t, g.N, 1)
				h.Feed(slices.Concat(g.Inserts(), c.updates)...)
				a, name := h.Ask(summary.WeightedMinCut), "edge (0, "+h.Env.Names.Name(v)+")"
				if len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], c.want) || !strings.Contains(a.Warnings[0], name) {
					t.Errorf("%s, %v: warnings %q", d, c.updates, a.Warnings)
				}
				if settled := c.total != nil && !sampled; a.Unsettled == settled || settled && a.Value != min(c.total.(float64), 3) {
					t.Errorf("%s, %v: %+v", d, c.updates, a)
				}
			}
		}
	}
}

func TestANegativeCountIsNeverPresent(t *testing.T) {
	for _, d := range minCutters(0.5)[1:] {
		h := d.start(t, 5, 1)
		h.Feed(append(graphtest.Path(5).Inserts(), edge(update.Delete, 0, 4, 1))...)
		if a := h.Ask(summary.MinCut); a.Value != int64(1) || len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "(0, 4)") {
			t.Errorf("%s: %+v", d, a)
		}
	}
}

func TestADenseGraphCanBeDeletedAgain(t *testing.T) {
	g := graphtest.Clique(300)
	deletions := slices.DeleteFunc(g.Inserts(), func(u update.Update) bool { return u.Dst-u.Src == 1 || u.Dst-u.Src == 299 })
	for i := range deletions {
		deletions[i].Op = update.Delete
	}
	h := with(sketchSparsifier, 0.9).start(t, g.N, 1)
	h.Feed(slices.Concat(g.Inserts(), deletions)...)
	if a := h.Ask(summary.SparsifierTable); a.Guarantee != summary.Exact || len(a.Table.Edges) != g.N {
		t.Errorf("a cycle is left, but got %d edges, %v", len(a.Table.Edges), a.Guarantee)
	}
}

// The conformance suite's graphs are too small for these summaries to drop much.
func TestSampledStateSurvivesRestoreAndMerge(t *testing.T) {
	g := graphtest.CliqueChain(2, 400, 120)
	for _, d := range []declared{with(minCut, 0.9), keeping(sketchMinCut, 0.9, 40), with(sparsifier, 0.9), keeping(sketchSparsifier, 0.9, 40)} {
		topic := summary.WeightedMinCut
		if d.kind == minCut || d.kind == sketchMinCut {
			topic = summary.MinCut
		}
		stream := d.stream(g)
		first, second := stream.Slice(0, stream.Len()/2), stream.Slice(stream.Len()/2, stream.Len())
		want := d.fed(t, g.N, 1, stream).Ask(topic)

		resumed := d.fed(t, g.N, 1, first)
		resumed.Ask(topic)
		resumed = resumed.Restored()
		for i := range second.Len() {
			resumed.Summary.Apply(second.Slice(i, i+1))
		}
		if got := resumed.Ask(topic); !reflect.DeepEqual(got, want) || got.Guarantee != summary.Estimate {
			t.Errorf("%s: resumed %+v, straight %+v", d, got, want)
		}

		// The shards number the vertices differently.
		merged, other := d.fed(t, g.N, 1, first), d.start(t, 0, 1)
		for i := range second.Len() {
			u := second.At(i)
			u.Src, u.Dst = other.Env.Names.Intern(merged.Env.Names.Name(u.Src)), other.Env.Names.Intern(merged.Env.Names.Name(u.Dst))
			other.Feed(u)
		}
		merged.Merge(other)
		got := merged.Restored().Ask(topic)
		if number(got.Lower) > 120 || number(got.Upper) < 120 || !d.kind.InsertOnly && !reflect.DeepEqual(got, want) {
			t.Errorf("%s: merged %+v, straight %+v", d, got, want)
		}
	}
}
