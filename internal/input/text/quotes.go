package text

import "bytes"

// quoting is what a quote at the start of a field turns out to be.
type quoting uint8

const (
	closed      quoting = iota
	backslashed         // closed, with \" for a quote inside
	literal             // the field only starts with a quotation, as in: "Weird Al" Yankovic
	malformed           // the field's end cannot be told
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
			if quote, end, ok := s.closeBackslashed(data, open); ok && end < len(data) {
				return quote, end, backslashed
			}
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
	if quote, end, ok := s.closeBackslashed(data, open); ok {
		return quote, end, backslashed
	}
	if end = s.fieldEnd(data, open); end > quote {
		return quote, end, literal
	}
	return 0, 0, malformed
}

// closeBackslashed reads a field of one line as MySQL and Spark write it. It is tried only where RFC 4180 fails.
func (s Syntax) closeBackslashed(data []byte, open int) (quote, end int, ok bool) {
	for quote = open + 1; quote < len(data) && !IsLineEnd(data[quote]); quote++ {
		if data[quote] == '"' {
			return quote, quote + 1, s.EndsField(data, quote+1)
		}
		if data[quote] == '\\' && quote+1 < len(data) && !IsLineEnd(data[quote+1]) {
			quote++
		}
	}
	return 0, 0, false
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
		if field[i] == '"' || kind == backslashed && field[i] == '\\' && (field[i+1] == '"' || field[i+1] == '\\') {
			i++
		}
		c.Scratch = append(c.Scratch, field[i])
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
		if after := data[at+1]; after != '"' && data[at-1] != '\\' && !s.isPadding(after) && !s.EndsField(data, at+1) && s.opensField(data, at) {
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
