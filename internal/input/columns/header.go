package columns

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
)

// titleRows is the most rows that may stand above a header.
const titleRows = 30

// FindNamedHeader returns the first row that names both ends, or -1.
func FindNamedHeader(rows []text.Row, o *options.Options) int {
	for i, row := range rows[:min(len(rows), titleRows)] {
		if o.NamesColumns() {
			if named := o.NamedColumns(); text.All(named, func(name string) bool { return IndexFold(row.Fields, name) >= 0 }) && (len(row.Fields) > 1 || o.Records) {
				return i
			}
			continue
		}
		src, dst, found, sure := findEndpoints(row.Fields)
		if !found {
			continue
		}
		// With a number in it, the row is more likely an edge of a flow network than a header with a year.
		if slices.ContainsFunc(row.Fields, text.IsNumber) {
			if sure && i == 0 && len(rows) > 1 && !recurs(rows, src, dst) {
				return 0
			}
		} else if sure || !recurs(rows[i:], src, dst) {
			return i
		}
	}
	return -1
}

// FindHeader returns which row is the header, or -1 if there is none.
func (g *Guesses) FindHeader(rows []text.Row, s text.Syntax, o *options.Options) (int, error) {
	if o.Header == options.No {
		return -1, nil
	}
	at := FindNamedHeader(rows, o)
	if at >= 0 && s.Delimiter == text.Blanks && !o.NamesColumns() && isProse(rows[at:]) {
		if next := FindNamedHeader(rows[at+1:], o); next >= 0 {
			at += 1 + next
		}
	}
	if at == 0 || at > 0 && (o.Header == options.Yes || o.NamesColumns() || isTitle(rows, at)) {
		return at, nil
	}
	if at > 0 && at < 3 {
		return 0, &text.BadRow{At: rows[at].At, Err: problem.Try(problem.New("this could be a header, or an edge like the rows above it"),
			"give header=true or header=false")}
	}
	// With no ends named, a title is known by being narrower than the table and set apart from it.
	top := 0
	width, _ := text.UsualWidth(rows)
	for i := 1; i < min(len(rows), titleRows) && len(rows[i-1].Fields) < max(width, 2) && s.Delimiter != text.Blanks; i++ {
		if rows[i].AfterBlank || o.Header == options.Yes {
			top = i
		}
	}
	first := rows[top]
	isEdge := o.Columns != nil && first.Field(0) != "" && slices.ContainsFunc(first.Fields, text.IsNumber) // and no matrix's labels
	if o.Header == options.Yes || o.NamesColumns() || !isEdge && g.IsUnnamedHeader(rows[top:]) {
		return top, nil
	}
	for i, cell := range first.Fields {
		if side, rest := endpoint(cell); side != role.None && rest == "" && (s.Delimiter != text.Blanks || cell != "to" && cell != "from") && len(rows) > 1 && !recurs(rows[top:], i, 0, 1) && !slices.ContainsFunc(first.Fields, text.IsNumber) {
			return top, nil
		}
	}
	return -1, nil
}

// isProse recognises a title such as "Calls from Ann to Bo", which blanks split like a header.
func isProse(rows []text.Row) bool {
	width, _ := text.UsualWidth(rows[1:])
	return len(rows[0].Fields) > width
}

// isTitle reports whether the rows above a header differ from the rows below it.
func isTitle(rows []text.Row, header int) bool {
	filled := func(row text.Row) int {
		return text.CountOf(row.Fields, func(field string) bool { return field != "" })
	}
	if header > 3 && text.Most(rows[:header], func(row text.Row) bool { return filled(row) == filled(rows[header]) }) && recurs(rows[header:], 0, 1) {
		return false
	}
	return rows[header].AfterBlank || filled(rows[header-1]) != filled(rows[header]) || header < 3 && differsInType(rows[header:])
}

// IsUnnamedHeader judges a first row that does not plainly name the two ends.
func (g *Guesses) IsUnnamedHeader(rows []text.Row) bool {
	first := rows[0].Fields
	if hasIndexColumn(rows) || IsLabelledMatrix(first, rows[1:]) {
		return true
	}
	if slices.ContainsFunc(first, text.IsNumber) || role.IsSign(first[0]) || recurs(rows, 0, 1) {
		return false
	}
	if differsInType(rows) || len(first) > 2 && text.CountOf(first, namesRole) > 0 || len(first) > 1 && len(rows) > 1 && text.All(first, isHeading) && !text.Most(text.ColumnOf(rows[1:], 0), isHeading) {
		return true
	}
	src, dst, stem, found := findPair(first)
	if !found || len(first[src]) == 1 {
		return false
	}
	const manyRows = 20
	later := slices.Concat(text.ColumnOf(rows[1:], src), text.ColumnOf(rows[1:], dst))
	alike := func(name string) bool { return stem != "" && strings.HasPrefix(bareName(name), stem) }
	known := stem == "" || slices.ContainsFunc(pairStems, func(known string) bool { return strings.Contains(stem, known) })
	if slices.ContainsFunc(later, alike) || recurs(rows, src, dst) {
		return false
	}
	endsInDigit := func(name string) bool { return text.IsDigit(name[len(name)-1]) }
	if known && stem != "" && len(later) > 0 || len(first) > 2 && looksUnlike(rows, src) && looksUnlike(rows, dst) || text.All(later, text.IsNumber) || len(rows) > manyRows && (known || !text.Most(later, endsInDigit)) {
		return true
	}
	if known {
		g.doubtFirstRow(rows[0])
	}
	return false
}

func (g *Guesses) doubtFirstRow(row text.Row) {
	g.Warn("the first row (%s) was read as an edge; give header=true if it is a header, or header=false", text.Listed(row.Fields))
}

// DoubtHeaderless warns if the first row is words that never come again, and are unlike the rows below.
func (g *Guesses) DoubtHeaderless(rows []text.Row) {
	first := rows[0].Fields
	if numbersColumns(rows) || len(rows) > 1 && endsDiffer(rows) && !role.IsSign(first[0]) {
		g.doubtFirstRow(rows[0])
		return
	}
	if len(rows) < 2 || len(first) < 2 || len(first[0])+len(first[1]) <= 2 || slices.ContainsFunc(first, text.IsNumber) || role.IsSign(first[0]) || recurs(rows, 0, 1) {
		return
	}
	const manyRows = 20
	uses := map[string]int{}
	for _, row := range rows {
		uses[row.Field(0)]++
		uses[row.Field(1)]++
	}
	othersRecur := len(rows) > manyRows && text.All(rows[1:], func(row text.Row) bool { return uses[row.Field(0)]+uses[row.Field(1)] > 2 })
	if len(rows) > 2 && looksUnlike(rows, 0) && looksUnlike(rows, 1) || isHeading(first[0]) || isHeading(first[1]) || othersRecur && shapeOf(first[0]) == word {
		g.doubtFirstRow(rows[0])
	}
}

// numbersColumns recognises the 0,1,2 that pandas writes above unnamed columns, if the names below are not such numbers.
func numbersColumns(rows []text.Row) bool {
	for i, cell := range rows[0].Fields {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(rows) > 1 && len(rows[0].Fields) > 1 && !slices.ContainsFunc(rows[1:], func(row text.Row) bool {
		return text.IsNumber(row.Field(0)) || text.IsNumber(row.Field(1))
	})
}

// IsLabelledMatrix recognises a table of numbers whose rows and columns have the same names.
func IsLabelledMatrix(header []string, body []text.Row) bool {
	if len(header) < 2 || len(body) < 2 {
		return false
	}
	labels := header[1:]
	if len(body[0].Fields) > len(header) { // R leaves out the corner
		labels = header
	}
	isLabel := func(i int, cell string) bool {
		return cell == labels[i] || header[0] == "" && len(body) == len(labels) && slices.Contains(labels, cell)
	}
	isEntry := func(cell string) bool { return cell == "" || cell == "NA" || text.IsNumber(cell) }
	for i, row := range body {
		if i >= len(labels) || len(row.Fields) > len(labels)+1 || row.Parts <= len(labels) || !isLabel(i, row.Field(0)) || i < 2 && len(row.Fields) > 1 && !text.All(row.Fields[1:], isEntry) {
			return false
		}
	}
	if header[0] == "" {
		return true
	}
	if len(labels) <= 2 || text.IsNumber(header[0]) {
		return false
	}
	// The next rows of an edge list may well start with the numbers of its first one, but hardly with all of them.
	const wide = 20
	return len(labels) == len(slices.Compact(slices.Sorted(slices.Values(labels)))) &&
		(len(body) == len(labels) || len(labels) > wide || !slices.ContainsFunc(labels, text.IsNumber))
}

// differsInType reports whether the first row has words where the others have numbers, times, addresses or the like.
func differsInType(rows []text.Row) bool {
	for i := 2; i < len(rows[0].Fields); i++ {
		if differs(rows, i, numeric) {
			return true
		}
	}
	const enough = 3
	return endsDiffer(rows) && (len(rows) > enough || shapeOf(rows[1].Field(0)) > numeric)
}

func endsDiffer(rows []text.Row) bool { return differs(rows, 0, numeric) && differs(rows, 1, numeric) }

// recurs reports whether a name in these columns of the first row is in one of them again.
func recurs(rows []text.Row, columns ...int) bool {
	for _, row := range rows[1:] {
		for _, i := range columns {
			for _, j := range columns {
				if row.Field(i) != "" && row.Field(i) == rows[0].Field(j) && !slices.Equal(row.Fields, rows[0].Fields) {
					return true
				}
			}
		}
	}
	return false
}

// hasIndexColumn recognises the row numbers that pandas writes under an empty name.
func hasIndexColumn(rows []text.Row) bool {
	return len(rows[0].Fields) > 2 && rows[0].Fields[0] == "" && text.All(rows[1:], func(row text.Row) bool { return text.IsNumber(row.Fields[0]) })
}

// HasRowNames recognises the row numbers that R writes with no name at all.
func HasRowNames(header text.Row, body []text.Row) bool {
	for i, row := range body {
		if row.Parts != header.Parts+1 || row.Fields[0] != strconv.Itoa(i+1) {
			return false
		}
	}
	return len(body) > 1
}

// fieldsLine names the columns in the logs of Zeek and of web servers.
var fieldsLine = text.Pattern(`(?im)^#fields:?[ \t]+([^\r\n]+)`)

// HasFieldsLine reports whether the comments above the first row are those of such a log.
func HasFieldsLine(comments []byte) bool { return fieldsLine().Match(comments) }

// CommentedHeader returns the names in the last comment above the first row, if it names the columns.
func CommentedHeader(data []byte, rows []text.Row, s text.Syntax, o *options.Options) []string {
	if match := fieldsLine().FindSubmatch(data[:rows[0].At]); match != nil {
		for _, s := range []text.Syntax{s, text.BlankSeparated} {
			if found := s.Rows(match[1], 0, 1); len(found) == 1 && found[0].Parts == rows[0].Parts {
				return found[0].Fields
			}
		}
	}
	above := bytes.TrimRight(data[:rows[0].At], "\r\n")
	comment := bytes.TrimLeft(above[text.LastLineEnd(above):], "#% ")
	width, _ := text.UsualWidth(rows)
	for _, s := range []text.Syntax{s, text.BlankSeparated} {
		if found := s.Rows(comment, 0, 1); FindNamedHeader(found, o) == 0 && len(found[0].Fields) == width {
			return found[0].Fields
		}
	}
	return nil
}
