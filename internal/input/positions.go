package input

import (
	"fmt"
	"slices"
	"strconv"
)

// guessPositions gives roles to the columns of rows that have no header.
func (l *layout) guessPositions(t *table, rows []sampleRow, o *Options) {
	t.column[srcRole], t.column[dstRole] = 0, 1
	if all(rows, func(row sampleRow) bool { return slices.Contains([]string{"->", "--", "<->", "=>", "-"}, row.field(1)) }) {
		t.column[dstRole] = 2
	}
	third := t.column[dstRole] + 1
	width, _ := usualWidth(rows)
	t.width = max(width, third+1)
	isLabel := func(row sampleRow) bool {
		cell := row.field(third)
		return cell != "" && cell[0] != '{' && !isNumber(cell)
	}
	labelled := most(rows, isLabel) && !most(columnOf(rows, third), isMissingMark)
	switch {
	case o.unwanted[weightRole]:
	case labelled:
		if most(rows, func(row sampleRow) bool { return isNumber(row.field(0)) && isNumber(row.field(1)) }) {
			t.width = 0 // a label may hold blanks, and cannot be part of a name
		}
		l.notices = append(l.notices, fmt.Sprintf("column %d, which holds %q, is not numeric and was passed over; columns='...' gives it a role",
			third+1, shown(columnOf(rows, third)[0])))
	default:
		t.column[weightRole] = third
		if width > third+1 {
			l.notices = append(l.notices, fmt.Sprintf("the columns after the first %d were passed over; columns='...' gives them roles", third+1))
		}
	}
	if len(rows) > 0 {
		l.doubtPositions(rows, columnOf(rows, t.column[weightRole]))
	}
}

func isMissingMark(cell string) bool {
	return slices.Contains([]string{"NA", "N/A", "n/a", "NULL", "null", "None"}, cell)
}

// doubtPositions says so when rows without a header look as if they meant something else.
func (l *layout) doubtPositions(rows []sampleRow, weights []string) {
	const enough = 4
	looksLikeTimes := func(cells []string) bool {
		return all(cells, inRange(3e8, 4e9)) || all(cells, inRange(3e11, 4e12)) || all(cells, inRange(3e14, 4e15)) || all(cells, inRange(3e17, 4e18))
	}
	if looksLikeTimes(weights) {
		l.notices = append(l.notices, "the weights look like Unix times; columns='src,dst,time' reads them as times")
	}
	first := columnOf(rows, 0)
	if len(first) == 0 || !all(rows, func(row sampleRow) bool { return len(row.fields) > 2 }) {
		if n, err := strconv.Atoi(rows[0].field(1)); err == nil && (len(rows) > enough || len(weights) > 0) && len(rows[0].fields) == 2 && countsTheRest(rows, n) {
			l.warnings = append(l.warnings, "the first row was read as an edge, but may hold the numbers of vertices and edges; header=true passes over it")
		}
		return
	}
	isOp := func(cell string) bool { _, ok := parseOp(cell); return ok }
	isRowOfMatrix := func(row sampleRow) bool {
		return len(row.fields) == len(rows) && all(row.fields, func(cell string) bool { return cell == "0" || cell == "1" })
	}
	switch {
	case all(rows, isRowOfMatrix):
		l.warnings = append(l.warnings, "the rows were read as edges, but look like an adjacency matrix")
	case all(first, isOp) && (!all(first, isNumber) || len(rows) > enough && first[0] != "0" && !all(first, func(op string) bool { return op == first[0] })):
		l.warnings = append(l.warnings, "the first column was read as src, but looks like insertions and deletions; columns='op,src,dst' reads it so")
	case all(first, isTime) && !slices.ContainsFunc(first, isNumber), looksLikeTimes(first) && !looksLikeTimes(columnOf(rows, 1)):
		l.warnings = append(l.warnings, "the first column was read as src, but looks like times; columns='time,src,dst' reads it so")
	}
}

// countsTheRest reports whether the first row could be the number of vertices and of the edges below it.
func countsTheRest(rows []sampleRow, edges int) bool {
	vertices, err := strconv.Atoi(rows[0].field(0))
	isVertex := inRange(0, float64(vertices)+1)
	inside := all(rows[1:], func(row sampleRow) bool { return isVertex(row.field(0)) && isVertex(row.field(1)) })
	return err == nil && inside && (edges == len(rows)-1 || len(rows) == sampleRows && edges > vertices && edges >= sampleRows)
}
