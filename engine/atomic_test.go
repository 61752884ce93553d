package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func randomEdges(seed, vertices, edges int) string {
	return updateLines(graphtest.Random(graphtest.Rand(seed), vertices, edges).Inserts())
}

// The sizes choose each way of loading: into a small stream or a large one, of few rows or many.
func TestAFailedLoadChangesNothing(t *testing.T) {
	loads := map[int]string{100: randomEdges(2, 9000, 100), 2 * smallLoad: randomEdges(2, 9000, 2*smallLoad)}
	for _, held := range []int{0, 50, 100_000} {
		db := open(t, Options{})
		exec(t, db, "CREATE STREAM g WITH SKETCH CONNECTIVITY, WINDOW 100, EXACT(edges=200000); LOAD %s", file(t, randomEdges(1, 5000, held)))
		before := state(t, db, "g")
		for rows, text := range loads {
			_, err := db.Exec(t.Context(), "LOAD "+file(t, text+"+ lonely\n"))
			expectError(t, err, fmt.Sprintf("edges.txt:%d", rows+1))
			if state(t, db, "g") != before {
				t.Fatalf("%d bad rows changed a stream of %d edges", rows, held)
			}
		}
		exec(t, db, "LOAD %s", file(t, loads[2*smallLoad]))
		expect(t, db, "SELECT vertices, components", "9000 | 1")
	}
}

// interruptingReader cancels when its text is used up, and then blocks as a quiet pipe does.
type interruptingReader struct {
	text   io.Reader
	cancel context.CancelFunc
	done   <-chan struct{}
}

func (r interruptingReader) Read(p []byte) (int, error) {
	if n, _ := r.text.Read(p); n > 0 {
		return n, nil
	}
	r.cancel()
	<-r.done
	return 0, io.EOF
}

func TestAnInterruptedLoadChangesNothing(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g; INSERT EDGE ('a', 'b')")
	before := state(t, db, "g")
	ctx, cancel := context.WithCancel(t.Context())
	stdin := interruptingReader{strings.NewReader(randomEdges(1, 3000, 400_000)), cancel, t.Context().Done()}
	if err := db.Run(ctx, "LOAD STDIN", &Session{Stdin: stdin}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if state(t, db, "g") != before {
		t.Fatal("the stream changed")
	}
}

func TestTheMemoryLimitFailsAStatementCleanly(t *testing.T) {
	db := open(t, Options{MemoryLimit: 1 << 20})
	exec(t, db, "CREATE STREAM g WITH EXACT; INSERT EDGE (1, 2)")
	before := state(t, db, "g")
	_, err := db.Exec(t.Context(), "LOAD "+file(t, randomEdges(1, 40_000, 400_000)))
	expectError(t, err, "memory limit of 1.0 MiB", "EXACT", "--memory-limit")
	if state(t, db, "g") != before {
		t.Fatal("the failed LOAD changed the stream")
	}

	// The INSERT that passes the limit is undone, and those before it stay.
	for edges := 1; ; edges += 100 {
		var rows []string
		for i := range 100 {
			rows = append(rows, fmt.Sprintf("(0, %d)", 10+edges+i))
		}
		if _, err := db.Exec(t.Context(), "INSERT EDGE "+strings.Join(rows, ", ")); err != nil {
			expectError(t, err, "memory limit")
			expect(t, db, "SELECT edges, vertices", fmt.Sprintf("%d | %d", edges, edges+2))
			return
		}
	}
}

func TestApplyRefusesABadUpdateAndKeepsNone(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g")
	for _, bad := range []Update{{Src: "a"}, {Src: "a", Dst: "\xff"}, {Src: "a", Dst: "b", Weight: 2}} {
		expectError(t, db.Apply(t.Context(), "g", []Update{{Src: "x", Dst: "y"}, bad}), "update 1")
	}
	expect(t, db, "SELECT vertices", "0")
	check(t, db.Close())
	expectError(t, db.Apply(t.Context(), "g", nil), "closed")
}

func TestASmallLoadIntoALargeWindowNamesTheRowItRefuses(t *testing.T) {
	db := open(t, Options{})
	var timed strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&timed, "%d %d %d\n", i, i+1, 1000+i)
	}
	const columns = " (columns='src,dst,time')"
	exec(t, db, "CREATE STREAM g WITH WINDOW 1 DAY; LOAD %s"+columns, file(t, timed.String()))
	if size := db.streams["g"].Bytes(); size <= largeStream {
		t.Fatalf("a stream of %d bytes is not large", size)
	}
	before := state(t, db, "g")
	_, err := db.Exec(t.Context(), "LOAD "+file(t, "a,b,50000\nb,c,\n")+columns)
	if expectError(t, err, "edges.txt:2", "no time"); state(t, db, "g") != before {
		t.Fatal("the stream changed")
	}
	expect(t, db, "LOAD "+file(t, "a b 50000\n")+columns+"; SELECT edges", "40001")
}

func TestAnInsertionThatAWatchCannotReportSaysThatItWasMade(t *testing.T) {
	db, closed := open(t, Options{}), errors.New("closed pipe")
	exec(t, db, "CREATE STREAM g; WATCH SELECT edges EVERY 1 EDGES")
	err := db.Run(t.Context(), "INSERT EDGE (1, 2), (2, 3)", &Session{OnResult: func(*Result) error { return closed }})
	if expectError(t, err, "the change is made"); !errors.Is(err, closed) {
		t.Errorf("%v hides its cause", err)
	}
	expect(t, db, "SELECT edges", "2")
}
