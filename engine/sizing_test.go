package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// said runs statements that must succeed, and returns their messages.
func said(t *testing.T, db *DB, format string, args ...any) string {
	t.Helper()
	var messages strings.Builder
	session := &Session{OnMessage: func(m Message) { messages.WriteString(m.Text + "\n") }}
	check(t, db.Run(t.Context(), fmt.Sprintf(format, args...), session))
	return messages.String()
}

func expectIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q is not in:\n%s", part, text)
		}
	}
}

// band lists the first edges of the graph in which each vertex meets the width before it.
func band(edges, width int) string {
	var text []byte
	for v := 1; edges > 0; v++ {
		for u := max(v-width, 0); u < v && edges > 0; u, edges = u+1, edges-1 {
			text = fmt.Appendf(text, "%d %d\n", u, v)
		}
	}
	return string(text)
}

// payments lists many weights on each edge of a ring, which an exact copy keeps and a sketch does not.
func payments(vertices, each int) string {
	var text []byte
	for i := range vertices * each {
		text = fmt.Appendf(text, "%d %d %d\n", i%vertices, (i+1)%vertices, i)
	}
	return string(text)
}

func TestTheDefaultReserveLastsWhileTheGraphIsSparse(t *testing.T) {
	db := open(t, Options{})
	sparse, dense := file(t, band(1_100_000, 32)), file(t, band(1_100_000, 33))
	exec(t, db, "CREATE STREAM sparse WITH CONNECTIVITY; LOAD %s", sparse)
	expect(t, db, "SELECT edges, source(edges), distance(0, 64)", "1100000 | EXACT | 2")

	exec(t, db, "CREATE STREAM bare; LOAD %s", dense)
	expect(t, db, "SELECT edges, distance(0, 66), source(components)", "1100000 | 2 | EXACT")
	expect(t, db, "SELECT components, source(components) FROM bare USING SKETCH CONNECTIVITY", "1 | SKETCH CONNECTIVITY")

	expectIn(t, said(t, db, "CREATE STREAM dense WITH SKETCH CONNECTIVITY; LOAD %s", dense), "more than 32 for each vertex", "reserve is dropped")
	expect(t, db, "SELECT components, guarantee(edges)", "1 | estimate")

	for _, with := range []string{"WINDOW 10", "CONNECTIVITY, EXACT(edges=1000000)"} {
		expectIn(t, said(t, db, "CREATE STREAM g WITH %s; LOAD %s; DROP STREAM g", with, sparse), "more than 1,000,000 distinct edges, so")
	}
}

func TestABareStreamHandsOverOnlyToWhatIsSmaller(t *testing.T) {
	options := Options{MemoryLimit: 1 << 20, Path: filepath.Join(t.TempDir(), "g.db")}
	db := open(t, options)
	exec(t, db, "CREATE STREAM g; INSERT EDGE ('a', 'b')")
	before := state(t, db, "g")
	_, err := db.Exec(t.Context(), "LOAD "+file(t, band(800_000, 40)))
	expectError(t, err, "memory limit", "the exact graph", "CONNECTIVITY")
	if state(t, db, "g") != before {
		t.Fatal("the failed LOAD changed the stream")
	}

	ring := file(t, payments(100, 1000))
	if messages := said(t, db, "LOAD %s; LOAD %[1]s; DELETE EDGE ('a', 'b')", ring); strings.Count(messages, "hands over") != 1 {
		t.Fatalf("said:\n%s", messages)
	}
	for range 2 {
		expect(t, db, "SELECT components, source(components) FROM g", "3 | SKETCH CONNECTIVITY")
		check(t, db.Close())
		db = open(t, options)
	}
}

func TestDefaultReservesGiveWayBeforeAStatementFails(t *testing.T) {
	db := open(t, Options{MemoryLimit: 1 << 20})
	heavy, lighter := file(t, payments(100, 1000)), file(t, payments(100, 280))
	expectIn(t, said(t, db, "CREATE STREAM g WITH SKETCH CONNECTIVITY; LOAD %s", heavy), "memory limit, so its exact reserve is dropped")
	expect(t, db, "SELECT components, vertices; DROP STREAM g", "1 | 100")

	exec(t, db, "CREATE STREAM g WITH CONNECTIVITY, EXACT(edges=1000000)")
	_, err := db.Exec(t.Context(), "LOAD "+heavy)
	expectError(t, err, "memory limit")

	// Another stream's reserve goes only if that saves the statement.
	exec(t, db, "CREATE STREAM other WITH CONNECTIVITY; LOAD %s", lighter)
	_, err = db.Exec(t.Context(), "LOAD "+heavy+" INTO g")
	expectError(t, err, "memory limit")
	expect(t, db, "SELECT source(edges) FROM other", "EXACT")
	expectIn(t, said(t, db, "LOAD %s INTO g", lighter), "other has reached the memory limit")
	expect(t, db, "SELECT components, source(edges) FROM other; SELECT edges FROM g", "1 | COUNTERS\n100")
}

func TestAReserveSizedInBytes(t *testing.T) {
	options := Options{Path: filepath.Join(t.TempDir(), "g.db")}
	db := open(t, options)
	_, err := db.Exec(t.Context(), "CREATE STREAM g WITH EXACT(memory='lots')")
	expectError(t, err, "memory must be a size")
	exec(t, db, "CREATE STREAM g WITH CONNECTIVITY, EXACT(memory='500KB'); LOAD %s", file(t, band(100_000, 10)))
	check(t, db.Close())
	db = open(t, options)
	expect(t, db, "SELECT edges, source(edges) FROM g", "100000 | EXACT(memory='500KB')")
	_, err = db.Exec(t.Context(), "ALTER STREAM g ADD EXACT(memory=1000)")
	expectError(t, err, "which is more than EXACT(memory='1000') holds")
	expectIn(t, said(t, db, "LOAD %s", file(t, payments(100, 1000))), "more than 488.3 KiB of edges")
	check(t, db.Close())
	expectIn(t, exec(t, open(t, options), "SHOW SUMMARIES FROM g"), "EXACT(memory='500KB') | nothing")
}

func TestABareStreamCountsAsDeclaringItsSketch(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, `CREATE STREAM sketch WITH SKETCH CONNECTIVITY; INSERT EDGE (3, 4);
		CREATE STREAM lean WITH SKETCH CONNECTIVITY, EXACT(edges=0); INSERT EDGE (5, 6);
		CREATE STREAM g; INSERT EDGE (1, 2), (2, 3), (1, 3); MERGE sketch INTO g; MERGE g INTO sketch`)
	expect(t, db, "SELECT components, source(components) FROM g", "1 | EXACT")
	expect(t, db, "SELECT vertices, source(components) FROM sketch", "4 | SKETCH CONNECTIVITY")
	expect(t, db, "ALTER STREAM g ADD SPANNER; SELECT source(distance(1, 4)), source(mincut) FROM g", "SPANNER | EXACT")
	expect(t, db, "ALTER STREAM g DROP SPANNER; MERGE lean INTO g; SELECT components, source(components) FROM g", "2 | SKETCH CONNECTIVITY")
	expect(t, db, `CREATE STREAM w; INSERT EDGE (1, 2), (2, 3); ALTER STREAM w ADD WINDOW 1;
		ALTER STREAM w DROP SKETCH CONNECTIVITY; SELECT edges FROM w`, "1")
}

func TestShowSummariesSaysWhatIsLargerThanTheGraph(t *testing.T) {
	db := open(t, Options{})
	edges := file(t, band(50_000, 20))
	for i, reserve := range []string{"EXACT", "EXACT(edges=0)"} {
		exec(t, db, "CREATE STREAM g%d WITH SKETCH CONNECTIVITY, CONNECTIVITY, %s; LOAD %s", i, reserve, edges)
		rows := strings.Split(exec(t, db, "SHOW SUMMARIES"), "\n")
		if !strings.Contains(rows[0], "larger than the exact graph") || strings.Contains(rows[1], "larger") || strings.Contains(rows[0], "idle") != (i == 0) {
			t.Errorf("with %s: %q", reserve, rows)
		}
	}
}

func TestABulkLoadCountsItsAbsentDeletions(t *testing.T) {
	var text strings.Builder
	for v := range 3000 {
		fmt.Fprintf(&text, "+ %d %d\n+ %[2]d %[1]d\n- %[1]d %[2]d\n- 0 %d\n", v+1, v+2, v+1)
	}
	options := Options{Path: filepath.Join(t.TempDir(), "g.db")}
	db := open(t, options)
	exec(t, db, "CREATE STREAM g; INSERT VERTEX 0; LOAD %s", file(t, band(900_000, 30)))
	for range 2 {
		exec(t, db, "LOAD %s INTO g", file(t, text.String()))
		check(t, db.Close())
		db = open(t, options)
	}
	expectIn(t, said(t, db, "LOAD %s INTO g", file(t, text.String())), "6,000 inserted, 3,000 deleted, 3,000 deletions of an absent edge")
	expectIn(t, exec(t, db, "SHOW STREAMS"), "| 918000 | 9030 |")
	expect(t, db, "ALTER STREAM g ADD WINDOW 4; SELECT edges FROM g WINDOW 4", "2")
}

func TestALoadIntoALargeStreamNeitherCopiesNorStoresItAgain(t *testing.T) {
	options := Options{Path: filepath.Join(t.TempDir(), "g.db")}
	db := open(t, options)
	large, more := randomEdges(1, 300_000, 1_200_000), randomEdges(2, 400_000, 20_000)
	exec(t, db, "CREATE STREAM g; LOAD %s; SELECT components FROM g USING SKETCH CONNECTIVITY", file(t, large))
	e := db.streams["g"]
	check(t, e.protect(t.Context(), e.Names().Len()))
	if e.undo.size > 1000 {
		t.Errorf("protecting it copies %d bytes", e.undo.size)
	}
	before := state(t, db, "g")
	_, err := db.Exec(t.Context(), "LOAD "+file(t, randomEdges(3, 400_000, 600_000)+"1 2 three\n"))
	if expectError(t, err, "600001"); state(t, db, "g") != before {
		t.Fatal("the failed LOAD changed the stream")
	}
	size := func() int64 {
		info, err := os.Stat(options.Path)
		check(t, err)
		return info.Size()
	}
	stored := size()
	if exec(t, db, "LOAD %s", file(t, more)); size() > stored+stored/2 {
		t.Errorf("the file grew from %d bytes to %d", stored, size())
	}
	before = state(t, db, "g")
	if check(t, db.Close()); state(t, open(t, options), "g") != before {
		t.Error("it opens as another stream")
	}
}

func TestALargeSketchMakesRoomForACostlyQuestion(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g WITH SKETCH CONNECTIVITY(keep=0); LOAD %s", file(t, band(40_000, 2)))
	for _, step := range []struct {
		question, want string
		idle           bool
	}{{"components", "1", false}, {"triangles", "19999", true}, {"components", "1", false}, {"triangles", "19999", false}} {
		expect(t, db, "SELECT "+step.question, step.want)
		if states := exec(t, db, "SHOW SUMMARIES"); strings.Contains(states, "idle") != step.idle {
			t.Fatalf("after %s:\n%s", step.question, states)
		}
	}
}
