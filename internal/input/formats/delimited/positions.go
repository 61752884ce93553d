package delimited

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// guessPositions gives roles to the columns of rows that have no header.
func guessPositions(l *updates.Layout, t *Table, rows []text.Row, o *options.Options) {
	o.Blank(rows)
	t.Column[role.Src], t.Column[role.Dst] = 0, 1
	if text.All(rows, func(row text.Row) bool { return slices.Contains([]string{"->", "--", "<->", "=>", "-"}, row.Field(1)) }) {
		t.Column[role.Dst] = 2
	}
	third := t.Column[role.Dst] + 1
	width, _ := text.UsualWidth(rows)
	t.width = max(width, third+1)
	isLabel := func(row text.Row) bool {
		cell := row.Field(third)
		return cell != "" && cell[0] != '{' && !text.IsNumber(cell)
	}
	labelled := text.Most(rows, isLabel) && !text.Most(text.ColumnOf(rows, third), isMissingMark)
	if isRagged(rows) {
		l.Warn("the rows differ in length, and only the first two names of each were read; format='adjlist' reads lists of neighbours, and columns='src,dst' reads edges")
	}
	switch {
	case o.Unwanted[role.Weight]:
	case labelled:
		if text.Most(rows, func(row text.Row) bool { return text.IsNumber(row.Field(0)) && text.IsNumber(row.Field(1)) }) {
			t.width = 0 // a label may hold blanks, and cannot be part of a name
		}
		l.Notices = append(l.Notices, fmt.Sprintf("column %d, which holds %q, is not numeric and was passed over; columns='...' gives it a role",
			third+1, text.Shown(text.ColumnOf(rows, third)[0])))
	default:
		t.Column[role.Weight] = third
		if width > third+1 {
			l.Notices = append(l.Notices, fmt.Sprintf("the columns after the first %d were passed over; columns='...' gives them roles", third+1))
		}
	}
	if len(rows) > 0 {
		doubtPositions(l, t, rows, text.ColumnOf(rows, t.Column[role.Weight]))
	}
}

func isMissingMark(cell string) bool {
	return slices.Contains([]string{"NA", "N/A", "n/a", "NULL", "null", "None"}, cell)
}

// doubtPositions says so when rows without a header look as if they meant something else.
func doubtPositions(l *updates.Layout, t *Table, rows []text.Row, weights []string) {
	const enough = 4
	looksLikeTimes := func(cells []string) bool {
		return text.All(cells, text.InRange(3e8, 4e9)) || text.All(cells, text.InRange(3e11, 4e12)) || text.All(cells, text.InRange(3e14, 4e15)) || text.All(cells, text.InRange(3e17, 4e18))
	}
	if looksLikeTimes(weights) {
		l.Warn("the weights look like Unix times; columns='src,dst,time' reads them as times, and columns='src,dst,weight' as weights")
	}
	first := text.ColumnOf(rows, 0)
	if len(first) == 0 || !text.All(rows, func(row text.Row) bool { return len(row.Fields) > 2 }) {
		if n, err := strconv.Atoi(rows[0].Field(1)); err == nil && (len(rows) > enough || len(weights) > 0) && len(rows[0].Fields) == 2 && countsTheRest(rows, n) {
			l.Warnings = append(l.Warnings, "the first row was read as an edge, but may hold the numbers of vertices and edges; header=true passes over it")
		}
		return
	}
	// Vertices may well be called c and d.
	isOp := func(cell string) bool {
		return role.IsOp(cell) && (len(cell) > 1 || cell < "a" || len(rows) > enough || len(weights) == 0 && len(rows) > 2)
	}
	last := text.ColumnOf(rows, len(rows[0].Fields)-1)
	deletes := func(cell string) bool { op, _ := role.Words.Parse(cell); return op == update.Delete }
	kinds := len(slices.Compact(slices.Sorted(slices.Values(text.ColumnOf(rows, 1)))))
	thirds := len(slices.Compact(slices.Sorted(slices.Values(text.ColumnOf(rows, 2)))))
	linked := slices.ContainsFunc(rows[:min(len(rows), 50)], func(row text.Row) bool { return slices.Contains(first, row.Field(2)) })
	isTriple := func(row text.Row) bool {
		return t.Column[role.Dst] == 1 && linked && kinds < thirds && !text.IsNumber(row.Field(1)) && !slices.Contains(first, row.Field(1))
	}
	isRowOfMatrix := func(row text.Row) bool {
		return len(row.Fields) == len(rows) && text.All(row.Fields, func(cell string) bool { return cell == "0" || cell == "1" || len(rows) > 3 && text.IsNumber(cell) })
	}
	switch {
	case text.All(rows, isRowOfMatrix):
		l.Warnings = append(l.Warnings, "the rows were read as edges, but look like an adjacency matrix; format='matrix' reads that, and columns='src,dst' reads edges")
	case text.All(first, isOp) && (!text.All(first, text.IsNumber) || len(rows) > enough && first[0] != "0" && !text.All(first, func(op string) bool { return op == first[0] })):
		l.Warnings = append(l.Warnings, "the first column was read as src, but looks like insertions and deletions; columns='op,src,dst' reads it so")
	case text.All(last, isOp) && !slices.ContainsFunc(last, text.IsNumber) && slices.ContainsFunc(last, deletes):
		l.Warn("every row was inserted, but the last column looks like insertions and deletions; columns='src,dst,%sop' reads it so", strings.Repeat("_,", len(rows[0].Fields)-3))
	case text.All(rows, isTriple):
		l.Warn("the second column was read as dst, but looks like the kind of link; columns='src,_,dst' reads it so, and columns='src,dst' does not")
	case text.All(first, columns.IsTime) && !slices.ContainsFunc(first, text.IsNumber), looksLikeTimes(first) && !looksLikeTimes(text.ColumnOf(rows, 1)):
		l.Warnings = append(l.Warnings, "the first column was read as src, but looks like times; columns='time,src,dst' reads it so")
	case t.Delimiter != text.Blanks && hasRowNumbers(rows):
		l.Warn("the first column was read as src, but looks like row numbers; columns='_,src,dst%s' passes over it, and columns='src,dst' does not",
			strings.Repeat(",weight", min(len(rows[0].Fields)-3, 1)))
	}
}

// hasRowNumbers recognises pandas' index before two columns of like names. A path 0,1 1,2 2,3 is no such thing.
func hasRowNumbers(rows []text.Row) bool {
	isPath := true
	for i, row := range rows {
		src, dst := row.Field(1), row.Field(2)
		if row.Field(0) != strconv.Itoa(i) || text.IsNumber(src) != text.IsNumber(dst) || value.IsWholeNumber(src) != value.IsWholeNumber(dst) {
			return false
		}
		isPath = isPath && src == strconv.Itoa(i+1)
	}
	return len(rows) > 2 && !isPath
}

// countsTheRest reports whether the first row could be the number of vertices and of the edges below it.
func countsTheRest(rows []text.Row, edges int) bool {
	vertices, err := strconv.Atoi(rows[0].Field(0))
	isVertex := text.InRange(0, float64(vertices)+1)
	inside := text.All(rows[1:], func(row text.Row) bool { return isVertex(row.Field(0)) && isVertex(row.Field(1)) })
	return err == nil && inside && (edges == len(rows)-1 || len(rows) == text.SampleRows && edges > vertices && edges >= text.SampleRows)
}

// isRagged recognises adjacency lists: rows of many lengths, whose later fields are names too.
func isRagged(rows []text.Row) bool {
	lengths, names, later, known := map[int]bool{}, map[string]bool{}, 0, 0
	for _, row := range rows {
		lengths[len(row.Fields)], names[row.Field(0)], names[row.Field(1)] = true, true, true
	}
	for _, row := range rows {
		for _, field := range row.Fields[min(len(row.Fields), 2):] {
			if later++; names[field] {
				known++
			}
		}
	}
	delete(lengths, 1)
	return len(lengths) > 1 && 2*known > later && (len(lengths) > 2 || !text.IsNumber(rows[0].Field(0)))
}
