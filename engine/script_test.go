package engine

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/edgewise/edgewise/internal/sql/value"
)

var rewrite = flag.Bool("rewrite", false, "write what the scripts give into them")

// TestScripts runs each archive of testdata in a folder with its files. In the archive's
// comment, a line that starts with "> " is a statement, one with "#" is a remark, and
// the other lines are what the statement before them gives.
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			path, _ := filepath.Abs(path)
			archive, err := txtar.ParseFile(path)
			check(t, err)
			t.Chdir(t.TempDir())
			check(t, txtar.Write(archive, "."))
			got := transcribe(t, string(archive.Comment))
			if *rewrite {
				archive.Comment = []byte(got)
				check(t, os.WriteFile(path, txtar.Format(archive), 0o644))
			}
			wantLines := strings.Split(string(archive.Comment), "\n")
			for i, line := range strings.Split(got, "\n") {
				if i >= len(wantLines) || line != wantLines[i] {
					t.Fatalf("line %d is now:\n%s\nif that is right, run go test ./engine -rewrite", i+1, line)
				}
			}
		})
	}
}

func transcribe(t *testing.T, script string) string {
	db := open(t, Options{})
	var out strings.Builder
	session := &Session{
		OnMessage: func(m Message) { fmt.Fprintf(&out, "%s%s\n", []string{"", "notice: ", "warning: "}[m.Level], m.Text) },
		OnResult:  func(result *Result) error { writeResult(&out, result); return nil },
	}
	for line := range strings.Lines(script) {
		sql, isStatement := strings.CutPrefix(line, "> ")
		if isStatement || line == "\n" || line[0] == '#' {
			out.WriteString(line)
		}
		if !isStatement {
			continue
		}
		if err := db.Run(t.Context(), sql, session); err != nil {
			fmt.Fprintf(&out, "error at %d: %v\n", err.(*Error).Offset, err)
		}
	}
	return out.String()
}

func writeResult(out *strings.Builder, result *Result) {
	fmt.Fprintln(out, strings.Join(result.Columns, " | "))
	for _, row := range result.Rows {
		if at := slices.Index(result.Columns, "bytes"); at >= 0 {
			row[at] = "..." // it moves with every tuning
		}
		fmt.Fprintln(out, spellRow(row))
	}
	for _, a := range result.Answers {
		bounds := ""
		if a.Guarantee != "exact" {
			bounds = " [" + spellRow([]any{a.Lower, a.Upper}) + "]"
		}
		fmt.Fprintf(out, "  %s\n", strings.Join(append([]string{a.Name + ": " + a.Guarantee + bounds, a.Source, a.Scope}, a.Notes...), "; "))
	}
}

func spellRow(row []any) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		if cells[i] = value.Text(cell); cell == nil {
			cells[i] = "NULL"
		}
	}
	return strings.Join(cells, " | ")
}
