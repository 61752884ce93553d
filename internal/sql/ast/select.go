package ast

import (
	"cmp"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// Select is a query.
type Select struct {
	With     []Common
	Distinct bool
	Items    []Item
	From     []Source
	Scope    // of all that names none of its own

	Where   *Expr
	GroupBy []*Expr
	Having  *Expr
	OrderBy []Order
	Limit   int64 // -1 without LIMIT
	Offset  int64
	When    *Expr // of a WATCH: it chooses among the rows that LIMIT leaves
}

// All returns the query SELECT * FROM source.
func All(source Source) *Select {
	return &Select{Items: []Item{{Expr: &Expr{Kind: Star, Pos: source.Pos}, Name: "*"}}, From: []Source{source}, Limit: -1}
}

// Common is one query of WITH.
type Common struct {
	Name    Name
	Columns []Name // other names for its columns
	Query   *Select
}

// Source is one entry of FROM: a file, a query, a set operation, or else a name.
type Source struct {
	Stream Name    // the part before the dot, which alone may also be a table or a query of WITH
	Table  Name    // the part after the dot, in lower case
	Args   []*Expr // of a table that takes them

	File    *File
	Options []Option
	Query   *Select
	Set     *Set

	Alias     string
	BareAlias int    // where the alias stands, if it has no AS
	Columns   []Name // other names for the columns of Query
	Scope

	// How it is joined to the entries before it.
	Left   bool
	On     *Expr
	Shared []Name // the columns of USING (...)
	Pos    int
}

// Set is UNION, UNION ALL, INTERSECT or EXCEPT, which Operator spells in that way.
type Set struct {
	Operator    string
	Left, Right *Select
}

// Scope says which part of a stream is asked, and through which summary. Any field may be nil.
type Scope struct {
	Window    *Window
	Threshold *Threshold
	Using     *Summary
}

// Or returns s, with what it leaves open taken from outer.
func (s Scope) Or(outer Scope) Scope {
	return Scope{cmp.Or(s.Window, outer.Window), cmp.Or(s.Threshold, outer.Threshold), cmp.Or(s.Using, outer.Using)}
}

// Threshold is the THRESHOLD clause.
type Threshold struct {
	Weight float64
	Pos    int
}

// Window is the WINDOW clause. A zero Span means the declared length.
type Window struct {
	Span value.Span
	Pos  int
}

// Item is one entry of the select list.
type Item struct {
	Expr *Expr // of kind Star for *
	// Name heads the column: the alias, else the name of the function or column,
	// else the expression's text.
	Name    string
	Aliased bool
}

// Order is one key of ORDER BY.
type Order struct {
	Expr       *Expr
	Descending bool
	FlipNulls  bool // NULLS FIRST or LAST moved NULL from its usual place, below all values
}
