package planner

import (
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/parser"
)

// The messages and EXPLAIN are held by the scripts of package engine.

func parse[S ast.Statement](t *testing.T, text string) S {
	statement, err := parser.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return statement.(S)
}

func streamWith(t *testing.T, declarations string) *plan.Stream {
	specs, err := DeclareAll(parse[*ast.Create](t, "CREATE STREAM g WITH "+declarations).Summaries)
	if err != nil {
		t.Fatal(err)
	}
	stream := &plan.Stream{Name: "g"}
	for _, spec := range specs {
		c := plan.NewCandidate(spec)
		c.LastResort = spec.Kind.Role == summary.ExactCopy && spec.Has("edges")
		stream.Candidates = append(stream.Candidates, c)
	}
	return stream
}

func TestTheLineIsByGuaranteeThenCost(t *testing.T) {
	for _, c := range []struct{ declarations, damaged, query, want string }{
		{"SPANNER, SKETCH CONNECTIVITY, CONNECTIVITY", "", "components", "CONNECTIVITY, SKETCH CONNECTIVITY, SPANNER"},
		{"CONNECTIVITY, SKETCH CONNECTIVITY", "CONNECTIVITY", "components", "SKETCH CONNECTIVITY, CONNECTIVITY"},
		{"EXACT(edges=9), MINCUT, CONNECTIVITY(k=3)", "", "mincut", "CONNECTIVITY(k=3), MINCUT, EXACT(edges=9)"},
		{"SPANNER(t=3), SPANNER(t=2)", "", "distance(1, 2)", "SPANNER(t=2), SPANNER(t=3)"},
		{"EXACT, SPANNER(t=1)", "", "distance(1, 2)", "SPANNER(t=1), EXACT"},
		{"MINCUT(epsilon=0.5), SKETCH MINCUT, MINCUT", "", "mincut", "MINCUT, SKETCH MINCUT, MINCUT(epsilon=0.5)"},
		{"SPARSIFIER, SKETCH SPARSIFIER(epsilon=0.1)", "", "cut_weight(1)", "SKETCH SPARSIFIER(epsilon=0.1), SPARSIFIER"},
		{"WEIGHTED MATCHING(method='replace'), WEIGHTED MATCHING", "", "weighted_matching", "WEIGHTED MATCHING, WEIGHTED MATCHING(method='replace')"},
		{"TRIANGLES(edges=10), TRIANGLES", "", "triangles", "TRIANGLES, TRIANGLES(edges=10)"},
		{"WINDOW 99 (exact=0), WINDOW 99 (epsilon=0.01, exact=0)", "", "matching WINDOW", "WINDOW 99 (epsilon=0.01, exact=0), WINDOW 99 (exact=0)"},
		{"MINCUT, EXACT", "", "mincut", "EXACT, MINCUT"},
		{"SPANNER(t=3), SPANNER(t=2), EXACT", "", "distance(1, 2) USING SPANNER(t=3)", "SPANNER(t=3)"},
		{"WINDOW 10, WINDOW 1 DAY, WINDOW 99, MST", "", "components WINDOW 50", "WINDOW 99"},
	} {
		stream := streamWith(t, c.declarations)
		for _, candidate := range stream.Candidates {
			candidate.Damaged = candidate.Label == c.damaged
		}
		query, err := Select(parse[*ast.Select](t, "SELECT "+c.query), stream)
		if err != nil {
			t.Fatal(err)
		}
		var line []string
		for _, candidate := range query.Asks[0].Line {
			line = append(line, candidate.Label)
		}
		if got := strings.Join(line, ", "); got != c.want {
			t.Errorf("%s of %s: got %s", c.query, c.declarations, got)
		}
	}
}

func TestAQuestionIsAskedOnce(t *testing.T) {
	query, err := Select(parse[*ast.Select](t, "SELECT distance(7, 'a'), lower_bound(distance('7', 'a')), distance(007, 'a')"), streamWith(t, "SPANNER"))
	if err != nil || len(query.Asks) != 2 || len(query.Columns) != 3 {
		t.Errorf("got %+v, %v", query, err)
	}
}

func TestEveryRemedyAnswersItsQuestion(t *testing.T) {
	var topics []summary.Topic
	for _, f := range summary.Functions[2:] { // every stream counts its vertices and edges
		topics = append(topics, f.Topic)
	}
	for _, table := range summary.Relations {
		topics = append(topics, table.Topic)
	}
	for _, topic := range topics {
		stream := streamWith(t, strings.Join(Alternatives(plan.Ask{Topic: topic}, &plan.Stream{}), ", "))
		if slices.ContainsFunc(stream.Candidates, func(c *plan.Candidate) bool { return c.Offers[topic].Topic != topic }) {
			t.Errorf("a remedy for %s does not answer it", topic)
		}
	}
}
