package sqldriver

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
)

func Example() {
	db, _ := sql.Open("edgewise", ":memory:")
	defer db.Close()
	db.Exec("CREATE STREAM g WITH SPANNER(t=2)")
	db.Exec("INSERT EDGE ($1, $2), ($2, $3), ($3, $1) INTO g", "ann", "bob", 7)

	var hops, atLeast int
	db.QueryRow("SELECT distance($1, $2), lower_bound(distance($1, $2)) FROM g", "ann", 7).Scan(&hops, &atLeast)
	fmt.Println(hops, atLeast)
	// Output: 2 1
}

func open(t *testing.T, name, setup string) *sql.DB {
	t.Helper()
	db, err := sql.Open("edgewise", name)
	if err == nil {
		t.Cleanup(func() { db.Close() })
		_, err = db.Exec(setup)
	}
	if err != nil {
		t.Fatal(err)
	}
	return db
}

func TestAFileAndItsTypes(t *testing.T) {
	name := filepath.Join(t.TempDir(), "g.db") + "?seed=7&threads=1"
	db := open(t, name, "CREATE STREAM g")
	insert, _ := db.Prepare("INSERT EDGE ($1, $2, $3) INTO g")
	if result, err := insert.Exec(uint64(math.MaxUint64), "o'b", sql.NullFloat64{Float64: 2.5, Valid: true}); err != nil {
		t.Fatal(err)
	} else if count, _ := result.RowsAffected(); count != 1 {
		t.Error(count)
	}
	db.Close()

	rows, err := open(t, name, "USE g").Query("SELECT src, dst, weight, weight > 1, degree(src), NULL FROM g.edges")
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	columns, _ := rows.ColumnTypes()
	var got []string
	cells := make([]any, len(columns))
	rows.Next()
	rows.Scan(&cells[0], &cells[1], &cells[2], &cells[3], &cells[4], &cells[5])
	for i, column := range columns {
		got = append(got, fmt.Sprintf("%s %T %[2]v", column.DatabaseTypeName(), cells[i]))
	}
	if want := "TEXT string 18446744073709551615|TEXT string o'b|DOUBLE float64 2.5|BOOLEAN bool true|BIGINT int64 1|TEXT <nil> <nil>"; strings.Join(got, "|") != want {
		t.Error(got)
	}
}

func TestWritingWhileRowsAreOpen(t *testing.T) {
	core, _ := engine.Open(engine.Options{})
	defer core.Close()
	core.Exec(t.Context(), "CREATE STREAM g")
	for i := range 10_000 {
		core.Apply(t.Context(), "g", []engine.Update{{Src: fmt.Sprint(i), Dst: "hub"}})
	}
	db := OpenDB(core)
	defer db.Close()
	abandoned, _ := db.Query("SELECT * FROM g.edges")
	abandoned.Close()
	rows, err := db.Query("SELECT src FROM g.edges")
	if err != nil {
		t.Fatal(err)
	}
	for rows.Next() {
		var src int
		rows.Scan(&src)
		if _, err := db.Exec("DELETE EDGE ($1, 'hub') FROM g", src); err != nil {
			t.Fatal(err)
		}
	}
	left := -1
	if db.QueryRow("SELECT edges FROM g").Scan(&left); left != 0 || rows.Err() != nil {
		t.Error(left, rows.Err())
	}
}

func TestAnswersReachTheSession(t *testing.T) {
	db := open(t, "", "CREATE STREAM g WITH SPANNER(t=2); INSERT EDGE (1, 2), (2, 3), (3, 1)")
	var answers []engine.Answer
	ctx := WithSession(t.Context(), &engine.Session{OnResult: func(r *engine.Result) error { answers = r.Answers; return nil }})
	if err := db.QueryRowContext(ctx, "SELECT distance(1, 3) FROM g").Scan(new(int)); err != nil || len(answers) != 1 || answers[0].Guarantee != "bounded" {
		t.Error(answers, err)
	}
}

func TestErrors(t *testing.T) {
	db := open(t, "", "CREATE STREAM g")
	_, err := db.Query("USE g; SELECT edges FROM h")
	if failure, ok := errors.AsType[*engine.Error](err); !ok || failure.Offset != 25 {
		t.Errorf("%#v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, interrupted := db.ExecContext(cancelled, "INSERT EDGE (1, 2)")
	_, extra := db.Exec("INSERT EDGE (?, ?)", 1, 2)
	_, watch := db.Exec("WATCH g.merges")
	_, setting := sql.Open("edgewise", "?sede=1")
	reading, _ := db.BeginTx(t.Context(), &sql.TxOptions{ReadOnly: true})
	_, refused := reading.Exec("INSERT EDGE (1, 2)")
	writing, _ := db.Begin()
	writing.Exec("INSERT EDGE (1, 2)")
	for word, err := range map[string]error{"canceled": interrupted, "$1": extra, "CREATE WATCH": watch, "seed": setting, "read-only": refused, "commits itself": writing.Rollback()} {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("wanted %s, got %v", word, err)
		}
	}
	if err := reading.Rollback(); err != nil {
		t.Error(err)
	}
}
