package input

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// titleRows is the most rows that may stand above a header.
const titleRows = 30

// findNamedHeader returns the first row that names both ends, or -1.
func findNamedHeader(rows []sampleRow, o *Options) int {
	for i, row := range rows[:min(len(rows), titleRows)] {
		if o.namesColumns() {
			if !slices.ContainsFunc(o.named[:], func(name string) bool { return name != "" && indexFold(row.fields, name) < 0 }) && len(row.fields) > 1 {
				return i
			}
			continue
		}
		src, dst, found, sure := findEndpoints(row.fields)
		if !found {
			continue
		}
		// With a number in it, the row is more likely an edge of a flow network than a header with a year.
		if slices.ContainsFunc(row.fields, isNumber) {
			if sure && i == 0 && len(rows) > 1 && !recurs(rows, src, dst) {
				return 0
			}
		} else if sure || !recurs(rows[i:], src, dst) {
			return i
		}
	}
	return -1
}

// findHeader returns which row is the header, or -1 if there is none.
func (l *layout) findHeader(rows []sampleRow, s syntax, o *Options) (int, error) {
	if o.header == no {
		return -1, nil
	}
	at := findNamedHeader(rows, o)
	if at >= 0 && s.delimiter == blanks && !o.namesColumns() && isProse(rows[at:]) {
		if next := findNamedHeader(rows[at+1:], o); next >= 0 {
			at += 1 + next
		}
	}
	if at == 0 || at > 0 && (o.header == yes || o.namesColumns() || isTitle(rows, at)) {
		return at, nil
	}
	if at > 0 && at < 3 {
		return 0, &badRow{at: rows[at].at, err: problem.Try(problem.New("this could be a header, or an edge like the rows above it"),
			"give header=true or header=false")}
	}
	// With no ends named, a title is known by being narrower than the table and set apart from it.
	top := 0
	width, _ := usualWidth(rows)
	for i := 1; i < min(len(rows), titleRows) && len(rows[i-1].fields) < max(width, 2) && s.delimiter != blanks; i++ {
		if rows[i].afterBlank || o.header == yes {
			top = i
		}
	}
	first := rows[top]
	if o.header == yes || o.namesColumns() || l.isUnnamedHeader(rows[top:]) {
		return top, nil
	}
	for i, cell := range first.fields {
		if side, rest := endpoint(cell); side != noRole && rest == "" && (s.delimiter != blanks || cell != "to" && cell != "from") && len(rows) > 1 && !recurs(rows[top:], i, 0, 1) && !slices.ContainsFunc(first.fields, isNumber) {
			return top, nil
		}
	}
	return -1, nil
}

// isProse recognises a title such as "Calls from Ann to Bo", which blanks split like a header.
func isProse(rows []sampleRow) bool {
	width, _ := usualWidth(rows[1:])
	return len(rows[0].fields) > width
}

// isTitle reports whether the rows above a header differ from the rows below it.
func isTitle(rows []sampleRow, header int) bool {
	filled := func(row sampleRow) int { return countOf(row.fields, func(field string) bool { return field != "" }) }
	if header > 3 && most(rows[:header], func(row sampleRow) bool { return filled(row) == filled(rows[header]) }) && recurs(rows[header:], 0, 1) {
		return false
	}
	return rows[header].afterBlank || filled(rows[header-1]) != filled(rows[header]) || header < 3 && differsInType(rows[header:])
}

// isUnnamedHeader judges a first row that does not plainly name the two ends.
func (l *layout) isUnnamedHeader(rows []sampleRow) bool {
	first := rows[0].fields
	if hasIndexColumn(rows) || isLabelledMatrix(first, rows[1:]) {
		return true
	}
	if slices.ContainsFunc(first, isNumber) || isSign(first[0]) || recurs(rows, 0, 1) {
		return false
	}
	if differsInType(rows) || len(first) > 2 && countOf(first, namesRole) > 0 {
		return true
	}
	src, dst, stem, found := findPair(first)
	if !found || len(first[src]) == 1 {
		return false
	}
	const manyRows = 20
	later := slices.Concat(columnOf(rows[1:], src), columnOf(rows[1:], dst))
	alike := func(name string) bool { return stem != "" && strings.HasPrefix(bareName(name), stem) }
	known := stem == "" || slices.ContainsFunc(pairStems, func(known string) bool { return strings.Contains(stem, known) })
	if slices.ContainsFunc(later, alike) || recurs(rows, src, dst) {
		return false
	}
	endsInDigit := func(name string) bool { return isDigit(name[len(name)-1]) }
	if known && stem != "" && len(later) > 0 || all(later, isNumber) || len(rows) > manyRows && (known || !most(later, endsInDigit)) {
		return true
	}
	if known {
		l.doubtFirstRow(rows[0])
	}
	return false
}

func (l *layout) doubtFirstRow(row sampleRow) {
	l.notices = append(l.notices, fmt.Sprintf("the first row (%s) was read as an edge; give header=true if it is a header", listed(row.fields)))
}

// standsApart reports whether the first row is words that never come again, unlike the names of most rows.
func standsApart(rows []sampleRow) bool {
	if len(rows) < 3 || slices.ContainsFunc(rows[0].fields, isNumber) || isSign(rows[0].fields[0]) || recurs(rows, 0, 1) {
		return false
	}
	uses := map[string]int{}
	for _, row := range rows {
		uses[row.field(0)]++
		uses[row.field(1)]++
	}
	return most(rows, func(row sampleRow) bool {
		return uses[row.field(0)]+uses[row.field(1)] > 2 || isNumber(row.field(0)) || isNumber(row.field(1))
	})
}

// isLabelledMatrix recognises a table whose rows and columns have the same names.
func isLabelledMatrix(header []string, body []sampleRow) bool {
	return len(header) > 2 && header[0] == "" && len(body) > 1 && body[0].fields[0] == header[1] && body[1].fields[0] == header[2]
}

// differsInType reports whether the first row has words where the others have numbers or times.
func differsInType(rows []sampleRow) bool {
	const enough = 3
	isValue := func(cell string) bool { return isNumber(cell) || isTime(cell) }
	differs := func(i int) bool {
		return rows[0].field(i) != "" && !isValue(rows[0].field(i)) && all(columnOf(rows[1:], i), isValue)
	}
	for i := 2; i < len(rows[0].fields); i++ {
		if differs(i) {
			return true
		}
	}
	return len(rows) > enough && differs(0) && differs(1)
}

// recurs reports whether a name in these columns of the first row is in one of them again.
func recurs(rows []sampleRow, columns ...int) bool {
	for _, row := range rows[1:] {
		for _, i := range columns {
			for _, j := range columns {
				if row.field(i) != "" && row.field(i) == rows[0].field(j) && !slices.Equal(row.fields, rows[0].fields) {
					return true
				}
			}
		}
	}
	return false
}

// hasIndexColumn recognises the row numbers that pandas writes under an empty name.
func hasIndexColumn(rows []sampleRow) bool {
	return len(rows[0].fields) > 2 && rows[0].fields[0] == "" && all(rows[1:], func(row sampleRow) bool { return isNumber(row.fields[0]) })
}

// hasRowNames recognises the row numbers that R writes with no name at all.
func hasRowNames(header sampleRow, body []sampleRow) bool {
	for i, row := range body {
		if row.parts != header.parts+1 || row.fields[0] != strconv.Itoa(i+1) {
			return false
		}
	}
	return len(body) > 1
}

// commentedHeader returns the names in the last comment above the first row, if it names the columns.
func commentedHeader(data []byte, rows []sampleRow, s syntax, o *Options) []string {
	above := bytes.TrimRight(data[:rows[0].at], "\r\n")
	comment := bytes.TrimLeft(above[lastLineEnd(above):], "#% ")
	width, _ := usualWidth(rows)
	for _, s := range []syntax{s, blankSeparated} {
		if found := s.rows(comment, 0, 1); findNamedHeader(found, o) == 0 && len(found[0].fields) == width {
			return found[0].fields
		}
	}
	return nil
}
