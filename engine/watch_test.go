package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// watched runs sql, and spells the rows of its watches without their times.
func watched(t *testing.T, db *DB, sql string) (rows []string) {
	t.Helper()
	err := db.Run(t.Context(), sql, &Session{OnResult: func(result *Result) error {
		for _, row := range result.Rows {
			rows = append(rows, strings.TrimSpace(fmt.Sprintln(append(row[:1:1], row[2:]...)...)))
		}
		return nil
	}})
	if err != nil {
		t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never happened that %s", what)
		}
	}
}

func TestOnChange(t *testing.T) {
	const changes = "; INSERT EDGE (1, 2), (3, 4), (3, 4), (2, 3); DELETE EDGE (2, 3); INSERT EDGE (1, 4)"
	for watch, want := range map[string]string{
		"SELECT * FROM g.components EVERY 1 EDGES ON CHANGE":                     "1 1 2|2 3 2|4 1 4|5 1 2|5 3 2|6 1 4",
		"SELECT connected(1, 4) AS c FROM g EVERY 1 EDGES WHEN c ON CHANGE":      "4 true|6 true",
		"SELECT distance(1, 4) FROM g EVERY 1 EDGES ON CHANGE WHEN vertices > 0": "1 <nil>|4 3|5 <nil>|6 1",
		"g.merges WHEN size > 2 OR event = 'split'":                              "4 merge 1 3 4|5 split 1 3 2|6 merge 1 3 4",
	} {
		if got := strings.Join(watched(t, open(t, Options{}), "CREATE STREAM g; WATCH "+watch+changes), "|"); got != want {
			t.Errorf("%s: %s", watch, got)
		}
	}
}

func TestMergesAgainstASearchAfterEachUpdate(t *testing.T) {
	for _, with := range []string{"", "WITH CONNECTIVITY", "WITH SKETCH CONNECTIVITY, EXACT(edges=0)", "WITH SKETCH CONNECTIVITY, EXACT(edges=12)", "WITH WINDOW 5, EXACT"} {
		random := rand.New(rand.NewPCG(1, uint64(len(with))))
		var edges [][2]int
		var arrival []int
		// part returns the oldest member of v's component, as its place in arrival, and the component's size.
		part := func(v int) (oldest, size int) {
			reached := map[int]bool{v: true}
			for range arrival {
				for _, e := range edges {
					if reached[e[0]] || reached[e[1]] {
						reached[e[0]], reached[e[1]] = true, true
					}
				}
			}
			return slices.IndexFunc(arrival, func(w int) bool { return reached[w] }), len(reached)
		}
		var want []string
		log := "op,src,dst\n"
		for position := 1; position <= 300; position++ {
			e, op := [2]int{random.IntN(24), 0}, "+"
			e[1] = (e[0] + 1 + random.IntN(23)) % 24
			for _, v := range e {
				if len(edges) < 18 && !slices.Contains(arrival, v) {
					arrival = append(arrival, v)
				}
			}
			a, _ := part(e[0])
			b, _ := part(e[1])
			if at := random.IntN(18); len(edges) < 18 {
				edges = append(edges, e)
			} else {
				e, op = edges[at], "-"
				edges = slices.Delete(edges, at, at+1)
				a, _ = part(e[0])
				b, _ = part(e[1])
			}
			if log += fmt.Sprintf("%s,%d,%d\n", op, e[0], e[1]); a != b {
				_, size := part(arrival[min(a, b)])
				want = append(want, fmt.Sprint(position, map[string]string{"+": " merge ", "-": " split "}[op], arrival[min(a, b)], arrival[max(a, b)], size))
			}
		}
		t.Chdir(t.TempDir())
		os.WriteFile("log.csv", []byte(log), 0o666)
		if got := watched(t, open(t, Options{}), "CREATE STREAM g "+with+"; WATCH g.merges; LOAD 'log.csv'"); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", with, got, want)
		}
	}
}

func readText(path string) string {
	text, _ := os.ReadFile(path)
	return strings.NewReplacer(`"`, "", " ", "", "time:null,", "", "\n", " ").Replace(strings.ReplaceAll(string(text), `"time":null,`, ""))
}

func TestAStoredWatchGoesOnWhereItWas(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, sql := range []string{
		"CREATE STREAM g; INSERT EDGE (1, 2); CREATE WATCH w AS SELECT components FROM g EVERY 2 EDGES ON CHANGE TO 'w.jsonl'; CREATE WATCH m AS g.merges WHEN size > 3 TO 'm.jsonl'",
		"INSERT EDGE (3, 4)", "UNWATCH; INSERT EDGE (4, 5), (5, 3)", "VACUUM; INSERT EDGE (3, 5)", "INSERT EDGE (2, 3), (1, 3)",
		"DROP WATCH W; DROP WATCH IF EXISTS w", "INSERT EDGE (6, 7), (8, 9)",
	} {
		db := open(t, Options{Path: "g.db"})
		watched(t, db, sql)
		db.Close()
	}
	if got := readText("w.jsonl") + readText("m.jsonl"); got != "{position:3,components:2} {position:7,components:1} {position:6,event:merge,kept:1,other:3,size:5} " {
		t.Error(got)
	}
	results, err := open(t, Options{Path: "g.db"}).Exec(t.Context(), "SHOW WATCHES")
	if got := fmt.Sprint(results[0].Rows); err != nil || !strings.HasPrefix(got, "[[m g g.merges WHEN size > 3 ") || !strings.HasSuffix(got, "m.jsonl 1 0 running]]") {
		t.Error(got, err)
	}
}

func TestAStoredWatchKeepsWhatItCannotDeliver(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("out", 0o777)
	os.WriteFile("bad.txt", []byte(strings.Repeat("7 8\n", 100_000)+"9\n"), 0o666)
	db := open(t, Options{Path: "g.db"})
	watched(t, db, "CREATE STREAM g WITH SPANNER(t=2); CREATE WATCH w AS SELECT distance(1, 3) AS d FROM g EVERY 1 EDGES WHEN edges <> 2 ON CHANGE TO 'out/w.jsonl'")
	os.RemoveAll("out")
	if _, err := db.Exec(t.Context(), "LOAD 'bad.txt'"); err == nil {
		t.Fatal("the bad row was taken")
	}
	results, _ := db.Exec(t.Context(), "INSERT EDGE (1, 2), (2, 3), (3, 1); SHOW WATCHES")
	if got := fmt.Sprint(results[0].Rows[0][4:]); !strings.HasPrefix(got, "[2 2 retrying: cannot write") {
		t.Error(got)
	}
	db.Close()

	// A crash left the start of the first line.
	os.Mkdir("out", 0o777)
	os.WriteFile("out/w.jsonl", []byte(`{"posi`), 0o666)
	open(t, Options{Path: "g.db"}).Link().Start(&Session{})
	await(t, "the rows came", func() bool { return strings.Contains(readText("out/w.jsonl"), "position:3") })
	if got := readText("out/w.jsonl"); got != "{position:1,d:null} {position:1,d:null} {position:3,d:2,guarantee:bounded} " {
		t.Error(got)
	}
}

func TestAStoredWatchWritesToKafka(t *testing.T) {
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(3, "alerts"))
	if err != nil {
		t.Fatal(err)
	}
	defer cluster.Close()
	// The first write is lost with its connection.
	cluster.ControlKey(0, func(kmsg.Request) (kmsg.Response, error, bool) { return nil, errors.New("gone"), true })
	db := open(t, Options{})
	watched(t, db, "CREATE STREAM g; CREATE WATCH w AS g.merges TO 'kafka://"+cluster.ListenAddrs()[0]+"/alerts'; INSERT EDGE (1, 2), (2, 3); DELETE EDGE (1, 2)")
	consumer, err := kgo.NewClient(kgo.SeedBrokers(cluster.ListenAddrs()...), kgo.ConsumeTopics("alerts"))
	if err != nil {
		t.Fatal(err)
	}
	defer consumer.Close()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var events []string
	for len(events) < 3 && ctx.Err() == nil {
		consumer.PollFetches(ctx).EachRecord(func(record *kgo.Record) {
			var row struct {
				Position int
				Event    string
			}
			json.Unmarshal(record.Value, &row)
			events = append(events, fmt.Sprint(string(record.Key), row))
		})
	}
	if got := fmt.Sprint(events); got != "[w{1 merge} w{2 merge} w{3 split}]" {
		t.Error(got)
	}
}

func TestWatchesThatAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	db := open(t, Options{Path: "g.jsonl"})
	watched(t, db, "CREATE STREAM g; CREATE STREAM w WITH WINDOW 5; CREATE STREAM m WITH MATCHING, EXACT(edges=0)")
	for sql, cause := range map[string]string{
		"WATCH w.merges":                                                       "only windows",
		"WATCH m.merges":                                                       "knows its components",
		"WATCH g.edges":                                                        "only merges",
		"WATCH g.merges WHEN weight > 1":                                       "weight",
		"CREATE WATCH a AS g.merges TO 'a.csv'":                                "JSON lines",
		"CREATE WATCH a AS g.merges TO 'g.jsonl'":                              "the open database",
		"CREATE WATCH a AS g.merges TO 'missing/a.jsonl'":                      "cannot write",
		"CREATE WATCH a AS g.merges WHEN size > $1 TO 'a.jsonl'":               "no parameters",
		"CREATE WATCH a AS g.merges TO 'kafka://127.0.0.1:1/t' (password='x')": "no password",
		"CREATE STREAM c WITH WINDOW 5 (clock=true)":                           "window of time",
	} {
		if _, err := db.Exec(t.Context(), sql); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", sql, err)
		}
	}
}

func TestAWindowThatFollowsTheClock(t *testing.T) {
	t.Chdir(t.TempDir())
	db := open(t, Options{Path: "g.db"})
	edges := func(sql string) string {
		results, err := db.Exec(t.Context(), sql)
		if err != nil {
			t.Fatal(err)
		}
		return fmt.Sprint(results[0].Rows)
	}
	ago := func(d time.Duration) string { return fmt.Sprint(" AT ", time.Now().Add(-d).Unix()) }
	watched(t, db, "CREATE STREAM h WITH WINDOW 1 HOUR (clock=true); INSERT EDGE (1, 2)"+ago(2*time.Hour))
	if got := edges("SELECT edges FROM h"); got != "[[0]]" {
		t.Error(got)
	}
	watched(t, db, "INSERT EDGE (3, 4)"+ago(30*time.Minute)+"; INSERT EDGE (5, 6); INSERT EDGE (7, 8)"+ago(-48*time.Hour))
	if got := edges("SELECT edges FROM h") + edges("SELECT edges FROM h WINDOW 10 MINUTES"); got != "[[3]][[2]]" {
		t.Error(got)
	}

	// With no further statement the window empties, and both kinds of watch say so.
	const query = "SELECT edges FROM g EVERY 0.02 SECONDS WHEN vertices = 0 ON CHANGE"
	var heard sync.WaitGroup
	heard.Add(1)
	db.Link().Start(&Session{OnResult: func(*Result) error { heard.Done(); return nil }})
	watched(t, db, "CREATE STREAM g WITH WINDOW 0.3 SECONDS (clock=true); INSERT EDGE (1, 2); CREATE WATCH w AS "+query+" TO 'w.jsonl'; WATCH "+query)
	heard.Wait()
	await(t, "the stored watch ran", func() bool { return strings.HasSuffix(readText("w.jsonl"), "edges:0} ") })
}
