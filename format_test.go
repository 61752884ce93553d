package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Each testdata/formatN holds files that the release of that format stored. They are never
// written again. Its script made them, and its answers were true of them.
var storeFormat = flag.Bool("store-format", false, "make the stored files of a new format, from its make.sql")

func openCopy(t *testing.T, database string) *engine.DB {
	path := filepath.Join(t.TempDir(), "copy.db")
	if stored, err := os.ReadFile(database); err != nil || os.WriteFile(path, stored, 0o644) != nil {
		t.Fatalf("cannot copy %s: %v", database, err)
	}
	db, err := engine.Open(engine.Options{Path: path, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// runFile runs a script of a format's folder, and spells the answers with their bounds.
func runFile(t *testing.T, db *engine.DB, name string) string {
	script, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	results, err := db.Exec(t.Context(), string(script))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	short := func(cell any) string {
		if number, ok := cell.(float64); ok {
			return fmt.Sprintf("%.5g", number)
		}
		return value.Text(cell)
	}
	var text strings.Builder
	for _, result := range results {
		for _, a := range result.Answers {
			fmt.Fprintf(&text, "%s: %s = %s [%s, %s] %s\n", a.Source, a.Name, short(a.Value), short(a.Lower), short(a.Upper), a.Guarantee)
		}
		for _, warning := range result.Warnings {
			fmt.Fprintln(&text, "warning:", warning)
		}
		if len(result.Answers) == 0 || len(result.Answers) == 1 && result.Answers[0].Value == nil {
			fmt.Fprintln(&text, result.Rows)
		}
	}
	return text.String()
}

func TestEveryStoredFormatOpensAndContinues(t *testing.T) {
	for format := 1; format <= codec.Format; format++ {
		t.Run(fmt.Sprint(format), func(t *testing.T) {
			t.Chdir(filepath.Join("testdata", fmt.Sprint("format", format)))
			isNew := *storeFormat && format == codec.Format
			if isNew {
				storeNewFormat(t)
			}
			db := openCopy(t, "streams.db")
			got := runFile(t, db, "ask.sql") + runFile(t, db, "continue.sql") + "-- continued\n" + runFile(t, db, "ask.sql")
			if isNew {
				os.WriteFile("answers.txt", []byte(got), 0o644)
			}
			want, _ := os.ReadFile("answers.txt")
			if got != string(want) {
				wantLines := strings.Split(string(want), "\n")
				t.Errorf("the answers have changed; these are new:\n%s", strings.Join(slices.DeleteFunc(strings.Split(got, "\n"),
					func(line string) bool { return slices.Contains(wantLines, line) }), "\n"))
			}
		})
	}
}

func TestAFormat1StreamKeepsItsReserveAndMergesWithANewOne(t *testing.T) {
	db := openCopy(t, "testdata/format1/streams.db")
	results, err := db.Exec(t.Context(), `CREATE STREAM young WITH CONNECTIVITY; INSERT EDGE ('a', 8, 4);
		MERGE young INTO small; SELECT edges, cut_weight('a'), source(edges) FROM small;
		MERGE small INTO young; SELECT edges, cut_weight('a'), source(edges) FROM young`)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(results[0].Rows, results[1].Rows), "[[3 12 EXACT(edges=1000000)]] [[3 16 EXACT]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func storeNewFormat(t *testing.T) {
	if _, err := os.Stat("answers.txt"); err == nil {
		t.Fatal("this format is already stored")
	}
	if _, err := os.Stat("streams.db"); err == nil {
		return // feeds store whole paths, so it may have been made in a folder of no consequence
	}
	db, err := engine.Open(engine.Options{Path: "streams.db", Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	runFile(t, db, "make.sql")
}
