package output

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/sql/value"
)

type vertex = value.Vertex

var awkward = []string{
	"a,b", `say "hi"`, "two\nlines", "tab\there", " padded ", "#hash", "%rate", "=1+1", "'=1", "-x", "@a", "+",
	`back\`, "\x1b[31mred", "\u009b31m", "\u202eevil", "\x7f", "東京", "a|b", "<b>&amp;", "\a\b",
}

func written(t *testing.T, format Format, options Options, columns []string, rows ...[]any) string {
	t.Helper()
	var out strings.Builder
	w, err := New(format, &out, columns, options)
	for _, row := range rows {
		err = errors.Join(err, w.Row(row))
	}
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if want = strings.TrimPrefix(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func counting(n int) (rows [][]any) {
	for i := range int64(n) {
		rows = append(rows, []any{vertex("v" + value.Text(i)), i})
	}
	return rows
}

func TestFormats(t *testing.T) {
	for format, want := range map[Format]string{
		Table: `
┌──────┬─────┬────────┐
│ src  │ dst │ weight │
├──────┼─────┼────────┤
│ 東京 │ a|b │    2.5 │
│ -7   │ =x  │   NULL │
└──────┴─────┴────────┘
`,
		CSV:      "src,dst,weight\n東京,a|b,2.5\n-7,'=x,\n",
		TSV:      "src\tdst\tweight\n東京\ta|b\t2.5\n-7\t'=x\t\n",
		JSON:     "[\n" + `{"src":"東京","dst":"a|b","weight":2.5},` + "\n" + `{"src":"-7","dst":"=x","weight":null}` + "\n]\n",
		JSONL:    `{"src":"東京","dst":"a|b","weight":2.5}` + "\n" + `{"src":"-7","dst":"=x","weight":null}` + "\n",
		Markdown: "| src | dst | weight |\n|---|---|--:|\n| 東京 | a\\|b | 2.5 |\n| -7 | =x | NULL |\n",
		DOT:      "graph {\n  \"東京\" -- \"a|b\" [label=\"2.5\"];\n  \"-7\" -- \"=x\";\n}\n",
	} {
		expect(t, written(t, format, Options{}, []string{"src", "dst", "weight"},
			[]any{vertex("東京"), vertex("a|b"), 2.5}, []any{vertex("-7"), vertex("=x"), nil}), want)
	}
}

func TestNoControlCodeReachesATerminal(t *testing.T) {
	for _, format := range FormatNames {
		for _, name := range append(awkward, "\xff\x9b", "a\rb") {
			for _, second := range []any{vertex(name), int64(1)} {
				if format == "dot" && second == int64(1) {
					continue
				}
				out := written(t, Format(format), Options{Terminal: true, Width: 80}, []string{name, name}, []any{vertex(name), second})
				if !utf8.ValidString(out) || strings.ContainsAny(out, "\x1b\u009b\u202e\x7f\a\b\r") || strings.Contains(out, "two\n") {
					t.Errorf("%s lets %q through: %q", format, name, out)
				}
			}
		}
	}
}

func TestCSVAndJSONKeepNames(t *testing.T) {
	for _, name := range awkward {
		var object map[string]string
		if err := json.Unmarshal([]byte(written(t, JSONL, Options{}, []string{"v"}, []any{vertex(name)})), &object); err != nil || object["v"] != name {
			t.Errorf("JSON turns %q into %q (%v)", name, object["v"], err)
		}
		reader := csv.NewReader(strings.NewReader(written(t, CSV, Options{NoHeader: true}, []string{"v"}, []any{vertex(name)})))
		reader.Comment, reader.TrimLeadingSpace = '#', true
		want := name
		if strings.ContainsAny(name[:1], "='-@+") {
			want = "'" + name
		}
		if record, err := reader.Read(); err != nil || record[0] != want {
			t.Errorf("CSV turns %q into %q (%v)", name, record, err)
		}
	}
}

func TestNumbersAreNotFormulas(t *testing.T) {
	for text, want := range map[string]bool{"-1": false, "+2.5e-7": false, "-.5": false, "'a": false, "-": true, "-1+1": true, "-1e": true, "'-1": true, "-inf": true} {
		if looksLikeFormula(text) != want {
			t.Errorf("looksLikeFormula(%q) is not %v", text, want)
		}
	}
}

func TestJSONLosesNoValue(t *testing.T) {
	expect(t, written(t, JSONL, Options{}, []string{"d", "d", "d_2", "d", "t"},
		[]any{true, math.Inf(1), value.Path{"a", "7"}, int64(4), time.Unix(60, 0)}),
		`{"d":true,"d_3":null,"d_2":["a","7"],"d_4":4,"t":"1970-01-01T00:01:00Z"}`+"\n")
	for _, live := range []bool{false, true} {
		for n := range 3 {
			var rows []any
			if err := json.Unmarshal([]byte(written(t, JSON, Options{Live: live}, []string{"a", "b"}, counting(n)...)), &rows); err != nil || len(rows) != n {
				t.Errorf("live=%v: %d rows came back as %v (%v)", live, n, rows, err)
			}
		}
	}
}

func TestDOT(t *testing.T) {
	expect(t, written(t, DOT, Options{}, []string{"path"}, []any{value.Path{`a\`, `"b"`, "&lt;"}}),
		"graph {\n"+`  "a\\" -- "\"b\"" -- "&amp;lt;";`+"\n}\n")
	w, _ := New(DOT, io.Discard, []string{"components", "edges"}, Options{})
	if err := w.Row([]any{int64(1), int64(2)}); err == nil {
		t.Error("two counts were drawn as an edge")
	}
}

func TestTableIsCutToTheTerminal(t *testing.T) {
	lines := strings.Split(written(t, Table, Options{Width: 80, Height: 24}, []string{"v", "n"}, counting(1000)...), "\n")
	if len(lines) > 24 || lines[3] != "│ v0   │   0 │" || !slices.Contains(lines, "│ v999 │ 999 │") || !strings.HasPrefix(lines[len(lines)-2], "1,000 rows (16 shown") {
		t.Errorf("got\n%s", strings.Join(lines, "\n"))
	}
	expect(t, written(t, Table, Options{Width: 30}, []string{"text", "n"}, []any{"one two three four five", int64(123456789)}, []any{"six", nil}), `
┌────────────────┬───────────┐
│ text           │         n │
├────────────────┼───────────┤
│ one two three  │ 123456789 │
│ four five      │           │
│ six            │      NULL │
└────────────────┴───────────┘
`)
	expect(t, written(t, Table, Options{Width: 24}, []string{"components", "triangles"}, []any{int64(1), int64(20)}), `
┌────────────┬────┐
│ components │ 1  │
│ triangles  │ 20 │
└────────────┴────┘
`)
}

func TestLongResultsStream(t *testing.T) {
	for _, format := range []Format{Table, CSV, TSV, JSON, JSONL, Markdown} {
		var out strings.Builder
		w, _ := New(format, &out, []string{"v", "n"}, Options{})
		for _, row := range counting(5 * pageRows) {
			w.Row(row)
		}
		early := out.Len()
		w.Close()
		if early < out.Len()/2 || strings.Count(out.String(), "v") != 1+5*pageRows && format != JSON && format != JSONL {
			t.Errorf("%s wrote %d of %d bytes before the end", format, early, out.Len())
		}
		if format == Table && (strings.Count(out.String(), "┌") != 1 || strings.Count(out.String(), "└") != 1) {
			t.Error("the pages of a table are not joined")
		}
	}
}

func TestCharts(t *testing.T) {
	expect(t, written(t, Chart, Options{Width: 22}, []string{"size", "n"},
		[]any{int64(1), int64(20)}, []any{int64(2), int64(3)}, []any{int64(3), int64(-10)}, []any{int64(4), nil}), `
size     n │
1       20 │██████████
2        3 │█▌
3      -10 │░░░░░
4     NULL │
`)
	expect(t, written(t, Chart, Options{Live: true}, []string{"position", "time", "components"},
		[]any{int64(10), nil, int64(7)}, []any{int64(20), nil, int64(3)}, []any{int64(30), nil, int64(14)}), `
  position  components
        10           7 █
        20           3 █▄
        30          14 ▅▃█
`)
	if out := written(t, Chart, Options{}, []string{"n"}, []any{int64(1)}); !strings.HasPrefix(out, "┌") {
		t.Errorf("one column should be a table, not\n%s", out)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]Format{"a.CSV": CSV, "a.b/c.md": Markdown, "a.jsonl": JSONL, "a.txt": "", "csv": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, err)
		}
	}
}

func BenchmarkOneRow(b *testing.B) {
	for _, format := range []Format{Table, CSV, JSONL} {
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				w, _ := New(format, io.Discard, []string{"connected"}, Options{})
				w.Row([]any{true})
				w.Close()
			}
		})
	}
}
