// Package columns guesses from a sample which row is the header, and what each column means.
package columns

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
)

// Guesses makes guesses, and keeps what the user should hear of them.
type Guesses struct{ Notices, Warnings []string }

// Assignment gives roles to the columns of a header, or to the keys of JSON objects.
type Assignment struct {
	Names  []string
	rows   []text.Row
	Column [role.Count]int
	Clock  int
}

// Assign leaves the ends at -1 if neither an option nor a name shows them.
func (g *Guesses) Assign(names []string, rows []text.Row, o *options.Options) (*Assignment, error) {
	a := &Assignment{Names: names, rows: rows, Column: [role.Count]int{-1, -1, -1, -1, -1}, Clock: -1}
	for r, name := range o.Named {
		if name == "" {
			continue
		}
		at := IndexFold(names, name)
		if at < 0 {
			return nil, problem.Suggest(problem.New("%s='%s' names no column", role.Names[r], name), name, names)
		}
		if a.IsTaken(at) {
			return nil, problem.New("the column %s is given two roles", name)
		}
		a.Column[r] = at
	}
	a.findEnds()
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
	return a, nil
}

func (a *Assignment) IsTaken(at int) bool { return slices.Contains(a.Column[:], at) || at == a.Clock }

// free returns the column without a role that has this bare name, or -1.
func (a *Assignment) free(word string) int {
	for at, name := range a.Names {
		if !a.IsTaken(at) && bareName(name) == word {
			return at
		}
	}
	return -1
}

func (a *Assignment) findEnds() {
	src, dst, found, _ := findEndpoints(a.Names)
	if !found {
		src, dst, _, found = findPair(a.Names)
	}
	if found && a.Column[role.Src] < 0 && a.Column[role.Dst] < 0 && !a.IsTaken(src) && !a.IsTaken(dst) {
		a.Column[role.Src], a.Column[role.Dst] = src, dst
	}
	for at, name := range a.Names {
		if side, rest := endpoint(name); side != role.None && rest == "" && a.Column[side] < 0 && !a.IsTaken(at) {
			a.Column[side] = at
		}
	}
}

var fitsRole = [role.Count]func(string) bool{
	role.Weight: text.IsNumber,
	role.Time:   IsTime,
	role.Op: func(cell string) bool {
		_, ok := role.ParseOp(cell)
		return ok && !text.IsNumber(cell)
	},
}

func (g *Guesses) findRole(a *Assignment, r role.Role) {
	passedOver := -1
	for i, word := range slices.Concat(SureWords[r], likelyWords[r]) {
		at := a.free(word)
		if at < 0 {
			continue
		}
		cells, sure := text.ColumnOf(a.rows, at), i < len(SureWords[r])
		if text.Most(cells, fitsRole[r]) || sure && (r != role.Time || len(cells) == 0 || slices.ContainsFunc(cells, IsTime)) {
			a.Column[r] = at
			return
		}
		if sure {
			passedOver = at
		}
	}
	if passedOver >= 0 {
		g.Warnings = append(g.Warnings, fmt.Sprintf("the column %s was passed over, as it holds no times that can be read", text.Shown(a.Names[passedOver])))
	}
}

func (a *Assignment) HasEnds() bool { return min(a.Column[role.Src], a.Column[role.Dst]) >= 0 }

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
	for at, name := range a.Names {
		if !a.IsTaken(at) && name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (a *Assignment) String() string {
	var parts []string
	for r, at := range a.Column {
		if at >= 0 {
			parts = append(parts, role.Names[r]+"="+text.Shown(a.Names[at]))
		}
	}
	said := strings.Join(parts, " ")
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
