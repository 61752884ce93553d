package engine

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func fails(t testing.TB, db *DB, sql string, parts ...string) {
	t.Helper()
	_, err := db.Exec(t.Context(), sql)
	expectError(t, err, parts...)
}

func TestADamagedStreamDoesNotCostTheOthers(t *testing.T) {
	folder := t.TempDir()
	path, saved := filepath.Join(folder, "g.db"), filepath.Join(folder, "saved.db")
	db := open(t, Options{Path: path})
	exec(t, db, `CREATE STREAM g; CREATE STREAM h; INSERT EDGE (1, 2) INTO g; INSERT EDGE (1, 2) INTO h;
		INSERT EDGE (2, 'to be hit') INTO g; INSERT EDGE (2, 3) INTO h; INSERT EDGE (5, 6) INTO g`)
	expect(t, db, "CHECK DATABASE", "g | whole\nh | whole")
	check(t, db.Close())
	check(t, os.WriteFile(path, bytes.Replace(readFile(t, path), []byte("to be hit"), []byte("to be hot"), 1), 0o644))
	fails(t, open(t, Options{}), "CHECK DATABASE "+value.Quote(path), "1 damaged stream", "SALVAGE")

	db = open(t, Options{Path: path})
	results, err := db.Exec(t.Context(), "INSERT EDGE (3, 4) INTO h; SELECT edges FROM h")
	if check(t, err); results[0].Rows[0][0] != int64(3) || len(results[0].Warnings) != 1 {
		t.Errorf("got %+v", results[0])
	}
	for _, sql := range []string{"SELECT edges FROM g", "CREATE STREAM IF NOT EXISTS G", "VACUUM"} {
		fails(t, db, sql, "stream g of", "damaged")
	}
	if got := exec(t, db, "SALVAGE DATABASE TO %s", value.Quote(saved)); !strings.HasPrefix(got, "g | as it was before") || !strings.HasSuffix(got, "h | whole") {
		t.Errorf("got %s", got)
	}
	fails(t, db, "SALVAGE DATABASE TO "+value.Quote(saved), "already exists")
	expect(t, open(t, Options{Path: saved}), "SELECT edges FROM g; SELECT edges FROM h", "1\n3")
	expect(t, db, "DROP STREAM g; VACUUM; CHECK DATABASE", "h | whole")
}

func TestAFileThatIsTruncatedOrRemovedInUseIsWrittenAgain(t *testing.T) {
	for _, harm := range []func(string) error{os.Remove, func(path string) error { return os.Truncate(path, 100) }} {
		path := filepath.Join(t.TempDir(), "g.db")
		db := open(t, Options{Path: path})
		exec(t, db, "CREATE STREAM g; INSERT EDGE (1, 2)")
		check(t, harm(path))
		fails(t, db, "INSERT EDGE (2, 3)", "another program", "VACUUM")
		expect(t, db, "VACUUM; INSERT EDGE (3, 4); SELECT vertices, edges", "4 | 2")
		check(t, db.Close())
		expect(t, open(t, Options{Path: path}), "SELECT vertices, edges", "4 | 2")
	}
}

func TestVacuumShrinksTheFileAndKeepsItsLinkAndLock(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "g.db"), filepath.Join(folder, "link.db")
	check(t, os.WriteFile(path, nil, 0o600))
	if os.Symlink(path, link) != nil {
		link = path
	}
	before, _ := os.Stat(path)
	db := open(t, Options{Path: link})
	exec(t, db, "CREATE STREAM h; INSERT EDGE ('a secret', 1); LOAD %s; DROP STREAM h; CREATE STREAM g; INSERT EDGE (1, 2)", file(t, randomEdges(1, 5000, 20_000)))
	exec(t, db, "VACUUM; INSERT EDGE (2, 3)")
	after, _ := os.Stat(path)
	if after.Size() > 20_000 || after.Mode() != before.Mode() || bytes.Contains(readFile(t, path), []byte("a secret")) {
		t.Errorf("the file has %d bytes and mode %v", after.Size(), after.Mode())
	}
	_, err := Open(Options{Path: path})
	expectError(t, err, "in use")
	check(t, db.Close())
	expect(t, open(t, Options{Path: path}), "SELECT edges FROM g", "2")
}

// largeGraph returns a database with a stream g that is too large to store again for a LOAD.
func largeGraph(t *testing.T) map[string][]byte {
	simulated := simulate(t, 1, nil)
	db := open(t, Options{Path: simulatedPath})
	var edges strings.Builder
	rng := graphtest.Rand(1)
	for range 5000 {
		for range 40 {
			fmt.Fprintf(&edges, "%x", rng.Uint64())
		}
		fmt.Fprintln(&edges, "z", rng.IntN(100))
	}
	exec(t, db, "CREATE STREAM g WITH EXACT; LOAD %s", file(t, edges.String()))
	check(t, db.Close())
	return simulated.AfterPowerLoss()
}

func TestALargeLoadIntoALargeStreamIsLogged(t *testing.T) {
	simulated := simulate(t, 1, largeGraph(t))
	db := open(t, Options{Path: simulatedPath})
	room := db.store.LogRoom("g", false)
	exec(t, db, "LOAD %s", file(t, strings.Repeat("1 2\n3 4\n", smallLoad/2+1)))
	if db.store.LogRoom("g", false) >= room-smallLoad {
		t.Error("the stream was stored again")
	}
	want := state(t, db, "g")
	simulate(t, 1, simulated.AfterPowerLoss())
	if state(t, open(t, Options{Path: simulatedPath}), "g") != want {
		t.Error("the stream reopened differently")
	}
}

func TestEveryFailedStepOfALongRecordLeavesWhatWasAcknowledged(t *testing.T) {
	if graphtest.Runs(0, 1) == 0 {
		t.Skip("this is one of the long tests")
	}
	failEachStep(t, largeGraph(t), 3, []string{"LOAD " + file(t, strings.Repeat("1 2\n3 4\n", smallLoad/2+1)), "INSERT EDGE (7, 'new')"})
}

// unpacked returns the bytes of a file, and those of every zstd frame in it.
func unpacked(t *testing.T, path string) []byte {
	all := readFile(t, path)
	const magic = "\x28\xb5\x2f\xfd"
	for _, frame := range bytes.Split(all, []byte(magic))[1:] {
		decoder, err := zstd.NewReader(strings.NewReader(magic + string(frame)))
		check(t, err)
		content, _ := io.ReadAll(decoder) // it ends where the file's next frame starts
		decoder.Close()
		all = append(all, content...)
	}
	return all
}

func TestAfterVacuumADeletedNameIsNowhereInTheFile(t *testing.T) {
	for _, with := range []string{"", "WITH SPANNER, SKETCH CONNECTIVITY", "WITH WINDOW 100, EXACT"} {
		l := newLogs(t)
		l.write("log", "forget-me b\nforget-me\nkeep-me b\n")
		exec(t, l.db, "DROP STREAM g; CREATE STREAM g %s; CREATE WATCH w AS g.merges TO %s; CREATE FEED f INTO g FROM %s", with, l.quoted("merges.jsonl"), l.quoted("log"))
		eventually(t, l.db, "SELECT edges FROM g", "2")
		exec(t, l.db, "DELETE VERTEX 'forget-me' FROM g; VACUUM")
		if stored := unpacked(t, l.path); bytes.Contains(stored, []byte("forget-me")) || !bytes.Contains(stored, []byte("keep-me")) {
			t.Errorf("%s: the file has the wrong names", with)
		}
	}
}
