package expr

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

func TestErrors(t *testing.T) {
	// The ▸ marks the place that the error must have.
	for text, want := range map[string]string{
		"▸wieght":                              "did you mean weight?",
		`src WHERE dst = ▸"carol"`:             "single quotes",
		"1 AS one, ▸one + 1":                   "cannot be used in the select list",
		"▸sqr(4)":                              "did you mean sqrt?",
		"▸abs(1, 2)":                           "give it 1 argument",
		"▸substr(src)":                         "2 or 3 arguments",
		"▸min()":                               "at least 1 argument",
		"▸count(1, 2)":                         "give it 1 argument",
		"sum(▸*)":                              "not a value",
		"▸abs(DISTINCT 1)":                     "for aggregates",
		"CAST(1 AS ▸intger)":                   "did you mean integer?",
		"▸src, count(*)":                       "add it to GROUP BY",
		"src GROUP BY src ORDER BY ▸dst":       "add it to GROUP BY",
		"src WHERE ▸count(*) > 1":              "cannot be used in WHERE",
		"▸count(*) GROUP BY 1":                 "cannot be used in GROUP BY",
		"sum(▸max(weight))":                    "another aggregate",
		"src HAVING ▸true":                     "needs GROUP BY",
		"src ORDER BY ▸2":                      "not in the select list",
		"src ORDER BY ▸'src'":                  "has no effect",
		"min(src), min(dst) ORDER BY ▸min":     "several items",
		"src WHERE ▸weight":                    "must be true or false",
		"src ▸+ 1":                             "not the vertex '10'",
		"▸sum(src)":                            "takes numbers",
		"▸lower(1)":                            "takes text",
		"1 ▸LIKE '1'":                          "takes text",
		"'a' ▸LIKE 'a' ESCAPE ''":              "one character",
		"weight ▸= '1'":                        "cannot compare",
		"1 IN (2, ▸'1')":                       "cannot compare",
		"1 < 2 ▸< 3":                           "cannot compare the boolean",
		"1 ORDER BY ▸coalesce(weight, 'none')": "cannot compare",
		"src ▸< 2.5":                           "no order",
		"src ▸BETWEEN 1 AND 1e3":               "no order",
		"▸CAST(dst AS REAL)":                   "cannot CAST",
		"▸CAST(src AS INTEGER)":                "cannot CAST the vertex '18446744073709551617'",
		"▸CAST('-9223372036854775809' AS INT)": "cannot CAST",
		"▸CAST('NaN' AS REAL)":                 "cannot CAST",
		"▸CAST(1e19 AS INT)":                   "cannot CAST",
		"9223372036854775807 ▸+ 1":             "64-bit",
		"-9223372036854775808 ▸- 1":            "64-bit",
		"4294967296 ▸* 4294967296":             "64-bit",
		"-1 ▸* -9223372036854775808":           "64-bit",
		"-9223372036854775808 ▸/ -1":           "64-bit",
		"▸abs(-9223372036854775808)":           "64-bit",
		"▸sum(4611686018427387904)":            "64-bit",
		"1e308 ▸* 10":                          "too large",
		"▸sum(1e308)":                          "too large",
		"▸exp(1000)":                           "too large",
	} {
		before, after, _ := strings.Cut("SELECT "+text, "▸")
		_, err := edges.query(before + after)
		var placed *problem.Error
		if !errors.As(err, &placed) || placed.Offset != len(before) || placed.Remedy == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %#v, want %s", text, err, want)
		}
	}
}

func TestLimitsOnWhatAQueryBuilds(t *testing.T) {
	long := "'" + strings.Repeat("a", 10_000) + "'"
	for _, text := range []string{
		"SELECT replace(" + long + ", 'a', " + long + ")",
		"SELECT max(1" + strings.Repeat(",1", 1500) + ") AS a WHERE 1 IN (a" + strings.Repeat(",a", 1500) + ")",
	} {
		if _, err := edges.query(text); err == nil || !strings.Contains(err.Error(), "the limit of") {
			t.Errorf("%.30s: got %v", text, err)
		}
	}
}

// counting yields 0, 1, 2 and so on, until stop returns true.
func counting(stop func(n int64) bool) func(func([]any) bool) {
	return func(yield func([]any) bool) {
		for n := int64(0); !stop(n) && yield([]any{n}); {
			n++
		}
	}
}

func compileOverNumbers(t *testing.T, text string) *Query {
	t.Helper()
	q, err := table{columns: []string{"n"}}.compile(text)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestRowsStreamAndStopAtTheLimit(t *testing.T) {
	q := compileOverNumbers(t, "SELECT DISTINCT n WHERE n % 2 = 1 LIMIT 2 OFFSET 1")
	for range 2 {
		var last int64
		var readAtEmit []int64
		err := q.Run(t.Context(), nil, counting(func(n int64) bool { last = n; return n > 100 }), func([]any) error {
			readAtEmit = append(readAtEmit, last)
			return nil
		})
		if err != nil || last != 5 || !slices.Equal(readAtEmit, []int64{3, 5}) {
			t.Errorf("read up to %d, emitted at %v: %v", last, readAtEmit, err)
		}
	}
}

func TestTopRowsAreThoseOfAFullSort(t *testing.T) {
	numbers := table{columns: []string{"n"}}
	for n := range int64(1000) {
		numbers.rows = append(numbers.rows, []any{n})
	}
	for _, text := range []string{"SELECT n ORDER BY n * 37 % 11", "SELECT n ORDER BY n DESC", "SELECT DISTINCT n % 50 ORDER BY n * 37 % 101"} {
		all, _ := numbers.query(text)
		top, err := numbers.query(text + " LIMIT 7 OFFSET 3")
		if err != nil || spell(top) != spell(all[3:10]) {
			t.Errorf("%s: got %s, %v, want %s", text, spell(top), err, spell(all[3:10]))
		}
	}
}

func TestCancelledRunsNeverPassForComplete(t *testing.T) {
	for _, text := range []string{"SELECT n WHERE false", "SELECT count(*)", "SELECT n ORDER BY n", "SELECT n GROUP BY n"} {
		// The producer may notice the cancellation first, or leave that to Run.
		for _, producerStops := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			rows := counting(func(n int64) bool {
				if n > 10_000 {
					t.Fatalf("%s goes on after it was cancelled", text)
				}
				if n == 10 {
					cancel()
				}
				return n == 10 && producerStops
			})
			err := compileOverNumbers(t, text).Run(ctx, nil, rows, func([]any) error { return errors.New("a row was emitted") })
			if cancel(); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: got %v", text, err)
			}
		}
	}
}

func TestAnErrorOfEmitEndsTheRun(t *testing.T) {
	closed := errors.New("closed")
	for _, text := range []string{"SELECT n", "SELECT n ORDER BY n", "SELECT n GROUP BY n"} {
		calls := 0
		err := compileOverNumbers(t, text).Run(t.Context(), nil, counting(func(n int64) bool { return n == 9 }), func([]any) error {
			calls++
			return closed
		})
		if err != closed || calls != 1 {
			t.Errorf("%s: got %v after %d rows", text, err, calls)
		}
	}
}

var oneValue = &ast.Select{Items: []ast.Item{{Name: "connected", Expr: &ast.Expr{Kind: ast.Param, Index: 1}}}, Limit: -1}

func oneEmptyRow(yield func([]any) bool) { yield(nil) }

func TestParamsAndColumns(t *testing.T) {
	q, err := Compile(oneValue, nil)
	if err != nil {
		t.Fatal(err)
	}
	var got []any
	err = q.Run(t.Context(), []any{false, true}, oneEmptyRow, func(row []any) error { got = row; return nil })
	if err != nil || !slices.Equal(got, []any{true}) || !slices.Equal(q.Columns(), []string{"connected"}) {
		t.Errorf("got %v under %v: %v", got, q.Columns(), err)
	}
}

func BenchmarkCompileAndRunOneValue(b *testing.B) {
	params := []any{false, true}
	b.ReportAllocs()
	for b.Loop() {
		q, err := Compile(oneValue, nil)
		if err == nil {
			err = q.Run(b.Context(), params, oneEmptyRow, func([]any) error { return nil })
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
