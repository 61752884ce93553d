package input

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/parser"
)

// recorder spells each update as "src>dst", with a - before a deletion, then :weight and @time.
type recorder struct {
	dict    *names.Dict
	updates []string
}

func newRecorder() *recorder { return &recorder{dict: names.New(1)} }

func (r *recorder) apply(b *update.Batch) error {
	for i := range b.Len() {
		u, text := b.At(i), "?"
		if u.Src != update.Unknown || u.Dst != update.Unknown {
			text = r.dict.Name(u.Src) + ">" + r.dict.Name(u.Dst)
		}
		if u.Op != update.Insert {
			text = "-" + text
		}
		if u.Weight != update.DefaultWeight(u.Op) && (!math.IsNaN(u.Weight) || u.Op == update.Insert) {
			text += fmt.Sprint(":", u.Weight)
		}
		if u.Time != update.NoTime {
			text += "@" + strings.TrimSuffix(time.UnixMicro(u.Time).UTC().Format("2006-01-02T15:04:05.999"), "T00:00:00")
		}
		r.updates = append(r.updates, text)
	}
	return nil
}

func (r *recorder) String() string { return strings.Join(r.updates, " ") }

// optionList reads options written as "name=value name=value".
func optionList(text string) (options []ast.Option) {
	for i, field := range strings.Fields(text) {
		name, value, _ := strings.Cut(field, "=")
		options = append(options, ast.Option{Name: name, Value: value, Pos: i})
	}
	return options
}

func parseOptions(t testing.TB, text string) options.Options {
	t.Helper()
	o, err := formats.ParseOptions(optionList(text))
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if !filepath.IsAbs(path) {
		path = filepath.Join(t.TempDir(), path)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFiles(t testing.TB, optionText string, threads int, paths ...string) (*recorder, Report, error) {
	t.Helper()
	r := newRecorder()
	report, err := Read(context.Background(), Request{Files: paths, Options: parseOptions(t, optionText), Names: r.dict, Threads: threads}, r.apply)
	return r, report, err
}

// example is a file and what reading it must give.
type example struct {
	about, name, options, text string
	where                      string
	window                     bool // the stream has a window of a day

	want     string
	vertices int    // checked unless 0
	says     string // part of a notice or a warning; if empty, there must be none
	warns    string // part of a warning
	reads    string // part of the description
	fails    string // parts of the error, between "..."
}

func checkExamples(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.about, func(t *testing.T) {
			r, o := newRecorder(), withWhere(t, parseOptions(t, e.options), e.where)
			if e.window {
				o.Window = 86400e6
			}
			report, err := Read(t.Context(), Request{Files: []string{writeFile(t, e.name, e.text)}, Options: o, Names: r.dict, Threads: 2}, r.apply)
			if e.fails != "" {
				checkError(t, err, e.fails)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if r.String() != e.want || e.vertices != 0 && r.dict.Len() != e.vertices {
				t.Errorf("got %q on %d vertices, want %q (%s)", r, r.dict.Len(), e.want, report.Description)
			}
			if said := strings.Join(slices.Concat(report.Notices, report.Warnings), "\n"); !strings.Contains(said, e.says) || e.says+e.warns == "" && said != "" {
				t.Errorf("said %q, want %q", said, e.says)
			}
			if !strings.Contains(strings.Join(report.Warnings, "\n"), e.warns) {
				t.Errorf("warned of %q, want %q", report.Warnings, e.warns)
			}
			if !strings.Contains(report.Description, e.reads) {
				t.Errorf("described as %q, want %q", report.Description, e.reads)
			}
		})
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	for part := range strings.SplitSeq(want, "...") {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %v, want %q in it", err, part)
		}
	}
}

func withWhere(t testing.TB, o options.Options, condition string) options.Options {
	t.Helper()
	if condition != "" {
		statement, err := parser.Parse("LOAD 'file' WHERE " + condition)
		if err != nil {
			t.Fatal(err)
		}
		o.Where = statement.(*ast.Load).Where
	}
	return o
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// selected reads a file as a query does, and spells its header and its rows.
func selected(t testing.TB, optionText string, paths ...string) (lines []string, report Report, err error) {
	table, err := OpenTable(t.Context(), Request{Files: paths, Options: parseOptions(t, optionText), Threads: 2})
	if err != nil {
		return nil, report, err
	}
	lines = []string{strings.Join(table.Columns, "|")}
	report, err = table.Scan(t.Context(), nil, func(b *batch.Batch) error {
		for row := range b.Len {
			var cells []string
			for _, cell := range b.Row(nil, row) {
				cells = append(cells, value.Text(cell))
			}
			lines = append(lines, strings.Join(cells, "|"))
		}
		return nil
	})
	return lines, report, err
}
