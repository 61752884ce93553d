package delimited

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// separatorLine is how a file tells Excel its delimiter.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t:])"?[\r\n]`)

// Layout is for edge lists, update lines, CSV and TSV.
func Layout(s text.Sample, o *options.Options, previous *updates.Layout) (*updates.Layout, error) {
	l := &updates.Layout{Format: "csv", MayMirror: true}
	data, delimiter := s.Lines(), o.Delimiter
	if match := separatorLine.FindSubmatch(data); match != nil {
		l.Start, delimiter = text.NextLine(data, 0), cmp.Or(delimiter, string(match[1]))
	}
	if delimiter == "" {
		var rival string
		if delimiter, rival = guessDelimiter(s, l.Start, o); rival != "" {
			l.Warnings = append(l.Warnings, fmt.Sprintf("the rows were split at %s; give delimiter=%s to split them at %s",
				delimiterName(delimiter), value.Quote(rival), delimiterName(rival)))
		}
	}
	t := NewTable(text.Syntax{Delimiter: delimiter, NoQuotes: o.NoQuotes, Attributes: true}, o.Columns)
	l.Decoder = t
	rows := t.Rows(data, l.Start, text.SampleRows)
	// A bad row is reported at once, but one that will be skipped is nothing to go by.
	usable := slices.ContainsFunc(rows, func(row text.Row) bool { return len(row.Fields) > 1 })
	if !s.Whole && !usable && (o.SkipBad && len(rows) < text.SampleRows || len(rows) == 0 && !t.HasBadRow(data[l.Start:t.Cut(data)])) {
		return nil, text.ErrNeedMore
	}
	if len(rows) == 0 {
		l.Format, t.Column[role.Src], t.Column[role.Dst] = updates.EmptyFormat, 0, 1
		return l, nil
	}
	body, err := readHeader(l, t, s, rows, o, previous)
	if err != nil {
		return nil, err
	}
	finishTable(l, t, s, body, o)
	return l, nil
}

// readHeader gives the columns their roles, and returns the rows that hold edges.
func readHeader(l *updates.Layout, t *Table, s text.Sample, rows []text.Row, o *options.Options, previous *updates.Layout) ([]text.Row, error) {
	if t.readsAttributes(rows, o) {
		return withoutHeader(l, t, rows, o), nil
	}
	if before, ok := cmp.Or(previous, &updates.Layout{}).Decoder.(*Table); ok && before.continuesIn(t, rows, o) {
		t.Column, t.clock, t.width, t.header, t.Attributes = before.Column, before.clock, before.width, before.header, false
		l.Columns, t.signs = previous.Columns, before.signs
		l.Notices = append(l.Notices, "there is no header, so that of the file before was used")
		return rows, nil
	}
	if o.Columns == nil && o.Header != options.Yes && columns.FindNamedHeader(rows, o) < 0 {
		if names := columns.CommentedHeader(s.Data, rows, t.Syntax, o); names != nil {
			l.Start = rows[0].At
			return rows, useComment(l, t, names, rows, o)
		}
	}
	at, err := l.FindHeader(rows, t.Syntax, o)
	if err != nil {
		return nil, err
	}
	if at < 0 {
		if len(rows) > 1 && rows[1].AfterBlank && len(rows[0].Fields) == 1 && len(rows[1].Fields) > 1 && t.Delimiter != text.Blanks && o.Header == options.Unset {
			l.Notices = append(l.Notices, fmt.Sprintf("passed over the title %q", text.Shown(rows[0].Fields[0])))
			l.Start, rows = rows[1].At, rows[1:]
		}
		if t.Delimiter != text.Blanks && o.Header == options.Unset && columns.StandsApart(rows) {
			l.DoubtFirstRow(rows[0])
		}
		return withoutHeader(l, t, rows, o), nil
	}
	header, body := rows[at], rows[at+1:]
	if len(body) == 0 && !s.Whole && !t.HasBadRow(s.Data[header.Next:max(header.Next, t.Cut(s.Data))]) {
		return nil, text.ErrNeedMore
	}
	if at > 0 {
		l.Notices = append(l.Notices, "passed over "+value.Counted(at, "row")+" above the header")
	}
	l.Start = header.Next
	if o.Columns != nil || !o.NamesColumns() && text.All(header.Fields, text.IsNumber) {
		l.Details = append(l.Details, "after a header")
		body = withoutHeader(l, t, body, o)
		if !text.IsNumber(header.Fields[0]) {
			t.header = header.Fields
		}
		return body, nil
	}
	t.header, t.Attributes = header.Fields, false
	if columns.HasRowNames(header, body) {
		t.header = append([]string{""}, t.header...)
	}
	t.width = max(header.Parts, len(t.header))
	if err := useHeader(l, t, body, o); err != nil {
		return nil, &text.BadRow{At: header.At, Err: err}
	}
	t.allowSigns(body)
	return body, nil
}

func useHeader(l *updates.Layout, t *Table, body []text.Row, o *options.Options) error {
	a, err := l.Assign(t.header, body, o)
	if err != nil {
		return err
	}
	if spare := len(a.PassedOver()); !a.HasEnds() && (o.Header == options.Yes || o.NamesColumns() && spare <= 2) {
		if a.TakeFirstAsEnds(); len(a.PassedOver()) > 0 {
			l.Warnings = append(l.Warnings, "the header does not say which columns are the ends, so the first were taken; src='...' and dst='...' choose others")
		}
	}
	if !a.HasEnds() && columns.IsLabelledMatrix(t.header, body) {
		return text.Unsupported("an adjacency matrix", "list its edges, one to a row")
	}
	if !a.HasEnds() {
		return problem.Try(problem.New("this looks like a header, but it does not say which columns are the two ends of an edge"),
			"name them with src='...' and dst='...', or give columns='src,dst,...', or header=false if it is an edge")
	}
	if t.Delimiter == text.Blanks && len(body) > 0 {
		width, _ := text.UsualWidth(body)
		if width < len(t.header) && a.Column[role.Src]+a.Column[role.Dst] > 1 {
			return problem.Try(problem.New("the header has %d words and the rows have %s", len(t.header), value.Counted(width, "field")),
				"give columns='src,dst,...'")
		}
	}
	t.Column, t.clock, l.Columns = a.Column, a.Clock, a.String()
	return nil
}

// useComment takes roles from a header in a comment. A third column that it does not explain is still the weight.
func useComment(l *updates.Layout, t *Table, names []string, rows []text.Row, o *options.Options) error {
	a, err := l.Assign(names, rows, o)
	if err != nil {
		return err
	}
	a.TakeFirstAsEnds()
	if !a.HasEnds() {
		return problem.Try(problem.New("the comment above the first row does not name both ends of an edge"), "give src='...' and dst='...'")
	}
	if a.Column == [role.Count]int{0, 1, -1, -1, -1} {
		withoutHeader(l, t, rows, o)
		return nil
	}
	if a.Column[role.Weight] < 0 && len(names) > 2 && !a.IsTaken(2) && !o.Unwanted[role.Weight] && text.Most(text.ColumnOf(rows, 2), text.IsNumber) {
		a.Column[role.Weight] = 2
	}
	t.Column, t.clock, t.Attributes, l.Columns = a.Column, a.Clock, false, a.String()
	t.allowSigns(rows)
	return nil
}

func withoutHeader(l *updates.Layout, t *Table, rows []text.Row, o *options.Options) []text.Row {
	if t.Attributes = o.Columns == nil; o.Columns != nil {
		t.allowSigns(rows)
		return rows
	}
	t.Column[role.Src] = 0
	t.allowSigns(rows)
	guessPositions(l, t, rows, o)
	return rows
}

// readsAttributes reports whether the rows end in Python dictionaries, and so have no header.
// It sets the keys to look for in any case, as later rows may.
func (t *Table) readsAttributes(rows []text.Row, o *options.Options) bool {
	if !o.Unwanted[role.Weight] {
		t.keys[role.Weight] = cmp.Or(o.Named[role.Weight], "weight")
	}
	t.keys[role.Time] = o.Named[role.Time]
	return o.Columns == nil && o.Header != options.Yes && o.Named[role.Src]+o.Named[role.Dst]+o.Named[role.Op] == "" &&
		strings.HasPrefix(rows[0].Field(2), "{")
}

// continuesIn reports whether rows go on from this table without its header, as after a split or a log's rotation.
func (t *Table) continuesIn(next *Table, rows []text.Row, o *options.Options) bool {
	if t.header == nil || t.Delimiter != next.Delimiter || o.Header == options.Yes || columns.FindNamedHeader(rows, o) >= 0 {
		return false
	}
	return rows[0].Parts == t.width && !slices.Equal(rows[0].Fields, t.header) && !new(columns.Guesses).IsUnnamedHeader(rows)
}

func finishTable(l *updates.Layout, t *Table, s text.Sample, body []text.Row, o *options.Options) {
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
	t.Unguard = t.Delimiter != text.Blanks
	t.Configure(l, s, o, v)
	if t.Decimal == 0 && t.Delimiter == ";" && slices.ContainsFunc(v[role.Weight], func(weight string) bool { return strings.Contains(weight, ".") }) {
		l.Warnings = append(l.Warnings, "the point in the weights was read as a decimal mark; give decimal=',' if it parts thousands")
	}
	for r := role.Weight; r <= role.Time; r++ {
		if slices.Contains(o.Columns, r) && len(v[r]) == 0 && len(body) > 0 {
			l.Warnings = append(l.Warnings, fmt.Sprintf("columns puts %s in column %d, which the first rows lack", role.Names[r], t.Column[r]+1))
		}
	}
	t.ChoosePath(body)
	if l.Columns != "" {
		return
	}
	shownColumns := t.Column
	if len(v[role.Weight]) == 0 && o.Columns == nil {
		shownColumns[role.Weight] = -1
	}
	if l.Columns = columns.Positions(shownColumns); hasDictionaries {
		l.Columns = "columns src,dst and networkx attributes"
	}
}

// EmptyLayout is for a file that holds only comments and blank lines.
func EmptyLayout(s text.Sample) *updates.Layout {
	return &updates.Layout{Format: updates.EmptyFormat, Decoder: NewTable(text.BlankSeparated, nil), Start: len(s.Data), MayMirror: true}
}
