package ast

import "github.com/edgewise/edgewise/internal/sql/value"

// Select is a query of a stream's values or of one of its tables.
type Select struct {
	Distinct bool
	Items    []Item

	Stream Name // empty without FROM
	Table  Name // the part after the dot, in lower case; empty for values
	Window *Window
	Using  *Summary

	Where   *Expr
	GroupBy []*Expr
	Having  *Expr
	OrderBy []Order
	Limit   int64 // -1 without LIMIT
	Offset  int64
	When    *Expr // of a WATCH: it chooses among the rows that LIMIT leaves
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

// ExprKind tells which fields of an Expr are set.
type ExprKind int

const (
	// Literal has Value (nil, bool, int64, float64 or string). A number keeps its
	// spelling and sign in Name, because as a vertex 007 is not 7. An integer too
	// large for an int64 is a float64, and one too large for that is a string.
	Literal ExprKind = iota
	// Word is a bare Name in lower case: a column, an alias or a function without arguments.
	Word
	// Call has Name in lower case, Args and Distinct.
	Call
	// Operator has Name and Args. NOT IN, IS NOT and their kin are a "not" around one of:
	//
	//	or and = != < <= > >= + - * / % ||   left, right
	//	not negate plus                      operand
	//	is                                   operand, the literal NULL, TRUE or FALSE
	//	in                                   operand, choice...
	//	between                              operand, low, high
	//	like                                 operand, pattern[, escape]
	//	case                                 (condition, result)..., otherwise
	//	switch                               operand, (choice, result)..., otherwise
	//	cast                                 operand, the type's name as a string literal
	Operator
	// Star is the * of a select list or of count(*).
	Star
	// Param stands for parameter number Index, whose value is given when the query runs.
	Param
)

// Expr is a node of an expression. All its children are in Args, and none is nil.
type Expr struct {
	Kind     ExprKind
	Name     string
	Value    any
	Args     []*Expr
	Distinct bool
	Index    int
	Pos      int
	// Qualified marks a Word that was written after its table, and so is not an alias.
	Qualified bool
	// Given marks a Literal that came as a parameter. It may hold any cell, and is never a place in the select list.
	Given bool
}
