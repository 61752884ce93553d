package text

import (
	"bytes"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const (
	// Blanks is the delimiter that stands for any run of spaces and tabs.
	Blanks    = " "
	MaxFields = 1 << 16
	noBreak   = "\u00a0"
	// CommentMarks are the bytes with which a comment can start.
	CommentMarks = "#%`\x1a"
)

// Syntax says how a row is cut into fields. Quoting follows RFC 4180.
type Syntax struct {
	Delimiter  string
	Tuples     bool // a row is in brackets, as in (1, 2)
	KeepNulls  bool // \N is a name
	NoQuotes   bool
	Attributes bool // a third field that starts with { runs to the end of the line, as networkx writes it
}

// Buffer holds the fields of a row, and the bytes of those that had to be rewritten.
type Buffer struct {
	Fields  [][]byte
	Scratch []byte
}

var (
	BlankSeparated = Syntax{Delimiter: Blanks}
	codeFence      = Pattern("^```\\w*$")
)

var (
	errQuote = problem.Try(problem.New("a quote is not closed at the end of its field"),
		"double each quote inside a quoted field, or give quote='' if quotes are ordinary letters")
	ErrManyFields = problem.New("the row has more than the limit of %d fields", MaxFields)
)

func (s Syntax) isPadding(b byte) bool { return b == ' ' || b == '\t' && s.Delimiter[0] != '\t' }

func (s Syntax) SkipPadding(data []byte, at int) int {
	for at < len(data) && data[at] <= ' ' && s.isPadding(data[at]) {
		at++
	}
	return at
}

// IsComment takes the start of a line. A Markdown fence and the DOS end-of-file mark are comments too.
func (s Syntax) IsComment(data []byte, at int) bool {
	if s.Delimiter == Blanks {
		at = s.SkipPadding(data, at)
	}
	if at == len(data) {
		return false
	}
	b := data[at]
	return b == '#' || b == '%' || b == 0x1a || b == '`' && codeFence().Match(LineAt(data, at))
}

// EndsField reports whether a delimiter or the end of the line is at a position.
func (s Syntax) EndsField(data []byte, at int) bool {
	if at == len(data) {
		return true
	}
	b := data[at]
	if b == s.Delimiter[0] {
		return len(s.Delimiter) == 1 || bytes.HasPrefix(data[at:], []byte(s.Delimiter))
	}
	return IsLineEnd(b) || b == '\t' && s.Delimiter == Blanks
}

// fieldEnd returns the end of a field that has no quotes.
func (s Syntax) fieldEnd(data []byte, at int) int {
	delimiters := uint64(s.Delimiter[0]) * EachByte
	for ; ; at++ {
		for at+8 <= len(data) {
			// The lowest mark is exact: a byte below 14, or the delimiter.
			w := Word(data[at:])
			same := w ^ delimiters
			if marks := ((w-14*EachByte)&^w | (same-EachByte)&^same) & HighBits; marks != 0 {
				at += FirstMarked(marks)
				break
			}
			at += 8
		}
		if at < len(data) && data[at] == '\n' || s.EndsField(data, at) {
			return at
		}
	}
}

// Split puts the fields of the row at a position in c.fields, and returns where the next row starts.
func (s Syntax) Split(c *Buffer, data []byte, at int) (next int, err error) {
	fields, start, spaced := c.Fields[:0], at, s.Delimiter == Blanks
	c.Scratch = c.Scratch[:0]
	for {
		at = s.SkipPadding(data, at)
		var first byte = '\n'
		if at < len(data) {
			first = data[at]
		}
		if spaced && IsLineEnd(first) {
			break
		}
		var field []byte
		switch {
		case first == '"' && !s.NoQuotes:
			var ok bool
			if field, at, ok = s.quotedField(c, data, at); !ok {
				return NextLine(data, at), errQuote
			}
		case first == '{' && s.Attributes && len(fields) == 2:
			field = LineAt(data, at)
			at += len(field)
		default:
			end := s.fieldEnd(data, at)
			if field, at = data[at:end], end; len(field) > 0 && (first == noBreak[0] || field[len(field)-1]&0x7f <= ' ') {
				field = bytes.Trim(field, " \t"+noBreak)
			}
			if first == '\\' && string(field) == `\N` && !s.KeepNulls {
				field = field[:0]
			}
		}
		if fields = append(fields, field); len(fields) > MaxFields {
			return NextLine(data, start), ErrManyFields
		}
		if at == len(data) || IsLineEnd(data[at]) {
			break
		}
		at += len(s.Delimiter)
	}
	if c.Fields = fields; s.Tuples {
		unwrapTuple(fields)
	}
	return pastLineEnd(data, at), nil
}

// unwrapTuple takes the brackets off (a, b) or Edge(a, b), and the quotes off its names.
func unwrapTuple(fields [][]byte) {
	last := len(fields) - 1
	if last > 0 && len(fields[last]) == 0 {
		last--
	}
	open := bytes.IndexAny(fields[0], "([")
	if open < 0 || last == 0 || bytes.LastIndexAny(fields[last], ")]") != len(fields[last])-1 || len(fields[last]) == 0 {
		return
	}
	fields[0], fields[last] = fields[0][open+1:], fields[last][:len(fields[last])-1]
	for i, field := range fields {
		field = bytes.TrimSpace(field)
		if n := len(field); n > 1 && field[0] == field[n-1] && (field[0] == '\'' || field[0] == '"') {
			field = field[1 : n-1]
		}
		fields[i] = field
	}
}
