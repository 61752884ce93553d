package input

import (
	"bytes"
	"regexp"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const (
	// blanks is the delimiter that stands for any run of spaces and tabs.
	blanks     = " "
	mostFields = 1 << 16
	noBreak    = "\u00a0"
	// commentMarks are the bytes with which a comment can start.
	commentMarks = "#%`\x1a"
)

// syntax says how a row is cut into fields. Quoting follows RFC 4180.
type syntax struct {
	delimiter  string
	noQuotes   bool
	attributes bool // a third field that starts with { runs to the end of the line, as networkx writes it
}

var (
	blankSeparated = syntax{delimiter: blanks}
	fence          = regexp.MustCompile("^```\\w*$")
)

var (
	errQuote = problem.Try(problem.New("a quote is not closed at the end of its field"),
		"double each quote inside a quoted field, or give quote='' if quotes are ordinary letters")
	errManyFields = problem.New("the row has more than the limit of %d fields", mostFields)
)

func (s syntax) isPadding(b byte) bool { return b == ' ' || b == '\t' && s.delimiter[0] != '\t' }

func (s syntax) skipPadding(data []byte, at int) int {
	for at < len(data) && data[at] <= ' ' && s.isPadding(data[at]) {
		at++
	}
	return at
}

// isComment takes the start of a line. A Markdown fence and the DOS end-of-file mark are comments too.
func (s syntax) isComment(data []byte, at int) bool {
	if s.delimiter == blanks {
		at = s.skipPadding(data, at)
	}
	if at == len(data) {
		return false
	}
	b := data[at]
	return b == '#' || b == '%' || b == 0x1a || b == '`' && fence.Match(lineAt(data, at))
}

// endsField reports whether a delimiter or the end of the line is at a position.
func (s syntax) endsField(data []byte, at int) bool {
	if at == len(data) {
		return true
	}
	b := data[at]
	if b == s.delimiter[0] {
		return len(s.delimiter) == 1 || bytes.HasPrefix(data[at:], []byte(s.delimiter))
	}
	return isLineEnd(b) || b == '\t' && s.delimiter == blanks
}

// fieldEnd returns the end of a field that has no quotes.
func (s syntax) fieldEnd(data []byte, at int) int {
	delimiters := uint64(s.delimiter[0]) * eachByte
	for ; ; at++ {
		for at+8 <= len(data) {
			// The lowest mark is exact: a byte below 14, or the delimiter.
			w := word(data[at:])
			same := w ^ delimiters
			if marks := ((w-14*eachByte)&^w | (same-eachByte)&^same) & highBits; marks != 0 {
				at += firstMarked(marks)
				break
			}
			at += 8
		}
		if at < len(data) && data[at] == '\n' || s.endsField(data, at) {
			return at
		}
	}
}

// split puts the fields of the row at a position in c.fields, and returns where the next row starts.
func (s syntax) split(c *chunk, data []byte, at int) (next int, err error) {
	fields, start, spaced := c.fields[:0], at, s.delimiter == blanks
	c.scratch = c.scratch[:0]
	for {
		at = s.skipPadding(data, at)
		var first byte = '\n'
		if at < len(data) {
			first = data[at]
		}
		if spaced && isLineEnd(first) {
			break
		}
		var field []byte
		switch {
		case first == '"' && !s.noQuotes:
			var ok bool
			if field, at, ok = s.quotedField(c, data, at); !ok {
				return nextLine(data, at), errQuote
			}
		case first == '{' && s.attributes && len(fields) == 2:
			field = lineAt(data, at)
			at += len(field)
		default:
			end := s.fieldEnd(data, at)
			if field, at = data[at:end], end; len(field) > 0 && (first == noBreak[0] || field[len(field)-1]&0x7f <= ' ') {
				field = bytes.Trim(field, " \t"+noBreak)
			}
		}
		if fields = append(fields, field); len(fields) > mostFields {
			return nextLine(data, start), errManyFields
		}
		if at == len(data) || isLineEnd(data[at]) {
			break
		}
		at += len(s.delimiter)
	}
	c.fields = fields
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
func (s syntax) closeQuote(data []byte, open int) (quote, end int, kind quoting) {
	if s.delimiter == blanks {
		data = data[:lineEnd(data, open)]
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
	if end = quote + 1; s.delimiter != blanks {
		end = s.skipPadding(data, end)
	}
	if s.endsField(data, end) {
		return quote, end, closed
	}
	if end = s.fieldEnd(data, open); end > quote {
		return quote, end, literal
	}
	return 0, 0, malformed
}

func (s syntax) quotedField(c *chunk, data []byte, open int) (field []byte, end int, ok bool) {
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
	from := len(c.scratch)
	for i := 0; i < len(field); i++ {
		if c.scratch = append(c.scratch, field[i]); field[i] == '"' {
			i++
		}
	}
	return c.scratch[from:], end, true
}

// cut finds the last line end that is not inside quotes.
func (s syntax) cut(data []byte) int {
	if s.delimiter == blanks || s.noQuotes {
		return lastLineEnd(data)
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
		if after := data[at+1]; after != '"' && !s.isPadding(after) && !s.endsField(data, at+1) && s.opensField(data, at) {
			if line := lastLineEnd(data[:at]); !s.isComment(data, line) {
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
func (s syntax) cutFrom(data []byte, end, at int) int {
	for {
		stop := len(data)
		if n := bytes.IndexByte(data[at:], '"'); n >= 0 {
			stop = at + n
		}
		if n := lastLineEnd(data[at:stop]); n > 0 {
			end = at + n
		}
		if stop == len(data) {
			return end
		}
		if at = stop + 1; !s.opensField(data, stop) || s.isComment(data, end) {
			continue
		}
		switch _, fieldEnd, kind := s.closeQuote(data, stop); kind {
		case unclosed:
			return end
		case malformed:
			at = lineEnd(data, stop)
		default:
			at = fieldEnd
		}
	}
}

func (s syntax) opensField(data []byte, at int) bool {
	for at > 0 && s.isPadding(data[at-1]) {
		at--
	}
	return at == 0 || isLineEnd(data[at-1]) || bytes.HasSuffix(data[:at], []byte(s.delimiter))
}
