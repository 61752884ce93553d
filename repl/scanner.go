package repl

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// place is a position in a script.
type place struct {
	file         string // empty at the prompt
	line, column int    // from 1; the column counts characters
	before       string // the line up to here, or at least more of it than an error shows
}

// after returns the place that text leads to.
func (p place) after(text string) place {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p.line += strings.Count(text, "\n")
		p.column, p.before, text = 1, "", text[last+1:]
	}
	p.column += utf8.RuneCountInString(text)
	p.before = tail(p.before+tail(text, excerptBytes), excerptBytes)
	return p
}

// tail returns the last whole characters of text that fit in size bytes.
func tail(text string, size int) string {
	start := max(len(text)-size, 0)
	for start > 0 && start < len(text) && !utf8.RuneStart(text[start]) {
		start++
	}
	return text[start:]
}

// unit is a statement, or a command to the shell.
type unit struct {
	text      string
	isCommand bool
	start     place
	rest      string // of its last line, as far as that has been read
}

// scanner cuts text that arrives in pieces into units, and runs each.
type scanner struct {
	run       func(*unit) error
	splitter  lexer.Splitter
	inCommand bool   // which ends with its line, whatever it holds
	pending   []byte // the unit so far
	start     place  // of the unit
	unit      unit
}

func newScanner(file string, run func(*unit) error) *scanner {
	return &scanner{run: run, start: place{file: file, line: 1, column: 1}}
}

// feed runs the units that end in text, until one returns an error.
func (s *scanner) feed(text string) error {
	for line := range strings.Lines(text) {
		for line != "" {
			var err error
			if line, err = s.step(line); err != nil {
				return err
			}
		}
	}
	return nil
}

// step takes the part of a line that belongs to one unit, and returns the rest.
func (s *scanner) step(line string) (rest string, err error) {
	if len(s.pending) == 0 {
		rest = strings.TrimLeft(line, " \t\r\n")
		if len(rest) < len(line) {
			s.start = s.start.after(line[:len(line)-len(rest)])
			return rest, nil
		}
		s.inCommand = line[0] == '.' || line[0] == '\\'
	}
	endsLine := strings.HasSuffix(line, "\n")
	length, complete := len(line), endsLine
	if !s.inCommand {
		length, complete = s.splitter.Feed(line)
	}
	if complete {
		return line[length:], s.run(s.take(line[:length], line[length:]))
	}
	s.pending = append(s.pending, line...)
	switch {
	case !endsLine:
	case s.splitter.Idle(): // only comments
		s.take("", "")
	case len(s.pending) <= longestBareCommand && isBareCommand(string(s.pending)):
		err = s.run(s.take("", ""))
	}
	return "", err
}

// take ends the unit with its last piece. The unit is valid until the next one is taken.
func (s *scanner) take(last, rest string) *unit {
	text := last
	if len(s.pending) > 0 {
		text = string(append(s.pending, last...))
	}
	s.unit = unit{text, s.inCommand || isBareCommand(text), s.start, rest}
	s.start = s.start.after(text)
	s.pending, s.splitter, s.inCommand = nil, lexer.Splitter{}, false
	return &s.unit
}

// finish runs a last unit that lacks its ending.
func (s *scanner) finish() error {
	if len(s.pending) == 0 {
		return nil
	}
	return s.run(s.take("", ""))
}

const longestBareCommand = 100

// isBareCommand reports whether text is one of the commands that people type without a dot.
func isBareCommand(text string) bool {
	if len(text) < 4 || len(text) > longestBareCommand || len(text) > 4 && !strings.Contains(" \t\r\n;", text[4:5]) {
		return false
	}
	return strings.EqualFold(text[:4], "help") || strings.EqualFold(text[:4], "quit") || strings.EqualFold(text[:4], "exit")
}

func tooLong() error {
	return problem.Try(problem.New("this statement is longer than %s", value.Size(lexer.MaxStatement)),
		"look for a missing ; or quote, or put the edges in a file and LOAD it")
}
