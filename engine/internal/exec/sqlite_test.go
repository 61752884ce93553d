package exec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestGeneratedQueriesAgreeWithSQLite(t *testing.T) {
	for seed := range graphtest.Runs(4, 100) {
		g := generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0))}
		rows, queries := g.table(), make([]string, 500)
		for i := range queries {
			queries[i] = g.query()
		}
		for i, want := range askSQLite(t, files{"t": rows}, queries) {
			got, err := rows.query(queries[i])
			if err != nil || !sameRows(got, want) {
				t.Fatalf("seed %d: %s\n got %s, %v\nwant %s", seed, queries[i], spell(got), err, spell(want))
			}
		}
	}
}

// askSQLite returns the result of each query. No text in the rows has a comma, a quote or a line's end.
func askSQLite(t *testing.T, tables files, queries []string) [][][]any {
	program, err := exec.LookPath("sqlite3")
	if err != nil {
		t.Skip("sqlite3 is not on the PATH, so there is nothing to compare with")
	}
	const end = "end\n"
	var script strings.Builder
	script.WriteString(".headers off\n.mode quote\n")
	for name, table := range tables {
		fmt.Fprintf(&script, "CREATE TABLE %s (%s);\n", name, strings.Join(table.columns, ", "))
		for _, row := range table.rows {
			cells := strings.Fields(spell([][]any{row}))
			for i, cell := range row {
				switch x := cell.(type) {
				case float64:
					cells[i] = strconv.FormatFloat(x, 'e', -1, 64)
				case value.Vertex, value.Field:
					cells[i] = value.Quote(cells[i])
				}
			}
			fmt.Fprintf(&script, "INSERT INTO %s VALUES (%s);\n", name, strings.Join(cells, ", "))
		}
	}
	for _, query := range queries {
		script.WriteString(query + ";\n.print " + end)
	}
	command := exec.CommandContext(t.Context(), program, "-batch", "-bail", ":memory:")
	var complaints strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(script.String()), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("sqlite3: %v: %s", err, &complaints)
	}
	results := make([][][]any, 1)
	for line := range strings.Lines(strings.ReplaceAll(string(output), "\r", "")) {
		if line == end {
			results = append(results, nil)
			continue
		}
		var row []any
		for cell := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), ",") {
			row = append(row, readCell(cell))
		}
		results[len(results)-1] = append(results[len(results)-1], row)
	}
	if len(results)-1 != len(queries) {
		t.Fatalf("sqlite3 answered %d of %d queries", len(results)-1, len(queries))
	}
	return results[:len(queries)]
}

func readCell(text string) any {
	if text == "NULL" {
		return nil
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x
	}
	return strings.Trim(text, "'")
}

func sameRows(ours, theirs [][]any) bool {
	return slices.EqualFunc(ours, theirs, func(a, b []any) bool { return slices.EqualFunc(a, b, sameCell) })
}

// sameCell takes a boolean for SQLite's 0 or 1, and otherwise wants the same type.
func sameCell(ours, theirs any) bool {
	switch x := ours.(type) {
	case bool:
		return theirs == map[bool]int64{true: 1}[x]
	case value.Vertex:
		ours = string(x)
	case float64:
		y, ok := theirs.(float64)
		return ok && math.Abs(x-y) <= 1e-13*math.Abs(y)
	}
	return ours == theirs
}
