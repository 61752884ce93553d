package options

import (
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// Key is a column whose values link records, and the space of names that they are in.
type Key struct{ Prefix, Column string }

// Scan says which columns a query wants of its files.
type Scan struct {
	Columns []string // those of the first file; nil until that has been seen
	Wanted  []bool
}

func (o *Options) NamesColumns() bool { return o.Named != [role.Count]string{} }

// NamedColumns lists the columns that options name.
func (o *Options) NamedColumns() (names []string) {
	names = slices.DeleteFunc(slices.Clone(o.Named[:]), func(name string) bool { return name == "" })
	for _, key := range o.Keys {
		names = append(names, key.Column)
	}
	return names
}

// NamesByNumber reports whether columns are named, and only as column1, column2 and so on.
func (o *Options) NamesByNumber() bool {
	return text.All(o.NamedColumns(), func(name string) bool { return ColumnNumber(name) > 0 })
}

// ColumnNumber returns 3 for column3, and 0 for a name of any other form.
func ColumnNumber(name string) int {
	digits, ok := strings.CutPrefix(strings.ToLower(name), "column")
	if n, isNumber := text.WholeNumber([]byte(digits)); ok && isNumber && n <= text.MaxFields {
		return int(n)
	}
	return 0
}

// Numbered returns the names of the columns of a file without a header.
func Numbered(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = "column" + strconv.Itoa(i+1)
	}
	return names
}

// Tested lists the columns that WHERE names, in lower case.
func (o *Options) Tested() (names []string) {
	var visit func(*ast.Expr)
	visit = func(e *ast.Expr) {
		if e.Kind == ast.Word && !slices.Contains(names, e.Name) {
			names = append(names, e.Name)
		}
		for _, arg := range e.Args {
			visit(arg)
		}
	}
	if o.Where != nil {
		visit(o.Where)
	}
	return names
}

// KeepsNulls reports whether even \N is a name.
func (o *Options) KeepsNulls() bool { return o.NullsGiven && len(o.Nulls) == 0 }

// Blank empties the fields of a sample that spell nothing.
func (o *Options) Blank(rows []text.Row) {
	for _, row := range rows {
		for i, field := range row.Fields {
			if slices.Contains(o.Nulls, field) {
				row.Fields[i] = ""
			}
		}
	}
}
