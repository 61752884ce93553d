package engine

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	osexec "os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestADatabaseReopensAsItWas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.db")
	db := open(t, Options{Path: path, Seed: 7})
	for _, sql := range []string{
		"CREATE STREAM Graph WITH SPANNER, SKETCH CONNECTIVITY, WINDOW 1 HOUR, EXACT(edges=5000)",
		"INSERT EDGE ('a', 'b', 2.5), ('b', 'c'), ('c', 'c'); INSERT VERTEX 'd'",
		"DELETE EDGE ('a', 'b'), ('a', 'nobody')",
		"ALTER STREAM graph ADD MST",
		"CREATE STREAM h; INSERT EDGE (1, 2); DROP STREAM h",
		"LOAD " + file(t, randomEdges(1, 500, 4999)),
		"INSERT EDGE ('x', 'y'), ('y', 'z'); DELETE EDGE ('x', 'y')",
	} {
		const everything = "SELECT vertices, edges, components; SELECT edges FROM graph WINDOW; SELECT * FROM graph.spanner"
		exec(t, db, "%s", sql)
		want := exec(t, db, everything)
		check(t, db.Close())
		db = open(t, Options{Path: path})
		if expect(t, db, everything, want); !slices.Equal(db.Streams(), []string{"Graph"}) {
			t.Fatalf("the streams are %v", db.Streams())
		}
	}
	_, err := Open(Options{Path: path})
	expectError(t, err, path, "in use")
	_, err = db.Exec(t.Context(), "SAVE graph TO "+value.Quote(path))
	expectError(t, err, "the open database")
}

func TestARestoredStreamContinuesAsTheOriginal(t *testing.T) {
	db, saved := open(t, Options{}), value.Quote(filepath.Join(t.TempDir(), "g.stream"))
	exec(t, db, `CREATE STREAM g WITH SPANNER, MATCHING, SKETCH CONNECTIVITY(keep=2), WINDOW 900, EXACT(edges=3000);
		LOAD %s; SAVE g TO %s; RESTORE h FROM %[2]s`, file(t, randomEdges(1, 300, 2000)), saved)
	const rest = "LOAD %s INTO %s; SELECT edges, matching; SELECT * FROM spanner; SELECT * FROM forest; SELECT triangles WINDOW"
	more := file(t, randomEdges(2, 400, 3000))
	if exec(t, db, rest, more, "g") != exec(t, db, rest, more, "h") {
		t.Error("the answers differ")
	}
}

func TestASmallStreamMergesIntoALargeOne(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	db := open(t, Options{})
	exec(t, db, "CREATE STREAM h WITH CONNECTIVITY; INSERT EDGE (0, 'new'); SAVE h TO '~/h.stream'")
	exec(t, db, "CREATE STREAM g WITH CONNECTIVITY; LOAD %s", file(t, randomEdges(1, 300, 20_000)))
	expect(t, db, "MERGE '~/h.stream'; MERGE h; DELETE EDGE (0, 'new'); SELECT vertices, edges, components", "301 | 20001 | 1")
}

func TestMergeRefusesAnotherSeed(t *testing.T) {
	saved := value.Quote(filepath.Join(t.TempDir(), "g.stream"))
	exec(t, open(t, Options{Seed: 5}), "CREATE STREAM g; INSERT EDGE (1, 2); SAVE g TO %s", saved)
	db := open(t, Options{Seed: 6})
	_, err := db.Exec(t.Context(), "CREATE STREAM g; MERGE "+saved+" INTO g")
	expectError(t, err, "seed 6", "seed 5")
	expect(t, db, "SELECT vertices", "0")
}

// damages yields a file cut short, and with one bit flipped, at many places.
func damages(whole []byte) (damaged [][]byte) {
	rng := graphtest.Rand(len(whole))
	for range graphtest.Runs(100, 3000) {
		at := rng.IntN(len(whole))
		for whole[at] == 0 && rng.IntN(200) > 0 { // most of a database is padding
			at = rng.IntN(len(whole))
		}
		flipped := slices.Clone(whole)
		flipped[at] ^= 1 << rng.IntN(8)
		damaged = append(damaged, flipped, whole[:max(at, 1)])
	}
	return damaged
}

func TestADamagedSnapshotIsRefusedByName(t *testing.T) {
	db, path := open(t, Options{}), filepath.Join(t.TempDir(), "bad.stream")
	exec(t, db, "CREATE STREAM g; LOAD %s", file(t, randomEdges(1, 50, 200)))
	whole := []byte(state(t, db, "g"))
	for _, damaged := range damages(whole) {
		check(t, os.WriteFile(path, damaged, 0o644))
		_, err := db.Exec(t.Context(), "RESTORE h FROM "+value.Quote(path))
		expectError(t, err, "bad.stream")
	}
	const formatAt = 12
	whole[formatAt] = 200
	check(t, os.WriteFile(path, whole, 0o644))
	_, err := db.Exec(t.Context(), "MERGE "+value.Quote(path)+" INTO g")
	expectError(t, err, "bad.stream", "newer")
}

// Damage to a free page is harmless. Any other must be refused, never misread.
func TestADamagedDatabaseIsRefusedAndLeftUntouched(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bad.db")
	db := open(t, Options{Path: path})
	exec(t, db, "CREATE STREAM g; LOAD %s", file(t, randomEdges(1, 50, 200)))
	for v := range 150 {
		exec(t, db, "INSERT EDGE (%d, 'hub')", v)
	}
	want := exec(t, db, "SELECT * FROM g.edges")
	check(t, db.Close())
	whole, err := os.ReadFile(path)
	check(t, err)
	refused := 0
	for _, damaged := range append(damages(whole), []byte("src,dst\n1,2\n")) {
		check(t, os.WriteFile(path, damaged, 0o644))
		db, err := Open(Options{Path: path})
		if err == nil {
			expect(t, db, "SELECT * FROM g.edges", want)
			check(t, db.Close())
			continue
		}
		refused++
		expectError(t, err, "bad.db")
		if strings.Contains(err.Error(), "in use") {
			t.Fatal("an earlier refusal kept the lock")
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, damaged) {
			t.Fatal("a refused file was changed")
		}
	}
	if refused < 100 {
		t.Errorf("only %d files were refused", refused)
	}
}

// A writer's statement i adds the star of vertex "hub i", so that half a statement would show.
const (
	writerVariable = "EDGEWISE_TEST_WRITER"
	starSize       = 20
)

func TestMain(m *testing.M) {
	if path := os.Getenv(writerVariable); path != "" {
		fmt.Println(writeUntilFailure(path))
		return
	}
	if path := os.Getenv(serviceVariable); path != "" {
		fmt.Println(serveUntilKilled(path))
		return
	}
	os.Exit(m.Run())
}

// writeUntilFailure prints the number of each statement once it is acknowledged.
func writeUntilFailure(path string) error {
	ctx := context.Background()
	db, err := Open(Options{Path: path})
	if err != nil {
		return err
	}
	results, err := db.Exec(ctx, "CREATE STREAM IF NOT EXISTS g; SELECT edges")
	if err != nil {
		return err
	}
	for i := results[0].Rows[0][0].(int64) / starSize; ; i++ {
		var lines, tuples []string
		for leaf := range starSize {
			lines, tuples = append(lines, fmt.Sprintf("hub%d %d\n", i, leaf)), append(tuples, fmt.Sprintf("('hub%d', %d)", i, leaf))
		}
		sql := "INSERT EDGE " + strings.Join(tuples, ", ")
		if i%5 == 0 {
			sql = "LOAD STDIN" // this one makes a checkpoint
		}
		if err := db.Run(ctx, sql, &Session{Stdin: strings.NewReader(strings.Join(lines, ""))}); err != nil {
			results, _ := db.Exec(ctx, "SELECT edges")
			return fmt.Errorf("%w, with %d edges", err, results[0].Rows[0][0])
		}
		fmt.Println(i + 1)
	}
}

func writer(command *osexec.Cmd, path string) *osexec.Cmd {
	command.Env = append(os.Environ(), writerVariable+"="+path)
	return command
}

// storedStatements returns how many of a writer's statements the database holds, all whole.
func storedStatements(t *testing.T, path string) int {
	db := open(t, Options{Path: path})
	defer db.Close()
	edges, _ := strconv.Atoi(exec(t, db, "CREATE STREAM IF NOT EXISTS g; SELECT edges"))
	stars := edges / starSize
	expect(t, db, "SELECT edges, vertices, components", fmt.Sprintf("%d | %d | %d", stars*starSize, stars+min(stars, 1)*starSize, min(stars, 1)))
	return stars
}

func TestKillsLoseNoAcknowledgedStatement(t *testing.T) {
	rng, path, acknowledged := graphtest.Rand(1), "", 0
	for kill := range graphtest.Runs(20, 200) {
		if kill%10 == 0 {
			path, acknowledged = filepath.Join(t.TempDir(), "g.db"), 0
		}
		command := writer(osexec.Command(os.Args[0]), path)
		stdout, err := command.StdoutPipe()
		check(t, err)
		check(t, command.Start())
		lines := bufio.NewScanner(stdout)
		read := func() bool {
			more := lines.Scan()
			if more {
				acknowledged, err = strconv.Atoi(lines.Text())
				check(t, err)
			}
			return more
		}
		for n := rng.IntN(12); n > 0 && read(); n-- {
		}
		time.Sleep(time.Duration(rng.IntN(8000)) * time.Microsecond)
		check(t, command.Process.Kill())
		for read() {
		}
		command.Wait()
		stored := storedStatements(t, path)
		if stored != acknowledged && stored != acknowledged+1 {
			t.Fatalf("kill %d: %d statements were acknowledged, and %d are stored", kill, acknowledged, stored)
		}
		acknowledged = stored
	}
}

// A limit on the size of files fails a write as a full disk does.
func TestAFullDiskLosesNothing(t *testing.T) {
	if _, err := osexec.LookPath("sh"); err != nil {
		t.Skip("there is no shell to set a limit with")
	}
	path := filepath.Join(t.TempDir(), "g.db")
	out, err := writer(osexec.Command("sh", "-c", `trap '' XFSZ; ulimit -f 200; exec "$0"`, os.Args[0]), path).Output()
	check(t, err)
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	acknowledged, failure := len(lines)-1, lines[len(lines)-1]
	if !strings.Contains(failure, "cannot write "+path) || !strings.HasSuffix(failure, fmt.Sprintf("with %d edges", acknowledged*starSize)) {
		t.Errorf("after %d statements: %s", acknowledged, failure)
	}
	if stored := storedStatements(t, path); stored != acknowledged || stored == 0 {
		t.Errorf("%d statements were acknowledged, and %d are stored", acknowledged, stored)
	}
}

// Neither the log nor the records of an undo copy know of a rebuild.
func TestWhatAQueryRebuiltIsNotLost(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.db")
	db := open(t, Options{Path: path, MemoryLimit: 1 << 30})
	exec(t, db, `CREATE STREAM g WITH SPANNER; INSERT EDGE (1, 2), (2, 3), (1, 3); DELETE EDGE (1, 2);
		SELECT distance(1, 3); INSERT EDGE (3, 4)`)
	want := state(t, db, "g")
	if _, err := db.Exec(t.Context(), "LOAD "+file(t, "5 6\nlonely\n")); err == nil || state(t, db, "g") != want {
		t.Errorf("the stream is not as it was before a LOAD that gave %v", err)
	}
	check(t, db.Close())
	if state(t, open(t, Options{Path: path}), "g") != want {
		t.Error("the stream reopened differently")
	}
}

func TestAChangeThatFailsHalfWayIsNotLogged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.db")
	db := open(t, Options{Path: path})
	err := db.Run(t.Context(), "CREATE STREAM g WITH CONNECTIVITY, EXACT(edges=1); FOLLOW STDIN (partial=true)",
		&Session{Stdin: strings.NewReader("- 1 2\n- 2 3\n- 3 4\n")})
	expectError(t, err, "once the reserve of g is dropped")
	expect(t, db, "SELECT vertices", "0")
	check(t, db.Close())
	expect(t, open(t, Options{Path: path}), "SELECT vertices", "0")
}
