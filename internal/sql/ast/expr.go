package ast

import "slices"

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
	// Subquery has a *Select in Value. Its Name is "value", "exists", or "in" with the operand in Args.
	Subquery
	// Scoped is (x USING summary) and its kin. It has x in Args, and a *Scope in Value.
	Scoped

	// The planner makes the other kinds, and leaves no Word or Scoped. In its Subquery, Value is
	// a *plan.Subquery, and Args ends with the columns that it reads of the queries around it.

	// Column is the column whose id is Index.
	Column
	// Answer is the part of an answer whose number is Index. It has Args if each row asks anew.
	Answer
)

// Expr is a node of an expression. All its children are in Args, and none is nil.
type Expr struct {
	Kind  ExprKind
	Name  string
	Value any
	Args  []*Expr
	Index int
	Pos   int
	// Qualifier is what stood before the last dot of a Word, a Call or a Star.
	Qualifier Name
	// Given marks a Literal that came as a parameter. It may hold any cell, and is never a place in the select list.
	Given    bool
	Distinct bool
}

// Same reports whether two expressions are written alike, but for their qualifiers.
func Same(a, b *Expr) bool {
	return a == b || a.Kind == b.Kind && a.Index == b.Index && (a.Kind == Column ||
		a.Name == b.Name && a.Value == b.Value && a.Distinct == b.Distinct && slices.EqualFunc(a.Args, b.Args, Same))
}

// Any reports whether holds is true of e or of a node below it. It does not enter subqueries.
func (e *Expr) Any(holds func(*Expr) bool) bool {
	if holds(e) {
		return true
	}
	for _, arg := range e.Args {
		if arg.Any(holds) {
			return true
		}
	}
	return false
}

// Is reports whether e applies the named operator.
func (e *Expr) Is(operator string) bool { return e.Kind == Operator && e.Name == operator }

// Conjuncts appends the conditions that AND joins in e, which may be nil.
func (e *Expr) Conjuncts(list []*Expr) []*Expr {
	switch {
	case e == nil:
		return list
	case e.Is("and"):
		return e.Args[1].Conjuncts(e.Args[0].Conjuncts(list))
	}
	return append(list, e)
}

// Equality returns the sides of e if it says that a word equals a literal, and else nil.
func (e *Expr) Equality() (word, literal *Expr) {
	for i := 0; e.Is("=") && i < 2; i++ {
		if e.Args[i].Kind == Word && e.Args[1-i].Kind == Literal {
			return e.Args[i], e.Args[1-i]
		}
	}
	return nil, nil
}
