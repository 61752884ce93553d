package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// separatorLine is how a file tells Excel its delimiter.
var separatorLine = text.Pattern(`^"?(?i:sep)=([,;|\t:])"?[\r\n]`)

// Layout is for edge lists, update lines, CSV and TSV.
func Layout(s text.Sample, o *options.Options, previous *updates.Layout) (*updates.Layout, error) {
	l := &updates.Layout{Format: "csv", MayMirror: true}
	data, delimiter := s.Lines(), o.Delimiter
	if match := separatorLine().FindSubmatch(data); match != nil {
		l.Start, delimiter = text.NextLine(data, 0), cmp.Or(delimiter, string(match[1]))
	}
	if delimiter == "" {
		var rival string
		if delimiter, rival = guessDelimiter(s, l.Start, o); rival != "" {
			l.Warnings = append(l.Warnings, fmt.Sprintf("the rows were split at %s; give delimiter=%s to split them at %s",
				delimiterName(delimiter), value.Quote(rival), delimiterName(rival)))
		}
	}
	listsEdges := o.Scan == nil && !o.Records && o.Format != "vertices"
	syntax := text.Syntax{Delimiter: delimiter, NoQuotes: o.NoQuotes, KeepNulls: o.KeepsNulls(), Attributes: listsEdges}
	if syntax.Tuples = (o.Delimiter == "" || o.Delimiter == ",") && !s.Sheet && areTuples(data[l.Start:]); syntax.Tuples {
		syntax.Delimiter, l.Warnings, l.Details = ",", nil, []string{"in brackets"}
	}
	t := NewTable(syntax, o.Columns)
	l.Decoder = t
	rows := t.Rows(data, l.Start, text.SampleRows)
	// A bad row is reported at once, but one that will be skipped is nothing to go by.
	usable := slices.ContainsFunc(rows, func(row text.Row) bool { return row.Parts > 1 || !listsEdges })
	if !s.Whole && !usable && (o.SkipBad && len(rows) < text.SampleRows || len(rows) == 0 && !t.HasBadRow(data[l.Start:t.Cut(data)])) {
		return nil, text.ErrNeedMore
	}
	if len(rows) == 0 {
		l.Format, t.Column[role.Src], t.Column[role.Dst] = updates.EmptyFormat, 0, 1
		if o.Scan != nil || o.Where != nil {
			l.Start = len(data)
		}
		return l, nil
	}
	if listsEdges && (o.Format == "matrix" || o.Format == "" && o.Columns == nil && !o.NamesColumns() && o.Header != options.No && columns.IsLabelledMatrix(rows[0].Fields, rows[1:])) {
		return matrixLayout(l, t, s, rows, o)
	}
	read := readHeader
	if o.Scan != nil || o.Format == "vertices" && !o.Records || o.NamesByNumber() && columns.FindNamedHeader(rows, o) < 0 {
		read = readHeadings
	}
	body, err := read(l, t, s, rows, o, previous)
	if err != nil {
		return nil, err
	}
	l.Divisible = !slices.ContainsFunc(body, func(row text.Row) bool { return text.NextLine(s.Data, row.At) < row.Next })
	return l, finishTable(l, t, s, body, o)
}

func finishTable(l *updates.Layout, t *Table, s text.Sample, body []text.Row, o *options.Options) error {
	if err := t.Settle(l, s, o, body); err != nil {
		return err
	}
	v := columns.ValuesOf(body, t.Column)
	hasDictionaries := t.Attributes && slices.ContainsFunc(body, func(row text.Row) bool { return strings.HasPrefix(row.Field(2), "{") })
	switch bare := t.header == nil && !strings.HasSuffix(s.Name, "sv") && !strings.HasSuffix(o.Format, "sv"); {
	case t.Delimiter == text.Blanks:
		l.Format = "edgelist"
	case t.Delimiter == "\t" && bare && !slices.ContainsFunc(slices.Concat(v[role.Src], v[role.Dst]), hasBlank):
		l.Format, t.orBlanks = "edgelist", o.Delimiter == ""
	case t.Delimiter == "\t":
		l.Format = "tsv"
	case t.Delimiter != ",":
		l.Details = append(l.Details, "split at "+delimiterName(t.Delimiter))
	}
	if t.Unguard = t.Delimiter != text.Blanks && !s.Sheet; s.Sheet {
		l.Format = "xlsx"
	}
	if t.Decimal == 0 && t.Delimiter == ";" && slices.ContainsFunc(v[role.Weight], func(weight string) bool { return strings.Contains(weight, ".") }) {
		l.Warnings = append(l.Warnings, "the point in the weights was read as a decimal mark; give decimal=',' if it parts thousands")
	}
	for r := role.Weight; r <= role.Time; r++ {
		if slices.Contains(o.Columns, r) && len(v[r]) == 0 && len(body) > 0 {
			l.Warnings = append(l.Warnings, fmt.Sprintf("columns puts %s in column %d, which the first rows lack", role.Names[r], t.Column[r]+1))
		}
	}
	if text.Most(v[role.Src], isUnbalanced) {
		l.Warn("names such as %s were cut in the middle of their brackets; quote such names, or give the delimiter", text.Shown(v[role.Src][0]))
	}
	if o.Format == "vertices" {
		l.Format = o.Format
	}
	if l.Columns != "" || o.Scan != nil || o.Format == "vertices" {
		return nil
	}
	shownColumns := t.Column
	if len(v[role.Weight]) == 0 && o.Columns == nil {
		shownColumns[role.Weight] = -1
	}
	if l.Columns = columns.Positions(shownColumns); hasDictionaries {
		l.Columns = "columns src,dst and networkx attributes"
	}
	return nil
}

// EmptyLayout is for a file that holds only comments and blank lines.
func EmptyLayout(s text.Sample) *updates.Layout {
	return &updates.Layout{Format: updates.EmptyFormat, Decoder: NewTable(text.BlankSeparated, nil), Start: len(s.Data), MayMirror: true}
}
