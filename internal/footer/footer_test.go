package footer

import (
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
)

func TestVerdicts(t *testing.T) {
	for want, answer := range map[string]engine.Answer{
		"exact":                                 {Guarantee: "exact"},
		"between 2 and 5":                       {Guarantee: "bounded", Value: int64(5), Lower: int64(2), Upper: int64(5)},
		"at most 0.3":                           {Guarantee: "bounded", Value: 0.3, Upper: 0.3},
		"between 0.666666 and 1.33334":          {Guarantee: "bounded", Value: 1.0, Lower: 2.0 / 3, Upper: 4.0 / 3},
		"between -1.33334 and 1,234,568":        {Guarantee: "bounded", Value: 1.0, Lower: -4.0 / 3, Upper: 1234567.1},
		"unknown, at least 3":                   {Guarantee: "bounded", Lower: int64(3)},
		"unknown":                               {Guarantee: "bounded", Name: "connected('a.b', 1)", Lower: false, Upper: true},
		"approximate":                           {Guarantee: "bounded", Name: "g.spanner"},
		"the shortest has between 1 and 2 hops": {Guarantee: "bounded", Value: engine.Path{"a", "b", "c"}, Lower: int64(1), Upper: int64(2)},

		"estimate, between 900 and 1,100 with 95% confidence": {Guarantee: "estimate", Value: int64(1000), Lower: int64(900), Upper: int64(1100)},
	} {
		if got := verdictWithBounds(answer); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFooterGroupsWhatIsAlike(t *testing.T) {
	exact := func(name, scope string) engine.Answer {
		return engine.Answer{Name: name, Guarantee: "exact", Source: "EXACT", Scope: scope, Notes: []string{"a note"}}
	}
	answers := []engine.Answer{exact("edges", "whole stream"), exact("mincut", "last 1 HOUR"), exact("matching", "whole stream"), exact("edges", "whole stream")}
	if got := Lines(answers); len(got) != 1 || got[0] != "edges, matching: exact, from EXACT; mincut: exact, from EXACT, over the last 1 HOUR; a note" {
		t.Errorf("got %q", got)
	}
	answers[1].Guarantee, answers[1].Value = "estimate", int64(1)
	const want = "edges, matching: exact, from EXACT, over the whole stream\n  a note\nmincut: estimate, from EXACT, over the last 1 HOUR\n"
	if got := strings.Join(Lines(answers), "\n") + "\n"; got != want {
		t.Errorf("got %q", got)
	}
}
