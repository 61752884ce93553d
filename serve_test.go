//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

// startServer returns a server on a free port, and a client of it.
func startServer(t *testing.T, args ...string) (*process, *pgx.Conn) {
	t.Setenv("EDGEWISE_PASSWORD", "one")
	p := startPiped(t, append(args, "--listen", "127.0.0.1:0")...)
	p.expect("Listening on ", "\n")
	client, err := pgx.Connect(t.Context(), "postgres://edgewise:one@"+regexp.MustCompile(`Listening on (\S+)`).FindStringSubmatch(p.raw)[1])
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { client.Close(t.Context()) })
	return p, client
}

func TestAServerRunsItsScriptsAndEndsAtASignal(t *testing.T) {
	t.Chdir(t.TempDir())
	for run, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		p, client := startServer(t, "--db", "g.db", "--format", "csv", "-c", "CREATE STREAM IF NOT EXISTS g; WATCH g.merges")
		edges := 0
		client.Exec(t.Context(), "INSERT EDGE ('hub', $1) INTO g", run)
		if err := client.QueryRow(t.Context(), "SELECT edges FROM g").Scan(&edges); err != nil || edges != run+1 {
			t.Fatal(edges, err)
		}
		p.expect("merge,hub,")
		p.command.Process.Signal(signal)
		if err := p.command.Wait(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAServerAnswersWhileItsScriptFollowsAPipe(t *testing.T) {
	p, client := startServer(t, "-c", "CREATE STREAM g; WATCH g.merges; FOLLOW STDIN INTO g")
	p.send("ann bob\n")
	p.expect("merge")
	linked := false
	if err := client.QueryRow(t.Context(), "SELECT connected('ann', 'bob') FROM g").Scan(&linked); err != nil || !linked {
		t.Fatal(linked, err)
	}
}

func TestAServerThatCannotStart(t *testing.T) {
	t.Chdir(t.TempDir())
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	for cause, args := range map[string][]string{
		"needs --listen":      {"--allow", "."},
		"a host and a port":   {"--listen", "5433"},
		"already in use":      {"--listen", taken.Addr().String(), "--db", "g.db"},
		"no such folder":      {"--listen", "127.0.0.1:0", "--allow", "missing"},
		"go together":         {"--listen", "127.0.0.1:0", "--tls-cert", "a.pem"},
		"there is no stream ": {"--listen", "127.0.0.1:0", "-c", "USE g"},
	} {
		p := startPiped(t, args...)
		if p.expect(cause); p.command.Wait() == nil {
			t.Errorf("%q succeeded", args)
		}
	}
	if _, err := os.Stat("g.db"); err == nil {
		t.Error("a server that could not listen made its database")
	}
}

func TestAStoredWatchLosesNoRowToAKill(t *testing.T) {
	t.Chdir(t.TempDir())
	const script = "CREATE STREAM IF NOT EXISTS g; CREATE WATCH IF NOT EXISTS w AS g.merges TO 'w.jsonl'"
	for run := range graphtest.Runs(4, 200) {
		p, client := startServer(t, "--db", "g.db", "-c", script)
		time.AfterFunc(time.Duration(20+rand.IntN(60))*time.Millisecond, func() { p.command.Process.Kill() })
		for i, err := 0, error(nil); err == nil; i++ {
			_, err = client.Exec(t.Context(), "INSERT EDGE ('hub', $1) INTO g", fmt.Sprint(run, "-", i))
		}
		p.command.Wait()
	}
	p, client := startServer(t, "--db", "g.db")
	edges := 0
	client.QueryRow(t.Context(), "SELECT edges FROM g").Scan(&edges)
	p.command.Process.Signal(syscall.SIGTERM)
	p.command.Wait()

	// Each edge is a merge. A row may come again, but none may be passed over, or tell of an edge that was lost.
	text, _ := os.ReadFile("w.jsonl")
	reached := 0
	for line := range strings.Lines(string(text)) {
		var row struct{ Position int }
		if err := json.Unmarshal([]byte(line), &row); err != nil || row.Position > reached+1 {
			t.Fatalf("after position %d: %q, %v", reached, line, err)
		}
		reached = max(reached, row.Position)
	}
	if reached != edges {
		t.Errorf("%d rows of %d edges", reached, edges)
	}
}
