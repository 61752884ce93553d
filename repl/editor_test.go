package repl

import (
	"io"
	"strings"
	"testing"

	"github.com/chzyer/readline"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

// typist gives one key to each read, as a person does.
type typist struct{ keys []string }

func (t *typist) Read(p []byte) (int, error) {
	if len(t.keys) == 0 {
		return 0, io.EOF
	}
	key := t.keys[0]
	t.keys = t.keys[1:]
	return copy(p, key), nil
}

// edit types keys at a new editor, and returns the lines that it gives.
func edit(t *testing.T, width int, keys ...string) (lines []string) {
	var open openStatement
	columns, nothing := func() int { return width }, func() error { return nil }
	e, err := newEditor(&readline.Config{
		Stdout: io.Discard, Stderr: io.Discard, Prompt: "> ", Painter: &highlighter{open: &open, color: true},
		AutoComplete: &completer{
			open: &open, streams: func() []string { return []string{"g", "größe"} }, width: columns, fileColumns: fileColumns,
			vertices: func(_, _ string) []string { return []string{"ann", "a世界", "s"} },
		},
		FuncGetWidth: columns, FuncMakeRaw: nothing, FuncExitRaw: nothing, FuncOnWidthChanged: func(func()) {},
	}, &typist{keys})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	for {
		switch line, err := e.Readline(); err {
		case nil:
			lines = append(lines, line)
			e.SaveHistory(line)
		case io.EOF:
			return lines
		}
	}
}

func TestEditingKeys(t *testing.T) {
	for keys, want := range map[string]string{
		"\x12\x03a\r":     "a",  // a search of an empty history
		"a\x14b\r":        "ab", // too little to transpose
		"ab\x14\r":        "ba",
		"S\t\x03a\r":      "a", // Ctrl-C with the completions listed
		"S\t\t\x03a\r":    "a", // and with one of them chosen
		"ab\r\x12a\x03\r": "ab|",
	} {
		if got := strings.Join(edit(t, 80, strings.Split(keys, "")...), "|"); got != want {
			t.Errorf("%q gave %q, want %q", keys, got, want)
		}
	}
}

func TestNoKeysPanic(t *testing.T) {
	keys := strings.Split("aS s.'(,é世\t\t\t\t\x7f\x7f", "")
	keys = append(keys, "SELECT ", "FROM ", "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[3~", "\x1b[H", "\x1bOF", "\x1bb", "\x1bf", "\x1bd",
		"\x1b\x7f", "\x1b\x14", "\x1b[1;1R", "\xff", pasteStart+"x\tü"+pasteEnd)
	for control := range rune(' ') {
		if control != readline.CharCtrlZ && control != readline.CharEsc {
			keys = append(keys, string(control))
		}
	}
	for seed := range graphtest.Runs(1500, 100_000) {
		rng, typed := graphtest.Rand(seed), make([]string, 60)
		// Few kinds of key in a run make their rare combinations common.
		some := rng.Perm(len(keys))[:3+rng.IntN(20)]
		for i := range typed {
			typed[i] = keys[some[rng.IntN(len(some))]]
		}
		if lines := edit(t, []int{80, 80, 12, 3}[seed%4], typed...); len(lines) > len(typed) {
			t.Fatalf("%q gave %d lines", typed, len(lines))
		}
	}
}
