package engine

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/sql/value"
)

const longestWait = 20 * time.Second

// eventually waits for a query to give rows that contain want.
func eventually(t testing.TB, db *DB, sql, want string) {
	t.Helper()
	for deadline := time.Now().Add(longestWait); ; time.Sleep(5 * time.Millisecond) {
		got := exec(t, db, "%s", sql)
		if got == want || strings.HasPrefix(sql, "SHOW") && strings.Contains(got, want) {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s\n got %s\nwant %s\n%s", sql, got, want, exec(t, db, "SHOW FEEDS"))
		}
	}
}

// logs is a folder of files, with a database that can be restarted.
type logs struct {
	testing.TB
	folder, path string
	db           *DB
}

func newLogs(t testing.TB) *logs {
	l := &logs{TB: t, folder: t.TempDir(), path: filepath.Join(t.TempDir(), "g.db")}
	l.start()
	exec(t, l.db, "CREATE STREAM g")
	return l
}

func (l *logs) start() {
	l.db = open(l, Options{Path: l.path})
	l.db.Link().Start(&Session{})
}

// whileDown changes the files between two runs.
func (l *logs) whileDown(change func()) {
	check(l, l.db.Close())
	change()
	l.start()
}

func (l *logs) in(name string) string     { return filepath.Join(l.folder, name) }
func (l *logs) quoted(name string) string { return value.Quote(l.in(name)) }
func (l *logs) move(from, to string)      { check(l, os.Rename(l.in(from), l.in(to))) }
func (l *logs) write(name, text string)   { check(l, os.WriteFile(l.in(name), []byte(text), 0o644)) }

func (l *logs) add(name, text string) {
	file, err := os.OpenFile(l.in(name), os.O_APPEND|os.O_WRONLY|os.O_CREATE, 0o644)
	check(l, err)
	file.WriteString(text)
	check(l, file.Close())
}

// age makes a file look long finished.
func (l *logs) age(name string, minutes int) {
	then := time.Now().Add(-time.Duration(minutes) * time.Minute)
	check(l, os.Chtimes(l.in(name), then, then))
}

func (l *logs) compress(name string) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write(readFile(l, l.in(name)))
	w.Close()
	l.write(name+".gz", packed.String())
	check(l, os.Remove(l.in(name)))
}

// has waits for g to hold the edges, written as "ab ab bc", in as many copies as are listed.
func (l *logs) has(edges string) {
	l.Helper()
	var want []string
	for _, edge := range slices.Compact(strings.Fields(edges)) {
		want = append(want, edge[:1]+" | "+edge[1:])
	}
	eventually(l, l.db, "SELECT src, dst FROM g.edges ORDER BY 1, 2", strings.Join(want, "\n"))
	for deadline := time.Now().Add(longestWait); copiesOf(l, l.db, "g") != len(strings.Fields(edges)); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.Fatalf("%s came as %d copies", edges, copiesOf(l, l.db, "g"))
		}
	}
}

func copiesOf(t testing.TB, db *DB, name string) (copies int) {
	check(t, db.locked(context.Background(), &db.own, nil, func(r *run) error {
		inserts, deletes := r.streams[name].Counts()
		copies = int(inserts - deletes)
		return nil
	}))
	return copies
}

// load resumes, and returns its warnings.
func (l *logs) load(name string) string {
	l.Helper()
	results, err := l.db.Exec(context.Background(), "LOAD "+l.quoted(name)+" INTO g (resume=true); SELECT 1")
	check(l, err)
	return strings.Join(results[0].Warnings, "\n")
}

func TestAFeedTakesEachRowOnceThroughRestarts(t *testing.T) {
	l := newLogs(t)
	exec(t, l.db, "CREATE FEED f INTO g FROM %s WHERE weight < 5", l.quoted("log.csv"))
	eventually(t, l.db, "SHOW FEEDS", "0 | 0 | 0 | waiting for a file")
	l.add("log.csv", "\ufeffweight,from,to\r\n1,a,b\r\n9,x,y\r")
	l.has("ab")
	l.add("log.csv", "\nheavy,b,c\r\n1,b,")
	eventually(t, l.db, "SHOW FEEDS", "| 1 | 4 | running; skipped "+l.in("log.csv")+":4")
	l.whileDown(func() { l.add("log.csv", "c\r\n1,a,b\r\n") })
	l.has("ab ab bc")
	fails(t, l.db, "CREATE FEED F INTO g FROM 'other'", "feed f already exists")

	l.whileDown(func() {})
	exec(t, l.db, "VACUUM; DROP FEED f")
	l.add("log.csv", "7,c,d\r\n")
	expect(t, l.db, "SHOW FEEDS", "")
	exec(t, l.db, "CREATE FEED f INTO g FROM %s (resume=true)", l.quoted("log.csv"))
	l.has("ab ab bc cd")
	expect(t, l.db, "DROP STREAM g; SHOW FEEDS", "")
}

func TestAFeedSurvivesEveryKindOfRotation(t *testing.T) {
	rotations := map[string]func(l *logs){
		"rename": func(l *logs) { l.move("log", "log.1") },
		"copy and truncate": func(l *logs) {
			l.write("log.1", string(readFile(l, l.in("log"))))
			check(l, os.Truncate(l.in("log"), 0))
		},
		"rename and compress": func(l *logs) { l.move("log", "log.1"); l.compress("log.1") },
	}
	for name, rotate := range rotations {
		for _, source := range []string{"log", "log*", ""} {
			for _, down := range []bool{false, true} {
				t.Run(fmt.Sprint(name, " of ", source, " down ", down), func(t *testing.T) {
					t.Parallel()
					l := newLogs(t)
					l.add("log", "w,from,to\n1,a,b\n")
					exec(t, l.db, "CREATE FEED f INTO g FROM %s (weight='w')", l.quoted(source))
					l.has("ab")
					change := func() {
						l.add("log", "1,b,c\n")
						rotate(l)
						l.add("log", "1,c,d\n") // with no header
					}
					if down {
						l.whileDown(change)
					} else {
						change()
					}
					l.has("ab bc cd")
					for _, name := range []string{"log.1", "log.1.gz"} {
						os.Chtimes(l.in(name), time.Time{}, time.Now().Add(-time.Minute))
					}
					l.whileDown(func() { l.add("log", "1,d,e\n") })
					l.has("ab bc cd de")
				})
			}
		}
	}
}

func TestTheLastLineOfALogCountsOnceItIsRotated(t *testing.T) {
	for _, rotate := range []func(l *logs){
		func(l *logs) { l.move("log", "log.1") },
		func(l *logs) { l.add("log", "d"); check(l, os.Remove(l.in("log"))) },
	} {
		l := newLogs(t)
		l.add("log", "a b\nb c")
		l.age("log", 5)
		exec(t, l.db, "CREATE FEED f INTO g FROM %s", l.quoted("log"))
		eventually(t, l.db, "SHOW FEEDS", "| 1 | 0 | 3 | running")
		rotate(l)
		l.add("log", "d e\n")
		eventually(t, l.db, "SHOW FEEDS", "| 3 | 0 | 0 | running")
	}
}

func TestAFeedTakesWholeFilesAndRecords(t *testing.T) {
	l := newLogs(t)
	exec(t, l.db, "CREATE STREAM h; INSERT EDGE ('a', 'b'); COPY h.edges TO %s; COPY h.edges TO %s; COPY h.edges TO %s",
		l.quoted("1.parquet"), l.quoted("2.graphml"), l.quoted("3.csv.zst"))
	exec(t, l.db, "CREATE FEED f INTO g FROM %s; CREATE FEED one INTO g FROM %s", l.quoted(""), l.quoted("2.graphml"))
	l.has("ab ab ab ab")
	l.whileDown(func() { l.write("4.txt", "b c\n") })
	l.has("ab ab ab ab bc")

	l = newLogs(t)
	l.write("people.csv", "id,mail,phone\n1,x,\n2,x,5\n3,,\n")
	exec(t, l.db, "CREATE FEED f INTO g FROM %s (id='id', keys='mail,phone')", l.quoted("people.csv"))
	eventually(t, l.db, "SHOW FEEDS", "| 3 | 0 | 0 | running")
	l.whileDown(func() { l.add("people.csv", "4,,\n") })
	eventually(t, l.db, "SELECT vertices, components FROM g", "6 | 3")
}

func TestLogsThatCameAndWentUnseenAreRead(t *testing.T) {
	l := newLogs(t)
	l.add("app.log", "a b\n")
	l.load("app.log")
	l.add("app.log", "b c")
	l.move("app.log", "app.log.2")
	l.write("app.log.3", "x y\n")
	l.write("app.log.1", "- b c\nc d\n")
	l.write("app-errors.log", "x z\n")
	l.age("app.log.3", 30)
	l.age("app.log.2", 20)
	l.age("app.log.1", 10)
	l.write("app.log", "a b\n")
	for range 2 {
		l.load("app.log")
		l.has("ab ab cd")
	}
}

func TestAResumedLoadTakesOnlyWhatIsNew(t *testing.T) {
	l := newLogs(t)
	l.write("day1.txt", "a b\nb ")
	if said := l.load("day1.txt"); !strings.Contains(said, "left for next time") {
		t.Errorf("the warnings are %q", said)
	}
	l.add("day1.txt", "c\n")
	l.write("day2.txt", "a b\nb c\n") // the same rows, in another file
	l.write("day3.json", `[{"src": "c", "dst": "d"}]`)
	l.write("day4.txt", "d e")
	l.compress("day4.txt")
	l.write("day5.txt", "e f\nbad\n")
	fails(t, l.db, "LOAD "+l.quoted("day*")+" (resume=true)", "day5.txt:2")
	l.has("ab")
	l.write("day5.txt", "e f")
	for range 2 {
		l.load("day*")
		l.has("ab ab bc bc cd de ef")
		l.whileDown(func() {})
	}
	// A longer copy takes the place of a file, as rsync does it.
	l.write(".partial", "a b\nb c\nf g\n")
	l.move(".partial", "day2.txt")
	l.add("day5.txt", "ool\ng h\n")
	if said := l.load(""); !strings.Contains(said, "before it had ended") {
		t.Errorf("the warnings are %q", said)
	}
	l.has("ab ab bc bc cd de ef fg gh")
}

func TestFollowingAgainWarnsOrResumes(t *testing.T) {
	l := newLogs(t)
	follow := func(options, edges string) (warnings string) {
		ctx, cancel := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() {
			ended <- l.db.Run(ctx, "FOLLOW "+l.quoted("log")+" INTO g "+options, &Session{OnMessage: func(m Message) {
				if m.Level == Warning {
					warnings += m.Text
				}
			}})
		}()
		l.has(edges)
		cancel()
		expectError(t, <-ended, "canceled")
		return warnings
	}
	l.write("log", "\xff\xfea\x00 \x00b\x00\n\x00")
	first := follow("", "ab")
	l.whileDown(func() { l.add("log", "b\x00 \x00c\x00\n\x00") })
	if resumed, again := follow("(resume=true)", "ab bc"), follow("", "ab ab bc bc"); first+resumed != "" || !strings.Contains(again, "resume=true") {
		t.Errorf("the warnings are %q, %q and %q", first, resumed, again)
	}
	fails(t, l.db, "FOLLOW STDIN (resume=true)", "no position")
}

func TestTroubleWithOneFileOrRowDoesNotStopAFeed(t *testing.T) {
	l := newLogs(t)
	exec(t, l.db, "DROP STREAM g; CREATE STREAM g WITH EXACT, WINDOW 1 HOUR; CREATE FEED f INTO g FROM %s", l.quoted(""))
	l.write("a.bin", "\x89HDF\x00\x00\x00\x00")
	l.age("a.bin", 1)
	l.write("b.csv", "src,dst,time\na,b,1\nno,time,\nb,c,2\nopen,\"quote,3\nc,d,4")
	l.has("ab bc cd")
	eventually(t, l.db, "SHOW FEEDS", "| 3 | 2 | 8 | retrying: "+l.in("a.bin"))
	expect(t, l.db, "SELECT vertices FROM g", "4")
	check(t, os.Remove(l.in("a.bin")))
	eventually(t, l.db, "SHOW FEEDS", "| 0 | running")
}

func TestAStrictFeedStopsAtABadRow(t *testing.T) {
	l := newLogs(t)
	l.write("log", "a b\nb c\nbad\nc d\n")
	exec(t, l.db, "CREATE FEED f INTO g FROM %s (on_error='fail')", l.quoted("log"))
	eventually(t, l.db, "SHOW FEEDS", "stopped: "+l.in("log")+":3")
	l.whileDown(func() { l.write("log", "a b\nb c\nb d\nc d\n") })
	l.has("ab bc bd cd")
}

func TestAFeedCountsOnceThroughFailedSyncs(t *testing.T) {
	for step := range 12 {
		l := &logs{TB: t, folder: t.TempDir(), path: simulatedPath}
		simulated := simulate(t, step, nil)
		l.start()
		exec(t, l.db, "CREATE STREAM g; CREATE FEED f INTO g FROM %s", l.quoted("log"))
		simulated.Fail(step/2, 1+2*(step%2))
		l.add("log", "a b\n")
		l.has("ab")
		l.add("log", "b c\n")
		l.has("ab bc")
		files := simulated.AfterPowerLoss()
		l.whileDown(func() { simulate(t, 0, files); l.add("log", "c d\n") })
		l.has("ab bc cd")
		check(t, l.db.Close())
	}
}
