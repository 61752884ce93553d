package delimited

import (
	"cmp"
	"fmt"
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

// readHeader gives the columns their roles, and returns the rows that hold edges.
func readHeader(l *updates.Layout, t *Table, s text.Sample, rows []text.Row, o *options.Options, previous *updates.Layout) ([]text.Row, error) {
	if t.readsAttributes(rows, o) {
		return withoutHeader(l, t, rows, o), nil
	}
	if before, ok := cmp.Or(previous, &updates.Layout{}).Decoder.(*Table); ok && before.continuesIn(t, rows, o) {
		t.Column, t.clock, t.width, t.header, t.Attributes = before.Column, before.clock, before.width, before.header, false
		l.Columns, l.Headings, t.signs = previous.Columns, previous.Headings, before.signs
		l.Notices = append(l.Notices, "there is no header, so that of the file before was used")
		return rows, nil
	}
	if o.Columns == nil && o.Header != options.Yes && columns.FindNamedHeader(rows, o) < 0 {
		if names := columns.CommentedHeader(s.Data, rows, t.Syntax, o); names != nil {
			l.Start = rows[0].At
			return rows, useComment(l, t, s.Data[:l.Start], names, rows, o)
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
		if o.Header == options.Unset && len(l.Warnings) == 0 && !t.Tuples {
			l.DoubtHeaderless(rows)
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
			t.header, l.Headings = header.Fields, header.Fields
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
	if !a.HasEnds() {
		err := a.NoEnds("this looks like a header, but it does not say which columns are the two ends of an edge")
		if len(t.header) > 3 && t.header[0] == "" && text.All(body, func(row text.Row) bool { return text.All(row.Fields[1:], text.IsNumber) }) {
			err.Remedy = "give format='matrix' if it is an adjacency matrix, or else " + err.Remedy
		}
		err.Remedy += "; give header=false if it is an edge"
		return err
	}
	if t.Delimiter == text.Blanks && len(body) > 0 {
		width, _ := text.UsualWidth(body)
		if width < len(t.header) && a.Column[role.Src]+a.Column[role.Dst] > 1 && !o.LoneEnds {
			return problem.Try(problem.New("the header has %d words and the rows have %s", len(t.header), value.Counted(width, "field")),
				"give columns='src,dst,...'")
		}
	}
	t.Column, t.clock, l.Columns, l.Headings = a.Column, a.Clock, a.String(), t.header
	return nil
}

// useComment takes roles from a header in a comment. A third column that it does not explain is still the weight.
func useComment(l *updates.Layout, t *Table, head []byte, names []string, rows []text.Row, o *options.Options) error {
	a, err := l.Assign(names, rows, o)
	if err != nil {
		return err
	}
	if l.Headings, t.directives = names, columns.HasFieldsLine(head); t.directives && !a.HasEnds() {
		return a.NoEnds("the line #fields does not say which columns are the two ends of an edge")
	}
	if !o.Records {
		a.TakeFirstAsEnds()
	}
	if !a.HasEnds() {
		return problem.Try(problem.New("the comment above the first row does not name both ends of an edge"), "give src='...' and dst='...'")
	}
	if a.Column == [role.Count]int{0, 1, -1, -1, -1} {
		withoutHeader(l, t, rows, o)
		return nil
	}
	if a.Column[role.Weight] < 0 && len(names) > 2 && !t.directives && !o.Records && !a.IsTaken(2) && !o.Unwanted[role.Weight] && text.Most(text.ColumnOf(rows, 2), text.IsNumber) {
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

// readHeadings is readHeader for a query, a list of vertices, or columns that are named by number.
func readHeadings(l *updates.Layout, t *Table, s text.Sample, rows []text.Row, o *options.Options, previous *updates.Layout) ([]text.Row, error) {
	unnamed := *o
	unnamed.Named, unnamed.Keys, t.Attributes = [role.Count]string{}, nil, false
	at, err := l.TableHeader(rows, t.Syntax, &unnamed)
	if err != nil {
		return nil, err
	}
	for _, row := range rows[max(at, 0):] {
		t.width = max(t.width, row.Parts)
	}
	l.Headings = options.Numbered(t.width)
	commented := columns.CommentedHeader(s.Data, rows, t.Syntax, &unnamed)
	switch {
	case at >= 0:
		header := rows[at]
		if t.header, l.Start, rows = header.Fields, header.Next, rows[at+1:]; columns.HasRowNames(header, rows) {
			t.header = append([]string{""}, t.header...)
		}
		if t.width = max(header.Parts, len(t.header)); !o.NamesByNumber() {
			l.Headings = t.header
		}
	case o.NamesByNumber() || o.Header == options.No:
	case commented != nil:
		l.Headings, t.directives = commented, columns.HasFieldsLine(s.Data[:rows[0].At])
	case previous != nil && len(previous.Headings) == t.width:
		l.Headings = previous.Headings
	}
	switch {
	case o.Scan != nil:
		t.Column = columns.PlacesOf(nil)
	case o.NamesByNumber():
		a, err := l.Assign(l.Headings, rows, o)
		if err != nil {
			return nil, err
		}
		if !o.Records {
			a.TakeFirstAsEnds()
		}
		t.Column, l.Columns = a.Column, a.String()
	default:
		t.Column = columns.PlacesOf([]role.Role{role.Src})
		t.Column[role.Src] = l.FindID(l.Headings, o)
		t.ListVertices()
	}
	return rows, nil
}
