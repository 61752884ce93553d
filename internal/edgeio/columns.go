package edgeio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/problem"
)

// assignment gives roles to the columns of a header, or to the keys of JSON objects.
type assignment struct {
	names  []string
	rows   []sampleRow
	column [roles]int
	clock  int
}

// assign leaves the ends at -1 if neither an option nor a name shows them.
func (l *layout) assign(names []string, rows []sampleRow, o *Options) (*assignment, error) {
	a := &assignment{names: names, rows: rows, column: [roles]int{-1, -1, -1, -1, -1}, clock: -1}
	for r, name := range o.named {
		if name == "" {
			continue
		}
		at := indexFold(names, name)
		if at < 0 {
			return nil, problem.Suggest(problem.New("%s='%s' names no column", roleNames[r], name), name, names)
		}
		if a.isTaken(at) {
			return nil, problem.New("the column %s is given two roles", name)
		}
		a.column[r] = at
	}
	a.findEnds()
	for r := weightRole; r < roles; r++ {
		if a.column[r] < 0 && !o.unwanted[r] {
			l.findRole(a, r)
		}
	}
	// A date may have the time of day in a column of its own.
	if at := a.free("time"); at >= 0 && a.column[timeRole] >= 0 && most(rows, func(row sampleRow) bool {
		date := row.field(a.column[timeRole])
		return !strings.Contains(date, ":") && strings.Contains(row.field(at), ":") && isTime(date+" "+row.field(at))
	}) {
		a.clock = at
	}
	return a, nil
}

func (a *assignment) isTaken(at int) bool { return slices.Contains(a.column[:], at) || at == a.clock }

// free returns the column without a role that has this bare name, or -1.
func (a *assignment) free(word string) int {
	for at, name := range a.names {
		if !a.isTaken(at) && bareName(name) == word {
			return at
		}
	}
	return -1
}

func (a *assignment) findEnds() {
	src, dst, found, _ := findEndpoints(a.names)
	if !found {
		src, dst, _, found = findPair(a.names)
	}
	if found && a.column[srcRole] < 0 && a.column[dstRole] < 0 && !a.isTaken(src) && !a.isTaken(dst) {
		a.column[srcRole], a.column[dstRole] = src, dst
	}
	for at, name := range a.names {
		if side, rest := endpoint(name); side != noRole && rest == "" && a.column[side] < 0 && !a.isTaken(at) {
			a.column[side] = at
		}
	}
}

var fitsRole = [roles]func(string) bool{
	weightRole: isNumber,
	timeRole:   isTime,
	opRole: func(cell string) bool {
		_, ok := parseOp(cell)
		return ok && !isNumber(cell)
	},
}

func (l *layout) findRole(a *assignment, r role) {
	passedOver := -1
	for i, word := range slices.Concat(sureWords[r], likelyWords[r]) {
		at := a.free(word)
		if at < 0 {
			continue
		}
		cells, sure := columnOf(a.rows, at), i < len(sureWords[r])
		if most(cells, fitsRole[r]) || sure && (r != timeRole || len(cells) == 0 || slices.ContainsFunc(cells, isTime)) {
			a.column[r] = at
			return
		}
		if sure {
			passedOver = at
		}
	}
	if passedOver >= 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("the column %s was passed over, as it holds no times that can be read", shown(a.names[passedOver])))
	}
}

func (a *assignment) hasEnds() bool { return min(a.column[srcRole], a.column[dstRole]) >= 0 }

// takeFirstAsEnds gives the missing ends to the first columns that have a name and no role.
func (a *assignment) takeFirstAsEnds() {
	for side := srcRole; side <= dstRole; side++ {
		for at := 0; at < len(a.names) && a.column[side] < 0; at++ {
			if !a.isTaken(at) && a.names[at] != "" {
				a.column[side] = at
			}
		}
	}
}

func (a *assignment) passedOver() (names []string) {
	for at, name := range a.names {
		if !a.isTaken(at) && name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (a *assignment) String() string {
	var parts []string
	for r, at := range a.column {
		if at >= 0 {
			parts = append(parts, roleNames[r]+"="+shown(a.names[at]))
		}
	}
	text := strings.Join(parts, " ")
	if a.clock >= 0 {
		text += ", with the time of day from " + shown(a.names[a.clock])
	}
	if others := a.passedOver(); len(others) > 0 {
		text += ", passing over " + listed(others)
	}
	return text
}

// positions spells roles as the option columns does.
func positions(column [roles]int) string {
	names := slices.Repeat([]string{"_"}, slices.Max(column[:])+1)
	for r, at := range column {
		if at >= 0 {
			names[at] = roleNames[r]
		}
	}
	return "columns " + strings.Join(names, ",")
}

func valuesOf(rows []sampleRow, column [roles]int) (v values) {
	for r, at := range column {
		v[r] = columnOf(rows, at)
	}
	return v
}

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
	l.doubtPositions(rows, columnOf(rows, t.column[weightRole]))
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
		if n, err := strconv.Atoi(rows[0].field(1)); err == nil && len(rows) > enough && len(rows[0].fields) == 2 && countsTheRest(rows, n) {
			l.warnings = append(l.warnings, "the first row was read as an edge, but may hold the numbers of vertices and edges; header=true passes over it")
		}
		return
	}
	isOp := func(cell string) bool { _, ok := parseOp(cell); return ok }
	switch {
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
