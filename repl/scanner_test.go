package repl

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func TestScannerGivesTheSameUnitsWhereverTheTextIsCut(t *testing.T) {
	const script = "-- a; comment\r\n.mode it's\r\n  SELECT ';\n.no';  b\n.table; /* c */\n\n  \\q\nhelp load\nQuit; helper;\nlast"
	const want = `2:1 true ".mode it's\r\n"
3:3 false "SELECT ';\n.no';"
4:8 false "b\n.table;"
7:3 true "\\q\n"
8:1 true "help load\n"
9:1 true "Quit;"
9:7 false "helper;"
10:1 false "last"
`
	for size := 1; size <= len(script); size++ {
		var got strings.Builder
		s := newScanner("a.sql", func(u *unit) error {
			fmt.Fprintf(&got, "%d:%d %v %q\n", u.start.line, u.start.column, u.isCommand, u.text)
			return nil
		})
		for rest := script; rest != ""; rest = rest[min(size, len(rest)):] {
			s.feed(rest[:min(size, len(rest))])
		}
		if s.finish(); got.String() != want {
			t.Fatalf("in pieces of %d:\n%s", size, &got)
		}
	}
}

func TestScriptsAreDecoded(t *testing.T) {
	const script = "SELECT 'é東😀';\r\n"
	inputs := []io.Reader{strings.NewReader(script), iotest.OneByteReader(strings.NewReader("\ufeff" + script))}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		marked, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(script)
		inputs = append(inputs, iotest.OneByteReader(strings.NewReader(marked)), strings.NewReader(marked[2:]))
	}
	for i, input := range inputs {
		if got, err := io.ReadAll(decoded(input)); string(got) != script {
			t.Errorf("input %d: got %q, %v", i, got, err)
		}
	}
}

func TestCaret(t *testing.T) {
	long := strings.Repeat("x", 500)
	for _, c := range []struct{ before, after, want string }{
		{"\tSELECT '東京', ", "oops\r\nnext", "    SELECT '東京', oops\n                   ^"},
		{"'\x1b[0m' ", "\u202e", `'\x1b[0m' \u202e` + "\n          ^"},
		{long, "!" + long, "…" + long[:49] + "!" + long[:24] + "…\n" + strings.Repeat(" ", 50) + "^"},
		{"SELECT", "", "SELECT\n      ^"},
	} {
		if got := pointAt(c.before, c.after); got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
}

func TestBreakLine(t *testing.T) {
	for text, want := range map[string][2]string{
		"one two three":      {"one two", "three"},
		"one two":            {"one two", ""},
		"éé éé é":            {"éé éé é", ""},
		"a/very/long/path x": {"a/very/long/path", "x"},
	} {
		if line, rest := breakLine(text, 7); [2]string{line, rest} != want {
			t.Errorf("%q: got %q and %q", text, line, rest)
		}
	}
}
