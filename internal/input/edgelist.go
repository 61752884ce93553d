package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// separatorLine is how a file tells Excel its delimiter.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t:])"?[\r\n]`)

// tableLayout is for edge lists, update lines, CSV and TSV.
func tableLayout(s sample, o *Options, previous *layout) (*layout, error) {
	l := &layout{format: "csv", mayMirror: true}
	data, delimiter := s.lines(), o.delimiter
	if match := separatorLine.FindSubmatch(data); match != nil {
		l.start, delimiter = nextLine(data, 0), cmp.Or(delimiter, string(match[1]))
	}
	if delimiter == "" {
		var rival string
		if delimiter, rival = guessDelimiter(s, l.start, o); rival != "" {
			l.warnings = append(l.warnings, fmt.Sprintf("the rows were split at %s; give delimiter=%s to split them at %s",
				delimiterName(delimiter), value.Quote(rival), delimiterName(rival)))
		}
	}
	t := newTable(syntax{delimiter, o.noQuotes, true}, o.columns)
	l.decoder = t
	rows := t.rows(data, l.start, sampleRows)
	// A bad row is reported at once, but one that will be skipped is nothing to go by.
	usable := slices.ContainsFunc(rows, func(row sampleRow) bool { return len(row.fields) > 1 })
	if !s.whole && !usable && (o.skipBad && len(rows) < sampleRows || len(rows) == 0 && !t.hasBadRow(data[l.start:t.cut(data)])) {
		return nil, errNeedMore
	}
	if len(rows) == 0 {
		l.format, t.column[srcRole], t.column[dstRole] = emptyFormat, 0, 1
		return l, nil
	}
	body, err := l.readHeader(t, s, rows, o, previous)
	if err != nil {
		return nil, err
	}
	l.finishTable(t, s, body, o)
	return l, nil
}

func (s syntax) hasBadRow(data []byte) bool {
	var c chunk
	for at, line := range eachLine(data) {
		if len(line) == 0 || s.isComment(data, at) {
			continue
		}
		if _, err := s.split(&c, data, at); err != nil {
			return true
		}
	}
	return false
}

// readHeader gives the columns their roles, and returns the rows that hold edges.
func (l *layout) readHeader(t *table, s sample, rows []sampleRow, o *Options, previous *layout) ([]sampleRow, error) {
	if t.readsAttributes(rows, o) {
		return l.withoutHeader(t, rows, o), nil
	}
	if before := previous.table(); before != nil && before.continuesIn(t, rows, o) {
		t.column, t.clock, t.width, t.header, t.attributes = before.column, before.clock, before.width, before.header, false
		l.columns, t.signs = previous.columns, before.signs
		l.notices = append(l.notices, "there is no header, so that of the file before was used")
		return rows, nil
	}
	if o.columns == nil && o.header != yes && findNamedHeader(rows, o) < 0 {
		if names := commentedHeader(s.data, rows, t.syntax, o); names != nil {
			l.start = rows[0].at
			return rows, l.useComment(t, names, rows, o)
		}
	}
	at, err := l.findHeader(rows, t.syntax, o)
	if err != nil {
		return nil, err
	}
	if at < 0 {
		if len(rows) > 1 && rows[1].afterBlank && len(rows[0].fields) == 1 && len(rows[1].fields) > 1 && t.delimiter != blanks && o.header == unset {
			l.notices = append(l.notices, fmt.Sprintf("passed over the title %q", shown(rows[0].fields[0])))
			l.start, rows = rows[1].at, rows[1:]
		}
		if t.delimiter != blanks && o.header == unset && standsApart(rows) {
			l.doubtFirstRow(rows[0])
		}
		return l.withoutHeader(t, rows, o), nil
	}
	header, body := rows[at], rows[at+1:]
	if len(body) == 0 && !s.whole && !t.hasBadRow(s.data[header.next:max(header.next, t.cut(s.data))]) {
		return nil, errNeedMore
	}
	if at > 0 {
		l.notices = append(l.notices, "passed over "+value.Counted(at, "row")+" above the header")
	}
	l.start = header.next
	if o.columns != nil || !o.namesColumns() && all(header.fields, isNumber) {
		l.details = append(l.details, "after a header")
		body = l.withoutHeader(t, body, o)
		if !isNumber(header.fields[0]) {
			t.header = header.fields
		}
		return body, nil
	}
	t.header, t.attributes = header.fields, false
	if hasRowNames(header, body) {
		t.header = append([]string{""}, t.header...)
	}
	t.width = max(header.parts, len(t.header))
	if err := l.useHeader(t, body, o); err != nil {
		return nil, &badRow{at: header.at, err: err}
	}
	t.allowSigns(body)
	return body, nil
}

func (l *layout) useHeader(t *table, body []sampleRow, o *Options) error {
	a, err := l.assign(t.header, body, o)
	if err != nil {
		return err
	}
	if spare := len(a.passedOver()); !a.hasEnds() && (o.header == yes || o.namesColumns() && spare <= 2) {
		if a.takeFirstAsEnds(); len(a.passedOver()) > 0 {
			l.warnings = append(l.warnings, "the header does not say which columns are the ends, so the first were taken; src='...' and dst='...' choose others")
		}
	}
	if !a.hasEnds() && isLabelledMatrix(t.header, body) {
		return foreignError("an adjacency matrix", "list its edges, one to a row")
	}
	if !a.hasEnds() {
		return problem.Try(problem.New("this looks like a header, but it does not say which columns are the two ends of an edge"),
			"name them with src='...' and dst='...', or give columns='src,dst,...', or header=false if it is an edge")
	}
	if t.delimiter == blanks && len(body) > 0 {
		width, _ := usualWidth(body)
		if width < len(t.header) && a.column[srcRole]+a.column[dstRole] > 1 {
			return problem.Try(problem.New("the header has %d words and the rows have %s", len(t.header), value.Counted(width, "field")),
				"give columns='src,dst,...'")
		}
	}
	t.column, t.clock, l.columns = a.column, a.clock, a.String()
	return nil
}

// useComment takes roles from a header in a comment. A third column that it does not explain is still the weight.
func (l *layout) useComment(t *table, names []string, rows []sampleRow, o *Options) error {
	a, err := l.assign(names, rows, o)
	if err != nil {
		return err
	}
	a.takeFirstAsEnds()
	if !a.hasEnds() {
		return problem.Try(problem.New("the comment above the first row does not name both ends of an edge"), "give src='...' and dst='...'")
	}
	if a.column == [roles]int{0, 1, -1, -1, -1} {
		l.withoutHeader(t, rows, o)
		return nil
	}
	if a.column[weightRole] < 0 && len(names) > 2 && !a.isTaken(2) && !o.unwanted[weightRole] && most(columnOf(rows, 2), isNumber) {
		a.column[weightRole] = 2
	}
	t.column, t.clock, t.attributes, l.columns = a.column, a.clock, false, a.String()
	t.allowSigns(rows)
	return nil
}

func (l *layout) withoutHeader(t *table, rows []sampleRow, o *Options) []sampleRow {
	if t.attributes = o.columns == nil; o.columns != nil {
		t.allowSigns(rows)
		return rows
	}
	t.column[srcRole] = 0
	t.allowSigns(rows)
	l.guessPositions(t, rows, o)
	return rows
}

// readsAttributes reports whether the rows end in Python dictionaries, and so have no header.
// It sets the keys to look for in any case, as later rows may.
func (t *table) readsAttributes(rows []sampleRow, o *Options) bool {
	if !o.unwanted[weightRole] {
		t.keys[weightRole] = cmp.Or(o.named[weightRole], "weight")
	}
	t.keys[timeRole] = o.named[timeRole]
	return o.columns == nil && o.header != yes && o.named[srcRole]+o.named[dstRole]+o.named[opRole] == "" &&
		strings.HasPrefix(rows[0].field(2), "{")
}

func (l *layout) table() *table {
	if l == nil {
		return nil
	}
	t, _ := l.decoder.(*table)
	return t
}

// continuesIn reports whether rows go on from this table without its header, as after a split or a log's rotation.
func (t *table) continuesIn(next *table, rows []sampleRow, o *Options) bool {
	if t.header == nil || t.delimiter != next.delimiter || o.header == yes || findNamedHeader(rows, o) >= 0 {
		return false
	}
	return rows[0].parts == t.width && !slices.Equal(rows[0].fields, t.header) && !new(layout).isUnnamedHeader(rows)
}

func (l *layout) finishTable(t *table, s sample, body []sampleRow, o *Options) {
	v := valuesOf(body, t.column)
	hasDictionaries := t.attributes && slices.ContainsFunc(body, func(row sampleRow) bool { return strings.HasPrefix(row.field(2), "{") })
	switch bare := t.header == nil && !strings.HasSuffix(s.name, "sv") && !strings.HasSuffix(o.format, "sv"); {
	case t.delimiter == blanks:
		l.format = "edgelist"
	case t.delimiter == "\t" && bare && !slices.ContainsFunc(slices.Concat(v[srcRole], v[dstRole]), hasBlank):
		l.format, t.orBlanks = "edgelist", o.delimiter == ""
	case t.delimiter == "\t":
		l.format = "tsv"
	case t.delimiter != ",":
		l.details = append(l.details, "split at "+delimiterName(t.delimiter))
	}
	t.unguard = t.delimiter != blanks
	t.tune(l, s, o, v)
	if t.decimal == 0 && t.delimiter == ";" && slices.ContainsFunc(v[weightRole], func(weight string) bool { return strings.Contains(weight, ".") }) {
		l.warnings = append(l.warnings, "the point in the weights was read as a decimal mark; give decimal=',' if it parts thousands")
	}
	for r := weightRole; r <= timeRole; r++ {
		if slices.Contains(o.columns, r) && len(v[r]) == 0 && len(body) > 0 {
			l.warnings = append(l.warnings, fmt.Sprintf("columns puts %s in column %d, which the first rows lack", roleNames[r], t.column[r]+1))
		}
	}
	t.choosePath(body)
	if l.columns != "" {
		return
	}
	shownColumns := t.column
	if len(v[weightRole]) == 0 && o.columns == nil {
		shownColumns[weightRole] = -1
	}
	if l.columns = positions(shownColumns); hasDictionaries {
		l.columns = "columns src,dst and networkx attributes"
	}
}

// choosePath turns the fast path on if it can read most rows, and would read them as the general path does.
func (t *table) choosePath(body []sampleRow) {
	t.mostlyPlain = t.column[srcRole] == 0 && t.column[dstRole] == 1 && t.column[opRole] < 0 && !t.tagged && !t.numbers.twoSided &&
		len(t.delimiter) == 1 && t.delimiter[0] < 0x80 && (t.header == nil || !isNumber(t.header[0])) &&
		most(body, func(row sampleRow) bool { return row.parts == 2 })
}
