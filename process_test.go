//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience only keeps a broken test from hanging.
const patience = 60 * time.Second

var escapeCodes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|\r| \x08`)

// process is a running edgewise, with a way to write to it and to wait for what it prints.
type process struct {
	t       *testing.T
	command *exec.Cmd
	input   io.WriteCloser
	output  chan string
	raw     string // all the output so far
	seen    int    // how much of it, without escape codes, has been waited for
}

func watch(t *testing.T, command *exec.Cmd, input io.WriteCloser, output io.ReadCloser) *process {
	p := &process{t: t, command: command, input: input, output: make(chan string, 1024)}
	go func() {
		defer close(p.output)
		for buf := make([]byte, 32<<10); ; {
			n, err := output.Read(buf)
			if p.output <- string(buf[:n]); err != nil {
				return
			}
		}
	}()
	t.Cleanup(func() {
		command.Process.Kill()
		output.Close()
		input.Close()
	})
	return p
}

// startPiped runs edgewise with one pipe for its input, and one for both kinds of output.
func startPiped(t *testing.T, args ...string) *process {
	command := exec.Command("edgewise", args...)
	input, _ := command.StdinPipe()
	output, end, _ := os.Pipe()
	defer end.Close()
	command.Stdout, command.Stderr = end, end
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	return watch(t, command, input, output)
}

func (p *process) send(text string) {
	p.t.Helper()
	if _, err := io.WriteString(p.input, text); err != nil {
		p.t.Fatal(err)
	}
}

// expect waits for each text in turn.
func (p *process) expect(texts ...string) {
	p.t.Helper()
	for len(texts) > 0 {
		unseen := p.text()[p.seen:]
		if at := strings.Index(unseen, texts[0]); at >= 0 {
			p.seen += at + len(texts[0])
			texts = texts[1:]
		} else if !p.readMore() {
			p.t.Fatalf("%q did not come in\n%s", texts[0], unseen)
		}
	}
}

func (p *process) text() string { return escapeCodes.ReplaceAllString(p.raw, "") }

func (p *process) readMore() bool {
	select {
	case more, open := <-p.output:
		p.raw += more
		return open
	case <-time.After(patience):
		p.command.Process.Kill()
		return false
	}
}

func (p *process) expectExit(want int) {
	p.t.Helper()
	for p.readMore() {
	}
	p.command.Wait()
	if got := p.command.ProcessState.ExitCode(); got != want {
		p.t.Fatalf("exit status %d, want %d, after\n%s", got, want, p.text())
	}
}

func TestPipedStatementsAreAnsweredAsTheyArrive(t *testing.T) {
	p := startPiped(t, "--format", "jsonl")
	p.send("CREATE STREAM g; INSERT EDGE (1, 2);SELECT edges FROM g;")
	p.expect("INSERT 1\n", `{"edges":1}`)
	p.send("INSERT EDGE (3, 4); SELECT compo")
	p.expect("INSERT 1\n")
	p.send("nents FROM g; DELETE EDGE (1, 2); SELECT edges FROM g")
	p.input.Close()
	p.expect(`{"components":2}`, "DELETE 1", `{"edges":1}`)
	p.expectExit(0)
}

func TestSignalsCloseTheDatabase(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		db := filepath.Join(t.TempDir(), "g.db")
		p := startPiped(t, "--db", db)
		p.send("CREATE STREAM g; INSERT EDGE (1, 2), (2, 3); INSERT EDGE (8, 9)")
		p.expect("INSERT 2")
		p.command.Process.Signal(signal)
		p.expectExit(130)

		p = startPiped(t, "--db", db, "--format", "jsonl", "-c", "SELECT edges FROM g")
		p.expect(`{"edges":2}`)
		p.expectExit(0)
	}
}

func TestInterruptEndsALoadThatWaits(t *testing.T) {
	for _, statement := range []string{"LOAD STDIN", "FOLLOW STDIN"} {
		p := startPiped(t, "-c", "CREATE STREAM g; INSERT EDGE (1, 2)", "-c", statement+" INTO g", "-c", "SELECT 'went on'")
		p.expect("INSERT 1")
		p.command.Process.Signal(os.Interrupt)
		p.expectExit(130)
		if strings.Contains(p.text(), "went on") {
			t.Errorf("the script went on after %s was interrupted", statement)
		}
	}
}

func TestWatchRowsComeWhileFollowing(t *testing.T) {
	p := startPiped(t, "-q", "--format", "csv", "-c", "CREATE STREAM g; WATCH SELECT components FROM g EVERY 1 EDGES; FOLLOW STDIN INTO g")
	p.send("1 2\n")
	p.expect("position,time,components\n1,,1\n")
	p.send("3 4\n")
	p.expect("2,,2\n")
	p.input.Close()
	p.expectExit(0)
	if strings.Count(p.text(), "position") != 1 {
		t.Errorf("the header should come once:\n%s", p.text())
	}
}

func TestUnwritableOutput(t *testing.T) {
	run := func(stdout *os.File) (string, error) {
		defer stdout.Close()
		var stderr strings.Builder
		command := exec.Command("edgewise", "-q", "-c", "CREATE STREAM g; SELECT edges FROM g")
		command.Stdout, command.Stderr = stdout, &stderr
		err := command.Run()
		return stderr.String(), err
	}
	reader, writer, _ := os.Pipe()
	reader.Close()
	if stderr, err := run(writer); err != nil || stderr != "" {
		t.Errorf("a closed pipe gave %v: %s", err, stderr)
	}
	readOnly, _ := os.Open(os.DevNull)
	stderr, err := run(readOnly)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 || !strings.HasPrefix(stderr, "error: cannot write the results") {
		t.Errorf("a failed write gave %v: %s", err, stderr)
	}
}
