package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
)

func TestFollowAppliesLinesAsTheyComeAndLetsQueriesIn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.db")
	db := open(t, Options{Path: path})
	exec(t, db, "CREATE STREAM g; WATCH SELECT edges EVERY 1 EDGES")
	feed, writer := io.Pipe()
	defer writer.Close()
	rows, ended := make(chan string), make(chan error)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		ended <- db.Run(ctx, "FOLLOW STDIN", &Session{Stdin: feed, OnResult: func(r *Result) error {
			rows <- spellRow(r.Rows[0])
			return nil
		}})
	}()
	for i := 1; i <= 3; i++ {
		fmt.Fprintf(writer, "hub v%d\n", i)
		if got, want := <-rows, fmt.Sprintf("%d | NULL | %[1]d", i); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		expect(t, db, "SELECT vertices", fmt.Sprint(i+1))
	}
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	check(t, db.Close())
	expect(t, open(t, Options{Path: path}), "SELECT edges", "3")
}

func TestFollowGoesOnAfterOthersChangeItsStream(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g; WATCH SELECT edges EVERY 1 EDGES")
	feed, writer := io.Pipe()
	defer writer.Close()
	applied, ended := make(chan bool), make(chan error)
	go func() {
		ended <- db.Run(t.Context(), "FOLLOW STDIN", &Session{Stdin: feed, OnResult: func(*Result) error { applied <- true; return nil }})
	}()
	for i, sql := range []string{"LOAD " + file(t, "v1 gone\nlonely\n"), "INSERT EDGE ('own', 'v2')", "ALTER STREAM g ADD MST", "DROP STREAM g"} {
		fmt.Fprintf(writer, "hub v%d\n", i)
		<-applied
		if i == 3 {
			expect(t, db, "SELECT vertices, components, mst_weight, distance('own', 'v1')", "6 | 1 | 5 | 3")
		}
		if _, err := db.Exec(t.Context(), sql); (err != nil) != (i == 0) {
			t.Fatalf("%s: %v", sql, err)
		}
	}
	fmt.Fprintln(writer, "hub late")
	expectError(t, <-ended, "g was dropped")
}

func TestFollowWarnsOfASkippedLineWhileItRuns(t *testing.T) {
	feed, writer := io.Pipe()
	go fmt.Fprint(writer, "a b\nlonely\n")
	var warnings []string
	check(t, open(t, Options{}).Run(t.Context(), "CREATE STREAM g; FOLLOW STDIN (on_error='skip')", &Session{Stdin: feed, OnMessage: func(m Message) {
		if m.Level == Warning {
			warnings = append(warnings, m.Text)
			writer.Close()
		}
	}}))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "stdin:2") {
		t.Errorf("got %q", warnings)
	}
}

func TestFollowKeepsTheLinesBeforeABadOne(t *testing.T) {
	for cause, feed := range map[string]string{
		"time":  "src,dst,time\na,b,100\nb,c,200\nc,d,\nd,e,300\n",
		"empty": "src,dst,time\na,b,100\nb,c,200\nc,,250\nd,e,300\n",
	} {
		db := open(t, Options{})
		err := db.Run(t.Context(), "CREATE STREAM g WITH CONNECTIVITY, WINDOW 1 HOUR; FOLLOW STDIN", &Session{Stdin: strings.NewReader(feed)})
		expectError(t, err, ":4", cause)
		expect(t, db, "SELECT vertices, edges", "3 | 2")
	}
}

func TestAWindowForgetsTheNamesThatLeftIt(t *testing.T) {
	const edges = 250_000
	var feed strings.Builder
	for i := range edges {
		fmt.Fprintf(&feed, "n%d n%d\n", 2*i, 2*i+1)
	}
	for _, verb := range []string{"LOAD", "FOLLOW"} {
		path := filepath.Join(t.TempDir(), "g.db")
		db := open(t, Options{Path: path})
		check(t, db.Run(t.Context(), "CREATE STREAM g WITH WINDOW 1000, EXACT(edges=5000);"+verb+" STDIN", &Session{Stdin: strings.NewReader(feed.String())}))
		exec(t, db, "INSERT EDGE ('n%d', 'last')", 2*edges-1)
		check(t, db.Close())

		db = open(t, Options{Path: path})
		results, err := db.Exec(t.Context(), "SHOW STREAMS")
		check(t, err)
		if names := results[0].Rows[0][1].(int64); names > edges {
			t.Errorf("%s left %d names", verb, names)
		}
		expect(t, db, fmt.Sprintf("SELECT vertices, components, distance('n%d', 'last'), connected('n0', 'n1')", 2*edges-2), "1999 | 999 | 2 | false")
	}
}

func TestConcurrentCallersTakeTurns(t *testing.T) {
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM g")
	var callers sync.WaitGroup
	for caller := range 8 {
		callers.Go(func() {
			for i := range 50 {
				err := db.Apply(t.Context(), "g", []Update{{Src: fmt.Sprint(caller), Dst: fmt.Sprint(caller, "/", i)}})
				results, queryErr := db.Exec(t.Context(), fmt.Sprintf("SELECT component_size(%d) FROM g", caller))
				if err != nil || queryErr != nil || results[0].Rows[0][0] != int64(i+2) {
					t.Errorf("caller %d, step %d: %v, %v", caller, i, err, queryErr)
					return
				}
			}
		})
	}
	callers.Wait()
	expect(t, db, "SELECT components, edges FROM g", "8 | 400")
}

func TestFollowTakesLinesHoweverTheirBytesArrive(t *testing.T) {
	for _, lines := range [][3]string{
		{"a b\n", "b c\n", "c d"},
		{"a b\r", "\nb c\r", "\nc d\r\n"},
		{"\ufeff# note\nto,from\nb,a\n", "\"c\",b\n", "d,c\n"},
		{"{\"src\":\"a\",\"dst\":\"b\"}\n", "{\"src\":\"b\",\"dst\":\"c\"}\n", "{\"src\":\"c\",\"dst\":\"d\"}"},
		{"\xff\xfea\x00 \x00b\x00\n\x00", "b\x00 \x00c\x00\n\x00", "c\x00 \x00d\x00"},
		{"connected\na,b\n", "b,c\n", "c,d\n"}, // the line that is skipped says nothing of the layout
	} {
		l := &logs{TB: t, db: open(t, Options{})}
		exec(t, l.db, "CREATE STREAM g")
		in, out := io.Pipe()
		ended := make(chan error)
		go func() { ended <- l.db.Run(t.Context(), "FOLLOW STDIN (on_error='skip')", &Session{Stdin: in}) }()
		for i, line := range lines {
			for at := range len(line) {
				io.WriteString(out, line[at:at+1])
			}
			if i == 2 {
				out.Close()
			}
			l.has("ab bc cd"[:3*i+2])
		}
		check(t, <-ended)
	}
	err := open(t, Options{}).Run(t.Context(), "CREATE STREAM g; FOLLOW STDIN", &Session{Stdin: iotest.OneByteReader(strings.NewReader("1 2\r\n2 3\r\noops\r\n"))})
	expectError(t, err, "stdin:3", "oops")
}
