package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, options Options) *DB {
	t.Helper()
	db, err := Open(options)
	check(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

// exec runs statements that must succeed, and spells the rows of all their results.
func exec(t testing.TB, db *DB, format string, args ...any) string {
	t.Helper()
	results, err := db.Exec(t.Context(), fmt.Sprintf(format, args...))
	check(t, err)
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			lines = append(lines, spellRow(row))
		}
	}
	return strings.Join(lines, "\n")
}

func expect(t testing.TB, db *DB, sql, want string) {
	t.Helper()
	if got := exec(t, db, "%s", sql); got != want {
		t.Fatalf("%s\n got %s\nwant %s", sql, got, want)
	}
}

func expectError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got %v, want an error with %q", err, part)
		}
	}
}

// updateLines spells updates as the lines of a file.
func updateLines(updates []update.Update) string {
	var text strings.Builder
	for _, u := range updates {
		fmt.Fprintf(&text, "%c %d %d\n", "+--"[u.Op], u.Src, u.Dst)
	}
	return text.String()
}

// file writes text to a new file, and returns its path as an SQL string.
func file(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "edges.txt")
	check(t, os.WriteFile(path, []byte(text), 0o644))
	return value.Quote(path)
}

// state spells all that a stream holds, by saving it.
func state(t testing.TB, db *DB, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "state")
	exec(t, db, "SAVE %s TO %s", name, value.Quote(path))
	saved, err := os.ReadFile(path)
	check(t, err)
	return string(saved)
}
