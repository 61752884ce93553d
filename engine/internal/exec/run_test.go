package exec

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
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

// counting is a table of 0, 1, 2 and so on, in batches of 100, until stop returns true.
func counting(stop func(n int64) bool) table {
	return table{columns: []string{"n"}, scan: func(emit Sink) error {
		for n := int64(0); !stop(n); {
			column := batch.Column{Kind: batch.Ints}
			for ; len(column.Ints) < 100; n++ {
				column.Ints = append(column.Ints, n)
			}
			if err := emit(&batch.Batch{Len: 100, Columns: []batch.Column{column}}); err != nil {
				return err
			}
		}
		return nil
	}}
}

func TestRowsStreamAndStopAtTheLimit(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT DISTINCT n WHERE n % 2 = 1 LIMIT 2 OFFSET 1":                                    "3; 5",
		"SELECT n FROM (SELECT n FROM 't' LIMIT 150) a LIMIT 1 OFFSET 2":                        "2",
		"SELECT n FROM 't' UNION ALL SELECT n FROM 't' LIMIT 2":                                 "0; 1",
		"SELECT n FROM 't' JOIN (SELECT 3 AS n) b USING (n) LIMIT 1":                            "3",
		"SELECT EXISTS (SELECT 1 FROM 't' WHERE n > 5) LIMIT 1":                                 "true",
		"SELECT n WHERE 9223372036854775800 + n > 0 LIMIT 2":                                    "0; 1",
		"SELECT n FROM (SELECT n, 9223372036854775800 + n AS m FROM 't') a WHERE m > 0 LIMIT 2": "0; 1",
	} {
		rows, err := counting(func(n int64) bool {
			if n > 0 {
				t.Fatalf("%s reads a second batch", text)
			}
			return false
		}).query(text)
		if err != nil || spell(rows) != want {
			t.Errorf("%s: got %s, %v", text, spell(rows), err)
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

// holding has a query for each operator that keeps rows.
var holding = []string{
	"SELECT n ORDER BY n", "SELECT n GROUP BY n", "SELECT count(DISTINCT n)", "SELECT count(*) FROM (SELECT DISTINCT n FROM 't') a",
	"SELECT string_agg(n, ',')", "SELECT 1 FROM 't' a JOIN 't' b ON a.n = b.n", "SELECT 1 NOT IN (SELECT n FROM 't')",
	"SELECT 1 EXCEPT SELECT n FROM 't'", "WITH w AS (SELECT n FROM 't') SELECT n FROM w UNION ALL SELECT n FROM w",
	"SELECT (SELECT max(b.n) FROM 't' b WHERE b.n = a.n) FROM 't' a",
}

func TestCancelledRunsNeverPassForComplete(t *testing.T) {
	for _, text := range append([]string{"SELECT n WHERE false", "SELECT count(*)"}, holding...) {
		ctx, cancel := context.WithCancel(t.Context())
		rows, err := files{"t": counting(func(n int64) bool {
			if n > 10_000 {
				t.Fatalf("%s goes on after it was cancelled", text)
			} else if n == 500 {
				cancel()
			}
			return false
		})}.run(ctx, Limits{}, text)
		if cancel(); !errors.Is(err, context.Canceled) || rows != nil {
			t.Errorf("%s: got %d rows, %v", text, len(rows), err)
		}
	}
}

func TestALoopJoinStopsWhenCancelled(t *testing.T) {
	for _, join := range []string{"JOIN 't' b ON a.n + b.n < 0", "WHERE EXISTS (SELECT 1 FROM 't' b WHERE a.n + b.n < 0)", ", 't' b"} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := files{"t": counting(func(n int64) bool { return n == 300_000 })}.run(ctx, Limits{}, "SELECT count(*) FROM 't' a "+join)
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", join, err)
		}
	}
}

type room int64

func (r room) Room() (int64, string) { return int64(r), "the limit" }

func TestHeldRowsCountAgainstMemory(t *testing.T) {
	numbers, limits := files{"t": counting(func(n int64) bool { return n == 100_000 })}, Limits{Memory: room(300_000)}
	for _, text := range holding {
		if _, err := numbers.run(t.Context(), limits, text); err == nil || !strings.Contains(err.Error(), "would pass the limit") {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for _, text := range []string{
		"SELECT n ORDER BY n DESC LIMIT 10", "SELECT sum(n) GROUP BY n % 10", "SELECT count(*) FROM 't' JOIN (SELECT 1 AS n) b USING (n)",
		"SELECT sum((SELECT count(DISTINCT a.n))) FROM 't' a WHERE n < 20000",
	} {
		if _, err := numbers.run(t.Context(), limits, text); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAnErrorOfEmitEndsTheRun(t *testing.T) {
	closed := errors.New("closed")
	for _, text := range []string{"SELECT n", "SELECT n ORDER BY n", "SELECT n GROUP BY n", "SELECT 1 FROM 't' a, 't' b"} {
		program, err := files{"t": counting(func(n int64) bool { return n == 9000 })}.compile(text)
		if err != nil {
			t.Fatal(err)
		}
		calls := 0
		if err := program.Run(t.Context(), Limits{}, func(*batch.Batch) error { calls++; return closed }); err != closed || calls != 1 {
			t.Errorf("%s: got %v after %d batches", text, err, calls)
		}
	}
}
