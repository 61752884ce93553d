package text

import (
	"bytes"
	"regexp"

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
	codeFence      = regexp.MustCompile("^```\\w*$")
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
	return b == '#' || b == '%' || b == 0x1a || b == '`' && codeFence.Match(LineAt(data, at))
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
		}
		if fields = append(fields, field); len(fields) > MaxFields {
			return NextLine(data, start), ErrManyFields
		}
		if at == len(data) || IsLineEnd(data[at]) {
			break
		}
		at += len(s.Delimiter)
	}
	c.Fields = fields
	return pastLineEnd(data, at), nil
}

// quoting is what a quote at the start of a field turns out to be.
type quoting uint8

const (
	closed    quoting = iota
	literal           // the field only starts with a quotation, as in: "Weird Al" Yankovic
	malformed         // the field's end cannot be told
	unclosed
)

// closeQuote finds the quote that matches the one at open, and the end of its field.
func (s Syntax) closeQuote(data []byte, open int) (quote, end int, kind quoting) {
	if s.Delimiter == Blanks {
		data = data[:LineEnd(data, open)]
	}
	for quote = open + 1; ; quote += 2 {
		n := bytes.IndexByte(data[quote:], '"')
		if n < 0 {
			return 0, 0, unclosed
		}
		if quote += n; quote+1 == len(data) || data[quote+1] != '"' {
			break
		}
	}
	if end = quote + 1; s.Delimiter != Blanks {
		end = s.SkipPadding(data, end)
	}
	if s.EndsField(data, end) {
		return quote, end, closed
	}
	if end = s.fieldEnd(data, open); end > quote {
		return quote, end, literal
	}
	return 0, 0, malformed
}

func (s Syntax) quotedField(c *Buffer, data []byte, open int) (field []byte, end int, ok bool) {
	quote, end, kind := s.closeQuote(data, open)
	switch kind {
	case literal:
		return bytes.TrimRight(data[open:end], " \t"), end, true
	case malformed, unclosed:
		return nil, open, false
	}
	if field = data[open+1 : quote]; bytes.IndexByte(field, '"') < 0 {
		return field, end, true
	}
	from := len(c.Scratch)
	for i := 0; i < len(field); i++ {
		if c.Scratch = append(c.Scratch, field[i]); field[i] == '"' {
			i++
		}
	}
	return c.Scratch[from:], end, true
}

// Cut finds the last line end that is not inside quotes.
func (s Syntax) Cut(data []byte) int {
	if s.Delimiter == Blanks || s.NoQuotes {
		return LastLineEnd(data)
	}
	// Chunks are cut one after another, so looking only at the end matters to the speed.
	const tail = 16 << 10
	for at := max(len(data)-tail, 0); at > 0; at++ {
		n := bytes.IndexByte(data[at:len(data)-1], '"')
		if n < 0 {
			break
		}
		// Inside a quoted field, a lone quote would have to end it.
		at += n
		if after := data[at+1]; after != '"' && !s.isPadding(after) && !s.EndsField(data, at+1) && s.opensField(data, at) {
			if line := LastLineEnd(data[:at]); !s.IsComment(data, line) {
				if end := s.cutFrom(data, line, at); end > line {
					return end
				}
			}
			break
		}
	}
	return s.cutFrom(data, 0, 0)
}

// cutFrom starts at a position outside quotes, in the line that starts at end.
func (s Syntax) cutFrom(data []byte, end, at int) int {
	for {
		stop := len(data)
		if n := bytes.IndexByte(data[at:], '"'); n >= 0 {
			stop = at + n
		}
		if n := LastLineEnd(data[at:stop]); n > 0 {
			end = at + n
		}
		if stop == len(data) {
			return end
		}
		if at = stop + 1; !s.opensField(data, stop) || s.IsComment(data, end) {
			continue
		}
		switch _, fieldEnd, kind := s.closeQuote(data, stop); kind {
		case unclosed:
			return end
		case malformed:
			at = LineEnd(data, stop)
		default:
			at = fieldEnd
		}
	}
}

func (s Syntax) opensField(data []byte, at int) bool {
	for at > 0 && s.isPadding(data[at-1]) {
		at--
	}
	return at == 0 || IsLineEnd(data[at-1]) || bytes.HasSuffix(data[:at], []byte(s.Delimiter))
}
