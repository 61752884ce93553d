package engine

import (
	"bufio"
	"context"
	"fmt"
	"os"
	osexec "os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

const (
	serviceVariable = "EDGEWISE_TEST_SERVICE"
	serviceWriters  = 4
)

// serveUntilKilled runs the stored feeds and some writers. Writer w adds edges from "w" to the
// numbers in order, and prints each number once it is acknowledged.
func serveUntilKilled(path string) error {
	ctx := context.Background()
	db, err := Open(Options{Path: path})
	if err != nil {
		return err
	}
	db.Link().Start(&Session{})
	failed := make(chan error)
	for w := range serviceWriters {
		go func() {
			results, err := db.Exec(ctx, fmt.Sprintf("SELECT count(*) FROM h.edges WHERE dst = 'w%d'", w))
			for i := int64(0); err == nil; i++ {
				next := results[0].Rows[0][0].(int64) + i + 1
				sql := fmt.Sprintf("INSERT EDGE ('w%d', %d) INTO h", w, next)
				if w == 0 && next%40 == 0 {
					sql += "; VACUUM"
				}
				if err = db.Run(ctx, sql, nil); err == nil {
					fmt.Println(w, next)
				}
			}
			failed <- err
		}()
	}
	return <-failed
}

func TestKillsUnderFeedsAndWritersLoseNothingAndCountNothingTwice(t *testing.T) {
	const killsOfOneFile = 20
	for round := range graphtest.Runs(1, 1000/killsOfOneFile) {
		t.Run(fmt.Sprint(round), func(t *testing.T) { killService(t, round, graphtest.Runs(8, killsOfOneFile)) })
	}
}

func killService(t *testing.T, seed, kills int) {
	l, b, rng := newLogs(t), newBroker(t, nil), graphtest.Rand(seed)
	exec(t, l.db, "CREATE STREAM h; CREATE FEED log INTO g FROM %s; CREATE FEED topic INTO g FROM %s", l.quoted("log"), b.url())
	l.add("log", "first row\n")
	eventually(t, l.db, "SELECT edges FROM g", "1")
	check(t, l.db.Close())
	rows, rotations, acknowledged := 1, 0, make([]int, serviceWriters)
	newRows := func(count int) (lines []string) {
		for range count {
			rows++
			lines = append(lines, fmt.Sprintf("%d %d\n", rows, rows+1))
		}
		return lines
	}
	for kill := range kills {
		command := osexec.Command(os.Args[0])
		command.Env = append(os.Environ(), serviceVariable+"="+l.path)
		stdout, err := command.StdoutPipe()
		check(t, err)
		check(t, command.Start())
		said := make(chan []string)
		go func() {
			var all []string
			for lines := bufio.NewScanner(stdout); lines.Scan(); {
				all = append(all, lines.Text())
			}
			said <- all
		}()
		for range rng.IntN(8) {
			text := strings.Join(newRows(1+rng.IntN(3000)), "")
			cut := rng.IntN(len(text))
			l.add("log", text[:cut])
			b.send(int32(rng.IntN(3)), newRows(1+rng.IntN(300))...)
			time.Sleep(time.Duration(rng.IntN(30_000)) * time.Microsecond)
			if l.add("log", text[cut:]); rng.IntN(10) == 0 {
				rotations++
				l.move("log", fmt.Sprint("log.", rotations))
				l.add("log", newRows(1)[0])
			}
		}
		time.Sleep(time.Duration(rng.IntN(20_000)) * time.Microsecond)
		check(t, command.Process.Kill())
		for _, line := range <-said {
			var w, number int
			if _, err := fmt.Sscan(line, &w, &number); err != nil {
				t.Fatalf("kill %d: the service said %q", kill, line)
			}
			acknowledged[w] = number
		}
		command.Wait()
		db := open(t, Options{Path: l.path})
		for w := range acknowledged {
			stored, _ := strconv.Atoi(exec(t, db, "SELECT count(*) FROM h.edges WHERE dst = 'w%d'", w))
			if stored != acknowledged[w] && stored != acknowledged[w]+1 {
				t.Fatalf("kill %d: writer %d had %d insertions acknowledged, and %d are stored", kill, w, acknowledged[w], stored)
			}
			acknowledged[w] = stored
		}
		check(t, db.Close())
	}
	l.start()
	eventually(t, l.db, "SELECT edges FROM g", fmt.Sprint(rows))
	eventually(t, l.db, "SHOW FEEDS", "| 0 | 0 | running\ntopic")
	expect(t, l.db, "SELECT edges FROM g; SELECT edges FROM h", fmt.Sprint(copiesOf(t, l.db, "g"), "\n", copiesOf(t, l.db, "h")))
}
