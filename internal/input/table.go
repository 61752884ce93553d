package input

import (
	"bytes"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// table decodes rows of fields: edge lists, CSV, and the bodies of most formats with a header.
type table struct {
	syntax
	rules
	column [roles]int // where each role is, or -1
	clock  int        // the column that holds the time of day apart from the date, or -1
	width  int        // the most fields that a row may fill, or 0 for any number

	header      []string      // the row that named the columns
	keys        [roles]string // the keys to look for among networkx attributes
	signs       bool          // a row may start with a lone + or -
	orBlanks    bool          // a row without the delimiter is cut at blanks
	tagged      bool          // DIMACS: a row starts with a letter that says what it is
	mostlyPlain bool          // most rows are a pair of names, so that the fast path pays
}

func newTable(s syntax, columns []role) *table {
	t := &table{syntax: s, clock: -1}
	for r := range t.column {
		t.column[r] = slices.Index(columns, role(r))
	}
	return t
}

func (t *table) count(data []byte) int64 { return countLines(data) }

func (t *table) decode(c *chunk) {
	data := c.data
	var plain *plainRows
	if t.mostlyPlain && !c.tracing {
		plain = t.plainRowsOf(c)
	}
	for at := 0; at < len(data); {
		if plain != nil {
			at = t.decodePlain(c, plain, at) // never as far as the end
		}
		if data[at] == byteOrderMark[0] && bytes.HasPrefix(data[at:], []byte(byteOrderMark)) {
			at += len(byteOrderMark) // files that were joined
			continue
		}
		c.at = at
		var err error
		if at, err = t.decodeRow(c, data, at); err != nil && !c.reject(err) {
			return
		}
	}
}

func (t *table) decodeRow(c *chunk, data []byte, at int) (next int, err error) {
	if first := data[at]; (first < '0' || first == '`') && t.isComment(data, at) {
		if t.couldBeRow(lineAt(data, at)) {
			c.note(rowLikeComment)
		}
		return nextLine(data, at), nil
	}
	if t.tagged {
		var isEdge bool
		if at, isEdge = skipDIMACSTag(data, at); !isEdge {
			return nextLine(data, at), nil
		}
	}
	next, err = t.split(c, data, at)
	if t.orBlanks && err == nil && len(c.fields) == 1 {
		next, err = blankSeparated.split(c, data, at)
	}
	if err != nil {
		c.records++
		return next, err
	}
	fields := c.fields
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	if len(fields) == 0 {
		return next, nil
	}
	if t.repeatsHeader(fields) {
		c.note(repeatedHeader)
		return next, nil
	}
	c.records++
	var row cells
	if t.isSigned(view(fields[0]), len(fields)) && data[t.skipPadding(data, at)] != '"' {
		row[opRole], fields, c.fields = fields[0], fields[1:], c.fields[1:]
	}
	if err := t.pick(c, fields, &row); err != nil {
		return next, err
	}
	return next, t.addRow(c, &row)
}

// pick puts the fields, which lack the empty ones at the end of the row, in their roles.
func (t *table) pick(c *chunk, fields [][]byte, row *cells) error {
	if at := t.column[timeRole]; at >= 0 && t.delimiter == blanks {
		fields = joinClock(c, fields, at)
	}
	if needed := max(t.column[srcRole], t.column[dstRole], t.column[opRole]) + 1; len(c.fields) < needed {
		return problem.New("the row has %s and needs %d", value.Counted(len(c.fields), "field"), needed)
	}
	if t.width > 0 && len(fields) > t.width {
		return problem.Try(problem.New("the row has %d fields, and at most %d were expected", len(fields), t.width),
			"quote a value that holds the delimiter, or say which columns to read, as in columns='src,dst'")
	}
	for r, at := range t.column {
		if uint(at) < uint(len(fields)) {
			row[r] = fields[at]
		}
	}
	if t.column[opRole] >= 0 && len(row[opRole]) == 0 {
		return problem.New("op is empty")
	}
	if t.clock >= 0 && t.clock < len(fields) && len(row[timeRole]) > 0 {
		row[timeRole] = joined(c, row[timeRole], fields[t.clock])
	}
	if t.attributes && len(fields) == 3 && fields[2][0] == '{' {
		return t.readAttributes(fields[2], row)
	}
	return nil
}

// joinClock makes one field of a date and the time of day after it.
func joinClock(c *chunk, fields [][]byte, at int) [][]byte {
	for at+1 < len(fields) && continuesDate(view(fields[at]), view(fields[at+1])) {
		fields[at] = joined(c, fields[at], fields[at+1])
		fields = slices.Delete(fields, at+1, at+2)
		c.fields = fields
	}
	return fields
}

func joined(c *chunk, a, b []byte) []byte {
	from := len(c.scratch)
	c.scratch = append(append(append(c.scratch, a...), ' '), b...)
	return c.scratch[from:]
}

// readAttributes finds the weight and the time in a Python dictionary.
func (t *table) readAttributes(dictionary []byte, row *cells) error {
	if dictionary = bytes.TrimSpace(dictionary); dictionary[len(dictionary)-1] != '}' {
		return problem.New("the attributes have no closing }")
	}
	row[weightRole] = attribute(dictionary, t.keys[weightRole])
	row[timeRole] = attribute(dictionary, t.keys[timeRole])
	return nil
}

func attribute(dictionary []byte, key string) []byte {
	for rest := dictionary; key != ""; {
		at := bytes.Index(rest, []byte(key))
		if at < 1 {
			break
		}
		quote, after := rest[at-1], rest[at+len(key):]
		if rest = after; len(after) < 3 || after[0] != quote || after[1] != ':' || quote != '\'' && quote != '"' {
			continue
		}
		text := after[2 : 2+bytes.IndexAny(after[2:], ",}")]
		if _, argument, wrapped := bytes.Cut(text, []byte("(")); wrapped { // np.float64(2.5)
			text = argument
		}
		return bytes.Trim(text, ` )'"`)
	}
	return nil
}

func (t *table) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, t.header, func(field []byte, name string) bool { return string(field) == name })
}

// couldBeRow reports whether a comment might be an edge from a name such as #golang.
func (t *table) couldBeRow(line []byte) bool {
	if len(line) < 2 || line[0] != '#' && line[0] != '%' || line[1] <= '%' || t.numbers.only {
		return false
	}
	if t.delimiter == blanks {
		return len(bytes.Fields(line[:min(len(line), headSize)])) == 2
	}
	return bytes.Contains(line, []byte(t.delimiter))
}

// isSigned reports whether a row's first field is its op. In CSV with a header, it must be one too many.
func (t *table) isSigned(first string, fields int) bool {
	return t.signs && isSign(first) && (t.header == nil || t.delimiter == blanks || fields > len(t.header))
}

// allowSigns lets rows start with an op if no column holds one, and takes it off the sample's rows.
func (t *table) allowSigns(rows []sampleRow) {
	t.signs = t.column[opRole] < 0 && slices.Contains(t.column[:], 0)
	for i, row := range rows {
		if t.isSigned(row.fields[0], len(row.fields)) && len(row.fields) > 1 {
			rows[i].fields = row.fields[1:]
		}
	}
}

func isSign(field string) bool { return field == "+" || field == "-" }

func parseOp(text string) (op update.Op, ok bool) {
	switch text {
	case "+", "+1", "1", "insert", "add":
		return update.Insert, true
	case "-", "-1", "0", "delete", "remove":
		return update.Delete, true
	}
	if lower := string(bytes.ToLower([]byte(text))); lower != text {
		return parseOp(lower)
	}
	return 0, false
}
