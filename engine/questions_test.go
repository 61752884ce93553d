package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestASlowQuestionShowsProgressAndStops(t *testing.T) {
	// All the vertices of a ring look alike, so its diameter takes a search from each.
	const n = 100_000
	var ring strings.Builder
	for v := range n {
		fmt.Fprintln(&ring, v, (v+1)%n)
	}
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g; LOAD %s", file(t, ring.String()))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := db.Run(ctx, "SELECT diameter", &Session{OnProgress: func(p Progress) {
		if p.Question == "diameter" && p.Read > 0 && p.Read < p.Total {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
	expect(t, db, "SELECT core(5)", "2")
}

func TestTheOldestOutlastsTheForgettingOfOtherNames(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g WITH WINDOW 70000, EXACT(edges=0)")
	for round := range 7 {
		var feed strings.Builder
		if round == 0 {
			feed.WriteString("gone also-gone\nzed amy\n")
		}
		for i := range 50_000 {
			fmt.Fprintf(&feed, "u%d-%d v%[1]d-%[2]d\n", round, i)
		}
		feed.WriteString("amy zed\n")
		exec(t, db, "LOAD %s", file(t, feed.String()))
	}
	exec(t, db, "INSERT EDGE ('gone', 'amy')")
	expect(t, db, "SELECT oldest('gone')", "zed")
}
