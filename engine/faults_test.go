package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/store/disktest"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

var simulatedPath, _ = filepath.Abs("/simulated/g.db")

// simulate makes databases live on a disk in memory for the rest of the test.
func simulate(t testing.TB, seed int, files map[string][]byte) *disktest.Disk {
	simulated := disktest.New(graphtest.Rand(seed), files)
	disk = simulated
	t.Cleanup(func() { disk = store.System })
	return simulated
}

// contents spells every stream by its counts and answers, with its values.
func contents(t testing.TB, db *DB) string {
	var text strings.Builder
	for _, name := range db.Streams() {
		e := db.streams[strings.ToLower(name)]
		inserts, deletes := e.Counts()
		fmt.Fprintln(&text, name, inserts, deletes, e.Names().Len(), e.values, len(e.View().Candidates))
		fmt.Fprintln(&text, exec(t, db, "SELECT edges FROM %s", name))
	}
	return text.String()
}

// failEachStep runs the statements once for each step of the disk, which fails alone, with the next
// few, or with all that follow. A database that never fails and takes only what was acknowledged is the model.
func failEachStep(t *testing.T, files map[string][]byte, seeds int, statements []string) {
	models := map[string]string{}
	model := func(taken []string) string {
		script := strings.Join(taken, ";")
		if _, known := models[script]; !known {
			defer func(was store.Disk) { disk = was }(disk)
			simulate(t, 0, files)
			db := open(t, Options{Path: simulatedPath})
			exec(t, db, "%s", script)
			models[script] = contents(t, db)
			check(t, db.Close())
		}
		return models[script]
	}
	unknowns := 0
	for seed := range seeds {
		for step := 0; ; step++ {
			simulated := simulate(t, 1000*seed+step, files)
			simulated.Fail(step, []int{1, 2 + step%4, math.MaxInt32}[seed%3])
			place := fmt.Sprintf("seed %d, step %d", seed, step)
			var taken, doubtful []string
			reopen := func(files map[string][]byte, doubtful []string) {
				defer func(was store.Disk) { disk = was }(disk)
				simulate(t, 0, files)
				db, err := Open(Options{Path: simulatedPath})
				if err != nil {
					t.Fatalf("%s: %v", place, err)
				}
				defer db.Close()
				got := contents(t, db)
				if len(db.damaged) > 0 || got != model(taken) && !slices.ContainsFunc(doubtful, func(sql string) bool { return got == model(append(taken, sql)) }) {
					t.Fatalf("%s: after %q and perhaps %q, the file has\n%s%v", place, taken, doubtful, got, db.damaged)
				}
			}
			db, err := Open(Options{Path: simulatedPath})
			for i := 0; err == nil && i < len(statements); i++ {
				said := 0
				err := db.Run(t.Context(), statements[i], &Session{OnMessage: func(m Message) { said++ }})
				switch {
				case err == nil:
					taken, doubtful = append(taken, statements[i]), nil
				case said > 0:
					t.Fatalf("%s: %s was acknowledged before it failed", place, statements[i])
				case errors.Is(err, store.ErrUnknown):
					doubtful, unknowns = append(doubtful, statements[i]), unknowns+1
				case !simulated.Failed():
					t.Fatalf("%s: %v", place, err)
				}
				if err != nil && contents(t, db) != model(taken) {
					t.Fatalf("%s: %s failed with %v, and left\n%s", place, statements[i], err, contents(t, db))
				}
				if err != nil || i == step%len(statements) {
					reopen(simulated.AfterPowerLoss(), doubtful)
				}
			}
			if err == nil {
				db.Close()
			}
			reopen(simulated.AfterPowerLoss(), doubtful)
			if !simulated.Failed() {
				break
			}
		}
	}
	if unknowns == 0 {
		t.Error("no outcome was ever unknown")
	}
}

func TestEveryFailedStepLeavesWhatWasAcknowledged(t *testing.T) {
	failEachStep(t, nil, graphtest.Runs(3, 60), []string{
		"CREATE STREAM g WITH SPANNER",
		"LOAD " + file(t, randomEdges(1, 50, 200)) + " INTO g",
		"INSERT EDGE ('a', 'b') INTO g",
		"CREATE STREAM h WITH SPANNER",
		"ALTER STREAM g ADD CONNECTIVITY",
		"INSERT EDGE ('c', 'd'), ('d', 'e') INTO h",
		"DELETE EDGE ('a', 'b') FROM g",
		"DROP STREAM h",
		"VACUUM",
		"INSERT EDGE ('e', 'f'), ('f', 'g'), ('g', 'h') INTO g",
	})
}

// insertSideBySide returns how many of its single insertions were acknowledged.
func insertSideBySide(db *DB, writers, each int) int64 {
	var running sync.WaitGroup
	var acknowledged atomic.Int64
	for writer := range writers {
		running.Go(func() {
			for i := range each {
				if db.Run(context.Background(), fmt.Sprintf("INSERT EDGE ('w%d', %d) INTO g", writer, i), nil) == nil {
					acknowledged.Add(1)
				}
			}
		})
	}
	running.Wait()
	return acknowledged.Load()
}

func TestWritersShareASync(t *testing.T) {
	const writers = 16
	simulated := simulate(t, 1, nil)
	db := open(t, Options{Path: simulatedPath})
	exec(t, db, "CREATE STREAM g")
	syncs := 0
	simulated.OnSync = func() {
		// The first sync lasts until every writer has written, which a reader can see meanwhile.
		for syncs++; exec(t, db, "SELECT edges FROM g") != fmt.Sprint(writers); {
		}
	}
	if acknowledged := insertSideBySide(db, writers, 1); acknowledged != writers || syncs > 2 {
		t.Errorf("%d insertions took %d syncs", acknowledged, syncs)
	}
	simulated.OnSync = nil
}

func TestAFailedSyncFailsAllWhoShareIt(t *testing.T) {
	for step := range graphtest.Runs(40, 400) {
		simulated := simulate(t, step, nil)
		db := open(t, Options{Path: simulatedPath})
		exec(t, db, "CREATE STREAM g")
		simulated.Fail(step%60, 1)
		want := fmt.Sprint(insertSideBySide(db, 8, 10))
		expect(t, db, "SELECT edges FROM g", want)
		simulate(t, 0, simulated.AfterPowerLoss())
		expect(t, open(t, Options{Path: simulatedPath}), "SELECT edges FROM g", want)
	}
}
