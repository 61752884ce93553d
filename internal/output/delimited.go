package output

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// delimited writes CSV and TSV, with the quoting of RFC 4180. NULL is an empty field.
// Package encoding/csv would not quote a name that looks like a comment.
type delimited struct {
	sink
	delimiter byte
	pages
}

func newDelimited(s sink, columns []string, delimiter byte) *delimited {
	d := &delimited{sink: s, delimiter: delimiter}
	if !s.NoHeader {
		d.line(cellsOf(columns))
	}
	return d
}

func cellsOf(columns []string) []any {
	cells := make([]any, len(columns))
	for i, column := range columns {
		cells[i] = column
	}
	return cells
}

func (d *delimited) Row(cells []any) error {
	if err := d.drain(); err != nil {
		return err
	}
	d.line(cells)
	return d.endRow()
}

func (d *delimited) Close() error {
	if err := d.drain(); err != nil {
		return err
	}
	return d.flush()
}

func (d *delimited) line(cells []any) {
	for i, cell := range cells {
		if i > 0 {
			d.buf = append(d.buf, d.delimiter)
		}
		if cell != nil {
			d.buf = d.field(d.buf, value.Text(cell))
		}
	}
	d.add("\n")
}

func (d *delimited) field(to []byte, text string) []byte {
	if looksLikeFormula(text) {
		text = "'" + text
	}
	if d.Terminal {
		text = Safe(text)
	}
	if d.needsQuotes(text) {
		return append(append(append(to, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
	}
	return append(to, text...)
}

func (d *delimited) needsQuotes(text string) bool {
	for i := range len(text) {
		if c := text[i]; c == d.delimiter || c == '"' || c < ' ' {
			return true
		}
	}
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return text == "" || text == `\N` || first == '#' || first == '%' || first == '\ufeff' || unicode.IsSpace(first) || unicode.IsSpace(last)
}

// looksLikeFormula reports whether a spreadsheet might run text. Leading apostrophes
// count too, so that LOAD can always take exactly one off again.
func looksLikeFormula(text string) bool {
	bare := strings.TrimLeft(text, "'")
	return bare != "" && strings.IndexByte("=+-@\t\r", bare[0]) >= 0 && !isPlainNumber(text)
}

// isPlainNumber reports whether text is a decimal number, such as -1.5 or +2e-7.
func isPlainNumber(text string) bool {
	unsigned := func(s string) string {
		if s != "" && (s[0] == '+' || s[0] == '-') {
			return s[1:]
		}
		return s
	}
	isDigits := func(s string) bool { return s != "" && strings.TrimLeft(s, "0123456789") == "" }
	mantissa, exponent, scaled := strings.Cut(strings.ToLower(unsigned(text)), "e")
	return isDigits(strings.Replace(mantissa, ".", "", 1)) && (!scaled || isDigits(unsigned(exponent)))
}
