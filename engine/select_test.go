package engine

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/parser"
)

func TestParametersAreValuesAndNeverText(t *testing.T) {
	db := open(t, Options{})
	ask := func(sql string, params ...any) string {
		t.Helper()
		results, err := db.ExecWith(t.Context(), sql, params...)
		check(t, err)
		var lines []string
		for _, row := range results[len(results)-1].Rows {
			lines = append(lines, spellRow(row))
		}
		return strings.Join(lines, "; ")
	}
	const awkward = "o'); DROP STREAM g; --"
	at, path := time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC), filepath.Join(t.TempDir(), "it's $1.csv")
	check(t, os.WriteFile(path, []byte("a,b\n1,2\n"), 0o644))
	for _, c := range []struct{ got, want string }{
		{ask("CREATE STREAM g WITH EXACT, WINDOW $5 DAYS; INSERT EDGE ($1, $2, $3) AT $4, ($2, '007', $6) AT $4; SELECT * FROM g.edges",
			awkward, 7, float32(2.5), at, 3, nil), "7 | 007 | 1; 7 | " + awkward + " | 2.5"},
		{ask("SELECT distance($1, $2), kconnected($3) FROM g THRESHOLD $4", Vertex(awkward), "007", uint8(1), 0.5), "2 | true"},
		{ask("SELECT dst FROM g.edges WHERE weight > $1 AND src = $2 ORDER BY $3 LIMIT $3::int", value.Field("2"), 7, 1), awkward},
		{ask("SELECT count(*) FROM g.neighbors($1, $2) WHERE vertex LIKE $3", "007", value.Field("2"), "o%"), "1"},
		{ask("SELECT $1 + 60, $1 < now(), $2 IS NULL, $3, '$1'", at, nil, uint64(math.MaxUint64)), "2024-05-01T00:01:00Z | true | true | 18446744073709551615 | $1"},
		{ask("SELECT column2 FROM $1 (header=$2)", path, false), "b; 2"},
		{ask("DELETE FROM g WHERE src = $1 AND dst = $2; DELETE VERTEX $3; SELECT vertices, edges", "007", 7, awkward), "2 | 0"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
	for want, param := range map[string]any{"cannot be a struct {}": struct{}{}, "not a finite": math.NaN(), "cannot be NULL": nil, "UTF-8": "\xff", "cannot be empty": ""} {
		_, err := db.ExecWith(t.Context(), "INSERT VERTEX $1", param)
		expectError(t, err, want)
	}
}

// chain is a stream with the edges from 0 to 1, and so on up to n.
func chain(t testing.TB, db *DB, declaration string, n int) {
	t.Helper()
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "v%d v%d\n", i, i+1)
	}
	exec(t, db, "CREATE STREAM %s; LOAD %s", declaration, file(t, text.String()))
}

func TestAStreamThatFeedsItselfSeesItsEdgesAsTheyWere(t *testing.T) {
	const n = 2*insertBatch + 10
	for _, options := range []Options{{}, {MemoryLimit: 1 << 30, Path: filepath.Join(t.TempDir(), "g.db")}} {
		db := open(t, options)
		chain(t, db, "g", n)
		exec(t, db, "INSERT INTO g SELECT src || dst, 'hub' FROM g.edges WHERE degree(src) <= 2 AND component_size(dst) = %d", n+1)
		expect(t, db, "SELECT edges, vertices FROM g", fmt.Sprintf("%d | %d", 2*n, 2*n+2))

		before := state(t, db, "g")
		_, err := db.Exec(t.Context(), "INSERT INTO g SELECT 'new ' || src, nullif(dst, 'v99999') FROM g.edges")
		if expectError(t, err, "cannot be NULL"); state(t, db, "g") != before {
			t.Error("rows before the bad one stayed")
		}
	}
}

func TestAWindowThatForgetsNamesTakesRowsOfAnotherStream(t *testing.T) {
	db := open(t, Options{})
	chain(t, db, "g", 3*insertBatch)
	exec(t, db, "CREATE STREAM w WITH WINDOW 5, EXACT(edges=0) AS SELECT src, dst FROM g.edges")
	expect(t, db, "SELECT * FROM w.edges", exec(t, db, "SELECT * FROM g.edges LIMIT 5 OFFSET %d", 3*insertBatch-5))
}

func TestJoinsAndSortsCountAgainstTheMemoryLimit(t *testing.T) {
	db := open(t, Options{MemoryLimit: 8 << 20})
	chain(t, db, "g WITH EXACT", 2000)
	const pairs = "SELECT a.src, b.dst FROM g.edges a, g.edges b"
	for _, sql := range []string{pairs + " ORDER BY 2, 1", "SELECT count(*) FROM g.edges LEFT JOIN (" + pairs + ") p USING (src)"} {
		_, err := db.Exec(t.Context(), sql)
		expectError(t, err, "would pass the memory limit of", "or raise --memory-limit")
	}
	expect(t, db, pairs+" WHERE a.src < 'v11' ORDER BY 2 DESC, 1 LIMIT 1", "v0 | v999")
}

func TestADeletedVertexLeavesNoBytesAfterVacuum(t *testing.T) {
	options := Options{Path: filepath.Join(t.TempDir(), "g.db")}
	db := open(t, options)
	exec(t, db, "CREATE STREAM g WITH SPANNER, SKETCH CONNECTIVITY, WINDOW 9; INSERT EDGE ('Zebulon Quux', 'keeper'), ('keeper', 2), (2, 'Zebulon Quux')")
	exec(t, db, "DELETE VERTEX 'Zebulon Quux' FROM g; VACUUM")
	check(t, db.Close())
	stored, err := os.ReadFile(options.Path)
	check(t, err)
	// The file's blocks are compressed.
	const frame = "\x28\xb5\x2f\xfd"
	for _, block := range bytes.Split(stored, []byte(frame))[1:] {
		unpacker, err := zstd.NewReader(strings.NewReader(frame + string(block)))
		check(t, err)
		unpacked, _ := io.ReadAll(unpacker) // other bytes follow the frame
		unpacker.Close()
		stored = append(stored, unpacked...)
	}
	if bytes.Contains(stored, []byte("Zebulon")) || !bytes.Contains(stored, []byte("keeper")) {
		t.Error("the file does not have just the names that stay")
	}
	expect(t, open(t, options), "SELECT vertices, edges, (edges WINDOW), distance(2, 'keeper') FROM g", "2 | 1 | 1 | 1")
}

func TestTypesAreKnownBeforeAQueryRuns(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g; INSERT EDGE (1, 2, 0.5), (2, 3, 2), (1, 3, 1)")
	var queries []string
	for _, table := range summary.Relations {
		queries = append(queries, "SELECT * FROM g."+table.Name()+map[summary.Arguments]string{summary.TwoVertices: "(1, 2)", summary.VertexAndHops: "(1)"}[table.Arguments])
	}
	for _, f := range summary.Functions {
		call := string(f.Topic) + map[summary.Arguments]string{summary.TwoVertices: "(1, 2)", summary.OneVertex: "(1)", summary.SomeVertices: "(1)", summary.OneNumber: "(1)"}[f.Arguments]
		queries = append(queries, fmt.Sprintf("SELECT %s, lower_bound(%[1]s), source(%[1]s)", call))
	}
	queries = append(queries, "SELECT count(*), avg(size), sum(size) / 2, min(component) || '', max(size) > 1, now() - 1, round(1), iif(true, 1.5, 2) FROM g.components")
	for _, sql := range queries {
		statement, err := parser.Parse(sql)
		check(t, err)
		check(t, db.locked(t.Context(), &sessionState{}, nil, func(r *run) error {
			p, err := r.prepare(statement.(*ast.Select))
			if err != nil {
				return err
			}
			_, err = r.evaluate(p, func(row []any) error {
				for i, foretold := range p.types() {
					if value.TypeOf(row[i]) != foretold && row[i] != nil {
						t.Errorf("%s: %s is %T, but was said to be of type %d", sql, p.columns()[i], row[i], foretold)
					}
				}
				return nil
			})
			return err
		}))
	}
}

func TestARepeatedQuestionIsAskedOfItsOwnVerticesAndSummaries(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM h; INSERT EDGE (1, 4); CREATE STREAM g WITH SPANNER(t=2); INSERT EDGE (1, 2), (2, 3), (3, 4), (4, 1)")
	expect(t, db, "SELECT distance(1, 2), degree(1); SELECT distance(1, 4), degree(2) FROM g; SELECT distance(4, 1), degree(1) FROM h", "1 | 2\n3 | 2\n1 | 1")
	expect(t, db, "SELECT kconnected(2) FROM g; SELECT kconnected(3); SELECT distance(1, 2), distance(1, 2); SELECT distance(1, 2), distance(1, 4)", "true\nfalse\n1 | 1\n1 | 3")
	_, err := db.Exec(t.Context(), "SELECT    distance(1, 9), degree(1)")
	if expectError(t, err, "no vertex '9'"); err.(*Error).Offset != 22 {
		t.Errorf("the error is at %d", err.(*Error).Offset)
	}
	results, err := db.Exec(t.Context(), "SELECT edges")
	check(t, err)
	results[0].Columns[0] = "the caller's own"
	if results, _ = db.Exec(t.Context(), "SELECT edges"); results[0].Columns[0] != "edges" {
		t.Errorf("the column is now %s", results[0].Columns[0])
	}
	expect(t, db, "ALTER STREAM g ADD SPANNER(t=1); SELECT distance(1, 4), degree(2) FROM g", "1 | 2")
}

func TestTheLargestComponentsAreThoseOfTheWholeTable(t *testing.T) {
	db := open(t, Options{})
	for seed := range 20 {
		random := graphtest.Rand(seed)
		var edges strings.Builder
		for range 700 {
			fmt.Fprintf(&edges, "v%d v%d\n", random.IntN(2500), random.IntN(2500))
		}
		exec(t, db, "DROP STREAM IF EXISTS g; CREATE STREAM g WITH %s; LOAD %s", []string{"EXACT", "CONNECTIVITY", "WINDOW 600"}[seed%3], file(t, edges.String()))
		best := exec(t, db, "SELECT * FROM g.components ORDER BY size DESC LIMIT %d OFFSET 1", 1+seed/2)
		if all := exec(t, db, "SELECT * FROM g.components ORDER BY size DESC"); !slices.Equal(strings.Split(all, "\n")[1:2+seed/2], strings.Split(best, "\n")) {
			t.Fatalf("seed %d: got\n%s", seed, best)
		}
	}
}
