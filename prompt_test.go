//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
)

const ready = "edgewise> "

// startPrompt runs edgewise on a pseudo-terminal of 80 by 24, at home in folder, with a stream named friends.
func startPrompt(t *testing.T, folder string, environment ...string) *process {
	command := exec.Command("edgewise", "-i", "-c", "CREATE STREAM friends; INSERT EDGE ('ann', 'bob'), ('bob', 'cy')")
	command.Dir = folder
	command.Env = append([]string{"HOME=" + folder, "TERM=xterm"}, environment...)
	terminal, err := pty.StartWithSize(command, &pty.Winsize{Cols: 80, Rows: 24})
	if err != nil {
		t.Skip("there is no pseudo-terminal here: ", err)
	}
	p := watch(t, command, terminal, terminal)
	p.expect(ready)
	return p
}

// enter types keys and Enter, and waits for the replies and the next prompt.
func (p *process) enter(keys string, replies ...string) {
	p.t.Helper()
	p.send(keys + "\r")
	p.expect("\n")
	p.expect(replies...)
	p.expect("> ")
}

func TestPromptTakesStatementsOverLines(t *testing.T) {
	p := startPrompt(t, t.TempDir())
	p.enter("SELECT vertices, -- all; of them", "  ...")
	p.enter("'a;", "  ...'")
	p.enter("b' AS text FROM friends;", `│        3 │ a;\nb │`, "vertices: exact")
	p.enter("SELECT nonsense FROM friends; SELECT 'dropped';", "error: ", "\n         ^\n")
	p.enter("SELECT 'abandoned'", "  ...")
	p.send("\x03")
	p.expect(ready)
	p.enter("\x00\x1b[3~xSELECT 40 + 2;\x01\x1b[3~", "42 │") // Ctrl-Space and Delete do not quit
	p.send("\x04")
	p.expectExit(0)
	if strings.Contains(p.text(), "│ dropped") {
		t.Error("the line went on after its error")
	}
}

// The prompt leads a session of its own here, so nothing could resume it.
func TestCtrlZWithoutJobControlGoesOn(t *testing.T) {
	p := startPrompt(t, t.TempDir())
	p.send("SELECT 6\x1a")
	p.enter(" * 7;", "42 │")
}

func TestPromptCommands(t *testing.T) {
	for _, farewell := range []string{"quit", "exit;", `\q`, ".quit"} {
		p := startPrompt(t, t.TempDir())
		p.enter("help", "Commands:")
		p.enter(`\d`, "│ friends")
		p.enter(`\d friends`, "SKETCH")
		p.enter("SELECT", "  ...")
		p.send(farewell + "\r")
		p.expectExit(0)
	}
}

func TestPromptCompletes(t *testing.T) {
	folder := t.TempDir()
	os.Mkdir(filepath.Join(folder, "my data"), 0o777)
	os.WriteFile(filepath.Join(folder, "my data", "it's.txt"), []byte("cy dee\n"), 0o666)
	p := startPrompt(t, folder)
	p.enter("lo\t'my\t\t INTO f\t;", "LOAD")
	p.enter("SEL\tlarg\t FROM fr\t;", "largest_component │", " 4 │")
	p.enter("cre\t\t h WITH SKE\tCONN\t(kee\t0);")
	p.enter(".mode csv")
	p.enter("DESCRIBE h;", "SKETCH CONNECTIVITY(keep=0)")
}

func TestPromptCompletesVerticesAndColumns(t *testing.T) {
	p := startPrompt(t, t.TempDir())
	p.enter("SELECT distance('a\t, 'c\t) + 40;", "42 │")
	p.enter("SELECT * FROM friends.clusters c WHERE c.max\t = 2;", "max_degree │ 2")
}

func TestAFileOfDataOpensThePrompt(t *testing.T) {
	folder := t.TempDir()
	os.WriteFile(filepath.Join(folder, "it's.csv"), []byte("src,dst\n1,2\n3,4\n"), 0o666)
	command := exec.Command("edgewise", "it's.csv")
	command.Dir, command.Env = folder, []string{"HOME=" + folder}
	terminal, err := pty.Start(command)
	if err != nil {
		t.Skip("there is no pseudo-terminal here: ", err)
	}
	p := watch(t, command, terminal, terminal)
	p.expect("LOAD 2 rows", ready)
	p.enter("SELECT components FROM g;", " 2 │")
}

func TestASlowQueryShowsThatItIsAtWork(t *testing.T) {
	folder := t.TempDir()
	os.WriteFile(filepath.Join(folder, "n.txt"), []byte(strings.Repeat("1 2\n", 5000)), 0o666)
	p := startPrompt(t, folder)
	p.send("SELECT max(a.column1 + b.column1 + c.column1) FROM 'n.txt' a, 'n.txt' b, 'n.txt' c;\r")
	p.expect(" … ")
	p.send("\x03")
	p.expect("interrupted", ready)
}

func TestPromptTakesAPaste(t *testing.T) {
	script := "SELECT\tedges\tAS first\r\n\tFROM\tfriends;\r\n.mode csv\r\nINSERT EDGE " +
		strings.Repeat("(1, 2), ", 2000) + "(2, 3);\r\nSELECT edges AS second FROM friends;\r\n"
	p := startPrompt(t, t.TempDir())
	p.send("\x1b[200~" + script + "\x1b[201~")
	p.expect("│ first │", "INSERT 2", "second\n4\n", ready)
	p.send("SELECT\tvertices\tAS unmarked\r\tFROM\tfriends;\r")
	p.expect("unmarked\n6\n")
	if strings.Contains(p.text(), "error") {
		t.Error(p.text())
	}
}

func TestPromptKeepsAPrivateHistory(t *testing.T) {
	folder := t.TempDir()
	p := startPrompt(t, folder)
	p.enter("SELECT 6 * -- times", "  ...")
	p.enter("  7;", "42")
	p.send("\x04")
	p.expectExit(0)
	path := filepath.Join(folder, ".edgewise_history")
	content, _ := os.ReadFile(path)
	if info, err := os.Stat(path); err != nil || info.Mode() != 0o600 || string(content) != "SELECT 6 * 7;\n" {
		t.Errorf("the history is %q: %v, %v", content, info, err)
	}
	startPrompt(t, folder).enter("\x1b[A", "42")
}

func TestPromptColorsAndEscapes(t *testing.T) {
	for _, noColor := range []string{"", "1"} {
		folder := t.TempDir()
		os.WriteFile(filepath.Join(folder, "e.csv"), []byte("src,dst\nx\x1b]0;title\a,\u202ey\n"), 0o666)
		p := startPrompt(t, folder, "NO_COLOR="+noColor)
		p.enter("LOAD 'e.csv';")
		for _, format := range []string{"table", "csv", "jsonl", "dot"} {
			p.enter(".mode " + format)
			p.enter("SELECT * FROM friends.edges;", "]0;title")
		}
		p.enter("oops;", "error: ")
		if colored := strings.Contains(p.raw, "\x1b[32mSELECT\x1b[0m"); colored != (noColor == "") || colored != strings.Contains(p.raw, "\x1b[0m") {
			t.Errorf("NO_COLOR=%s: %q", noColor, p.raw)
		}
		if strings.Contains(p.raw, "\x1b]") || strings.Contains(p.raw, "\u202e") {
			t.Errorf("a name's control code reached the terminal: %q", p.raw)
		}
	}
}

func TestPromptCutsLongTables(t *testing.T) {
	folder := t.TempDir()
	var edges []byte
	for i := range 5000 {
		edges = fmt.Appendf(edges, "%d %d\n", i, i+1)
	}
	os.WriteFile(filepath.Join(folder, "path.txt"), edges, 0o666)
	p := startPrompt(t, folder)
	p.enter("LOAD 'path.txt';")
	p.enter("SELECT * FROM friends.edges;", "│ 0 ", "…", "│ bob ", "5,002 rows (16 shown")
}

func TestCtrlCCancelsALoadThatShowsProgress(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "endless.txt")
	if err := syscall.Mkfifo(path, 0o666); err != nil {
		t.Skip(err)
	}
	go func() {
		pipe, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return
		}
		defer pipe.Close()
		for edges := strings.Repeat("1 2\n", 1<<16); err == nil; {
			_, err = pipe.WriteString(edges)
		}
	}()
	p := startPrompt(t, folder)
	p.send("\x1b[200~LOAD 'endless.txt';\nDROP STREAM friends;\n\x1b[201~")
	p.expect("endless.txt ", " rows ", "/s")
	p.send("\x03")
	p.expect("interrupted", ready)
	p.enter("SELECT vertices FROM friends;", " 3 │")
	p.command.Process.Signal(syscall.SIGTERM)
	p.expectExit(130)
}
