package engine

import (
	"context"
	"fmt"
	"sync"
	"testing"
)

func pairs(from, to int) (updates []Update) {
	for i := from; i < to; i++ {
		updates = append(updates, Update{Src: fmt.Sprint("a", i), Dst: fmt.Sprint("b", i)})
	}
	return updates
}

func TestAReaderKeepsItsStateWhileItWrites(t *testing.T) {
	for _, with := range []string{"", "WITH CONNECTIVITY, EXACT(edges=0)", "WITH SKETCH CONNECTIVITY", "WITH WINDOW 1000000"} {
		db := open(t, Options{})
		db.Exec(t.Context(), "CREATE STREAM g "+with)
		db.Apply(t.Context(), "g", pairs(0, 3*pageRows))
		for _, change := range []string{"INSERT EDGE ('a1', 'a2')", "DROP STREAM IF EXISTS g"} {
			rows := 0
			err := db.Run(t.Context(), "SELECT * FROM g.vertices", &Session{OnResult: func(page *Result) error {
				rows += len(page.Rows)
				_, err := db.Exec(t.Context(), change) // which would wait for ever if the query held the lock
				return err
			}})
			if err != nil || rows != 6*pageRows {
				t.Errorf("%s: %d rows, %v", with, rows, err)
			}
		}
	}
}

// Each change adds whole pairs and joins them in twos, so a query that sees two states finds the counts out of step.
func TestQueriesSeeOneStateUnderWriters(t *testing.T) {
	db := open(t, Options{})
	db.Exec(t.Context(), "CREATE STREAM g")
	db.Apply(t.Context(), "g", pairs(0, 3000))
	ctx, stop := context.WithCancel(t.Context())
	var writer, readers sync.WaitGroup
	writer.Go(func() {
		for i := 3000; i < 20_000 && ctx.Err() == nil; i += 2 {
			db.Apply(ctx, "g", pairs(i, i+2))
		}
	})
	for _, sql := range []string{
		"SELECT vertices = 2 * edges AND components = edges AND edges % 2 = 0 FROM g",
		"SELECT count(*) = 2 * matching AND sum(degree(vertex)) = count(*) FROM g.vertices",
		"SELECT (SELECT count(*) FROM g.edges) = (SELECT count(*) FROM g.components c JOIN g.vertices v ON c.component = v.vertex)",
	} {
		readers.Go(func() {
			for range 10 {
				if results, err := db.Exec(ctx, sql); err != nil || results[0].Rows[0][0] != true {
					t.Errorf("%s: %v, %v", sql, results, err)
				}
			}
		})
	}
	readers.Wait()
	stop()
	writer.Wait()
}

func TestASpareSnapshotIsNotUsedOnceItIsOld(t *testing.T) {
	db := open(t, Options{})
	db.Exec(t.Context(), "CREATE STREAM g; CREATE STREAM h; INSERT EDGE ('x', 'y')")
	db.Apply(t.Context(), "g", pairs(0, 5000))
	for _, step := range []struct {
		sql      string
		vertices int
	}{{"USE g", 10_000}, {"USE g", 10_000}, {"INSERT VERTEX 'v' INTO g", 10_001}, {"MERGE h INTO g", 10_003}, {"DELETE VERTEX 'v' FROM g; INSERT VERTEX 'w'", 10_003}} {
		results, err := db.Exec(t.Context(), step.sql+"; SELECT * FROM g.vertices")
		if err != nil || len(results[0].Rows) != step.vertices {
			t.Fatalf("after %s: %v", step.sql, err)
		}
		if last := fmt.Sprint(results[0].Rows[10_000-1:]); step.sql[0] == 'D' && last != "[[b999 a999] [w w] [x x] [y x]]" {
			t.Error(last)
		}
	}
}
