package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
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
	if a.column[opRole] < 0 && !o.unwanted[opRole] && !a.isTaken(0) && all(rows, func(row sampleRow) bool { return isSign(row.field(0)) }) {
		a.column[opRole] = 0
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
