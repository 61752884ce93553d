// Package delimited reads edge lists, CSV and TSV.
package delimited

import (
	"bytes"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Table decodes rows of fields: edge lists, CSV, and the bodies of most formats with a header.
type Table struct {
	text.Syntax
	updates.Rules
	clock int // the column that holds the time of day apart from the date, or -1
	width int // the most fields that a row may fill, or 0 for any number

	header     []string           // the row that named the columns
	keys       [role.Count]string // the keys to look for among networkx attributes
	signs      bool               // a row may start with a lone + or -
	orBlanks   bool               // a row without the delimiter is cut at blanks
	Tagged     bool               // DIMACS: a row starts with a letter that says what it is
	paths      paths
	mayBeShort bool // a row may lack an end
	directives bool // comments such as #close are the format's own
}

func NewTable(s text.Syntax, roles []role.Role) *Table {
	return &Table{Syntax: s, Rules: updates.Rules{Column: columns.PlacesOf(roles)}, clock: -1}
}

func (t *Table) Count(data []byte) int64 { return text.CountLines(data) }

func (t *Table) Decode(c *updates.Chunk) {
	data := c.Data
	plain := t.plainRowsOf(c)
	for at := 0; at < len(data); {
		if plain != nil {
			at = t.decodePlain(c, plain, at) // never as far as the end
		}
		if data[at] == text.ByteOrderMark[0] && bytes.HasPrefix(data[at:], []byte(text.ByteOrderMark)) {
			at += len(text.ByteOrderMark) // files that were joined
			continue
		}
		c.At = at
		var err error
		if at, err = t.decodeRow(c, data, at); err != nil && !c.Reject(err) {
			return
		}
	}
}

func (t *Table) decodeRow(c *updates.Chunk, data []byte, at int) (next int, err error) {
	if first := data[at]; (first < '0' || first == '`') && t.IsComment(data, at) {
		if t.couldBeRow(text.LineAt(data, at)) {
			c.Note(updates.RowLikeComment)
		}
		return text.NextLine(data, at), nil
	}
	if t.Tagged {
		var isEdge bool
		if at, isEdge = skipDIMACSTag(data, at); !isEdge {
			return text.NextLine(data, at), nil
		}
	}
	next, err = t.Split(&c.Buffer, data, at)
	if t.orBlanks && err == nil && len(c.Fields) == 1 {
		next, err = text.BlankSeparated.Split(&c.Buffer, data, at)
	}
	if err != nil {
		c.Records++
		return next, err
	}
	fields := c.Fields
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	if len(fields) == 0 {
		return next, nil
	}
	if t.repeatsHeader(fields) {
		c.Note(updates.RepeatedHeader)
		return next, nil
	}
	c.Records++
	var row updates.Cells
	if t.isSigned(text.View(fields[0]), len(fields)) && data[t.SkipPadding(data, at)] != '"' {
		row[role.Op], fields, c.Fields = fields[0], fields[1:], c.Fields[1:]
	}
	if err := t.pick(c, fields, &row); err != nil {
		return next, err
	}
	return next, t.AddRow(c, &row, c.Fields)
}

// pick puts the fields, which lack the empty ones at the end of the row, in their roles.
func (t *Table) pick(c *updates.Chunk, fields [][]byte, row *updates.Cells) error {
	if at := t.Column[role.Time]; at >= 0 && t.Delimiter == text.Blanks {
		fields = joinClock(c, fields, at)
	}
	if needed := max(t.Column[role.Src], t.Column[role.Dst], t.Column[role.Op]) + 1; len(c.Fields) < needed && !t.mayBeShort {
		return problem.New("the row has %s and needs %d", value.Counted(len(c.Fields), "field"), needed)
	}
	if t.width > 0 && len(fields) > t.width {
		return problem.Try(problem.New("the row has %d fields, and at most %d were expected", len(fields), t.width),
			"quote a value that holds the delimiter, or say which columns to read, as in columns='src,dst'")
	}
	for r, at := range t.Column {
		if uint(at) < uint(len(fields)) {
			row[r] = fields[at]
		}
	}
	if t.clock >= 0 && t.clock < len(fields) && len(row[role.Time]) > 0 {
		row[role.Time] = joined(c, row[role.Time], fields[t.clock])
	}
	if t.Attributes && len(fields) == 3 && fields[2][0] == '{' {
		return t.readAttributes(fields[2], row)
	}
	return nil
}

// joinClock makes one field of a date and the time of day after it.
func joinClock(c *updates.Chunk, fields [][]byte, at int) [][]byte {
	for at+1 < len(fields) && columns.ContinuesDate(text.View(fields[at]), text.View(fields[at+1])) {
		fields[at] = joined(c, fields[at], fields[at+1])
		fields = slices.Delete(fields, at+1, at+2)
		c.Fields = fields
	}
	return fields
}

func joined(c *updates.Chunk, a, b []byte) []byte {
	from := len(c.Scratch)
	c.Scratch = append(append(append(c.Scratch, a...), ' '), b...)
	return c.Scratch[from:]
}

// readAttributes finds the weight and the time in a Python dictionary.
func (t *Table) readAttributes(dictionary []byte, row *updates.Cells) error {
	if dictionary = bytes.TrimSpace(dictionary); dictionary[len(dictionary)-1] != '}' {
		return problem.New("the attributes have no closing }")
	}
	row[role.Weight] = attribute(dictionary, t.keys[role.Weight])
	row[role.Time] = attribute(dictionary, t.keys[role.Time])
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

func (t *Table) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, t.header, func(field []byte, name string) bool { return string(field) == name })
}

// couldBeRow reports whether a comment might be an edge from a name such as #golang.
func (t *Table) couldBeRow(line []byte) bool {
	if len(line) < 2 || line[0] != '#' && line[0] != '%' || line[1] <= '%' || t.Numbers.Only || t.directives {
		return false
	}
	if t.Delimiter == text.Blanks {
		return len(bytes.Fields(line[:min(len(line), text.HeadSize)])) == 2
	}
	return bytes.Contains(line, []byte(t.Delimiter))
}

// isSigned reports whether a row's first field is its op. In CSV with a header, it must be one too many.
func (t *Table) isSigned(first string, fields int) bool {
	return t.signs && role.IsSign(first) && (t.header == nil || t.Delimiter == text.Blanks || fields > len(t.header))
}

// allowSigns lets rows start with an op if no column holds one, and takes it off the sample's rows.
func (t *Table) allowSigns(rows []text.Row) {
	t.signs = t.Column[role.Op] < 0 && slices.Contains(t.Column[:], 0)
	for i, row := range rows {
		if t.isSigned(row.Fields[0], len(row.Fields)) && len(row.Fields) > 1 {
			rows[i].Fields = row.Fields[1:]
		}
	}
}

// skipDIMACSTag passes over the e or a before an edge. The PACE variant has no tag.
func skipDIMACSTag(data []byte, at int) (next int, isEdge bool) {
	if at = text.BlankSeparated.SkipPadding(data, at); at == len(data) {
		return at, false
	}
	alone := text.BlankSeparated.EndsField(data, at+1)
	switch data[at] {
	case 'e', 'a':
		if alone && at+1 < len(data) && text.IsBlank(data[at+1]) {
			return at + 1, true
		}
	case 'c':
		return at, false
	case 'n', 'v', 'd', 'x': // what is said of vertices
		return at, !alone
	}
	return at, true
}

// Settle configures the table from the first rows of its body, once the columns have their roles.
func (t *Table) Settle(l *updates.Layout, s text.Sample, o *options.Options, body []text.Row) error {
	t.NeedsOp, t.mayBeShort = t.Column[role.Op] >= 0, o.LoneEnds
	err := t.Configure(l, s, o, body)
	t.ChoosePath(body)
	return err
}
