// Package columns guesses from a sample which row is the header, and what each column means.
package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
)

// Guesses makes guesses, and keeps what the user should hear of them.
type Guesses struct{ Notices, Warnings []string }

// Warn says that a guess could change the answer.
func (g *Guesses) Warn(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// Assignment gives roles to the columns of a header, or to the keys of JSON objects.
type Assignment struct {
	Names  []string
	rows   []text.Row
	Column [role.Count]int
	Clock  int
	o      *options.Options
}

// Assign leaves the ends at -1 if neither an option nor a name shows them.
func (g *Guesses) Assign(names []string, rows []text.Row, o *options.Options) (*Assignment, error) {
	a := &Assignment{Names: names, rows: rows, Column: [role.Count]int{-1, -1, -1, -1, -1}, Clock: -1, o: o}
	o.Blank(rows)
	for r, name := range o.Named {
		if name == "" {
			continue
		}
		at := IndexFold(names, name)
		if at < 0 {
			return nil, problem.Suggest(problem.New("%s='%s' names no column", a.roleName(r), name), name, names)
		}
		if slices.Contains(a.Column[:], at) {
			return nil, problem.New("the column %s is given two roles", name)
		}
		a.Column[r] = at
	}
	if !o.Records {
		g.findEnds(a)
	}
	for r := role.Weight; r < role.Count; r++ {
		if a.Column[r] < 0 && !o.Unwanted[r] {
			g.findRole(a, r)
		}
	}
	if a.Column[role.Op] < 0 && !o.Unwanted[role.Op] && !a.IsTaken(0) && text.All(rows, func(row text.Row) bool { return role.IsSign(row.Field(0)) }) {
		a.Column[role.Op] = 0
	}
	// A date may have the time of day in a column of its own.
	if at := a.free("time"); at >= 0 && a.Column[role.Time] >= 0 && text.Most(rows, func(row text.Row) bool {
		date := row.Field(a.Column[role.Time])
		return !strings.Contains(date, ":") && strings.Contains(row.Field(at), ":") && IsTime(date+" "+row.Field(at))
	}) {
		a.Clock = at
	}
	g.findOddOps(a)
	g.findOddTime(a)
	g.pairOff(a)
	g.doubtSpaces(a)
	return a, nil
}

func (a *Assignment) roleName(r int) string {
	if a.o.Records && r == int(role.Src) {
		return "id"
	}
	return role.Names[r]
}

func (a *Assignment) IsTaken(at int) bool {
	isKey := func(key options.Key) bool { return IndexFold(a.Names, key.Column) == at }
	return slices.Contains(a.Column[:], at) || at == a.Clock || slices.ContainsFunc(a.o.Keys, isKey)
}

func (a *Assignment) cells(at int) []string { return text.ColumnOf(a.rows, at) }

// spare lists the columns that have a name and no role.
func (a *Assignment) spare() (columns []int) {
	for at, name := range a.Names {
		if !a.IsTaken(at) && name != "" {
			columns = append(columns, at)
		}
	}
	return columns
}

// free returns the column without a role that has this bare name, or -1.
func (a *Assignment) free(word string) int {
	for at, name := range a.Names {
		if !a.IsTaken(at) && bareName(name) == word {
			return at
		}
	}
	return -1
}

func (a *Assignment) HasEnds() bool {
	return a.o.Records || min(a.Column[role.Src], a.Column[role.Dst]) >= 0
}

// TakeFirstAsEnds gives the missing ends to the first columns that have a name and no role.
func (a *Assignment) TakeFirstAsEnds() {
	for side := role.Src; side <= role.Dst; side++ {
		for at := 0; at < len(a.Names) && a.Column[side] < 0; at++ {
			if !a.IsTaken(at) && a.Names[at] != "" {
				a.Column[side] = at
			}
		}
	}
}

func (a *Assignment) PassedOver() (names []string) {
	for _, at := range a.spare() {
		names = append(names, a.Names[at])
	}
	return names
}

func (a *Assignment) String() string {
	var parts []string
	for r, at := range a.Column {
		if at >= 0 {
			parts = append(parts, a.roleName(r)+"="+text.Shown(a.Names[at]))
		}
	}
	said := strings.Join(parts, " ")
	if len(a.o.Keys) > 0 {
		said += " keys=" + text.Listed(a.o.NamedColumns()[len(a.o.NamedColumns())-len(a.o.Keys):])
	}
	if a.Clock >= 0 {
		said += ", with the time of day from " + text.Shown(a.Names[a.Clock])
	}
	if others := a.PassedOver(); len(others) > 0 {
		said += ", passing over " + text.Listed(others)
	}
	return said
}

// Positions spells roles as the option columns does.
func Positions(column [role.Count]int) string {
	names := slices.Repeat([]string{"_"}, slices.Max(column[:])+1)
	for r, at := range column {
		if at >= 0 {
			names[at] = role.Names[r]
		}
	}
	return "columns " + strings.Join(names, ",")
}

func ValuesOf(rows []text.Row, column [role.Count]int) (v Values) {
	for r, at := range column {
		v[r] = text.ColumnOf(rows, at)
	}
	return v
}

// PlacesOf returns where each role is among some columns, or -1.
func PlacesOf(list []role.Role) (places [role.Count]int) {
	for r := range places {
		places[r] = slices.Index(list, role.Role(r))
	}
	return places
}

// Distinct gives each column a name of its own, for a query.
func Distinct(header []string) []string {
	names, taken := options.Numbered(len(header)), map[string]bool{}
	for i, name := range header {
		base := cmp.Or(strings.TrimSpace(name), names[i])
		for names[i] = base; taken[strings.ToLower(names[i])]; {
			names[i] += "_" + strconv.Itoa(i+1)
		}
		taken[strings.ToLower(names[i])] = true
	}
	return names
}
