package plan

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Op is what a node does.
type Op uint8

const (
	// Scan reads the table that Asks[Ask] gives, with Exprs as its arguments. Made holds its columns.
	Scan Op = iota
	// Read reads File. Made holds its columns.
	Read
	// Compute adds the columns Made, from Exprs. Without an input it starts from one empty row.
	Compute
	// Filter keeps the rows in which all of Exprs hold.
	Filter
	// Join pairs the rows of two inputs in which Match and all of Exprs hold. It holds the second in memory.
	Join
	// Lookup runs its input once, however often it is run itself, and gives the rows in which Match holds.
	Lookup
	// Aggregate gives, for each value of Keys, the calls in Exprs as Made. Their arguments are columns.
	Aggregate
	// Distinct keeps the first row for each value of Keys.
	Distinct
	// Sort orders rows stably. Unless Limit is negative, only that many are wanted.
	Sort
	// Limit leaves out Offset rows, and then all but Limit, unless that is negative.
	Limit
	// Union gives the rows of both inputs. Made holds its columns, and Operands theirs.
	Union
	// Intersect keeps the rows of the first input that the second has too. Its columns are as for Union.
	Intersect
	// Except keeps the others.
	Except
	// Use reads a query of WITH. Made holds its columns.
	Use
)

// JoinKind says what a join gives.
type JoinKind uint8

const (
	Inner JoinKind = iota // each pair
	Left                  // also each row of the first input that has no partner, beside NULLs
	Semi                  // each row of the first input that has a partner
	Anti                  // each that has none
)

// Node is one operator of a query. Every column of a query has an id of its own. An expression
// that reads a column which its node's input lacks reads the current row of a query around it.
type Node struct {
	Op     Op
	Kind   JoinKind
	Inputs []*Node
	Output []int // the columns that it gives
	Made   []int // the columns that start here
	Exprs  []*ast.Expr
	*Details
}

// Details is what only some operators have.
type Details struct {
	// Lateral means that the second input of a join reads the row of the first, and so runs for each.
	Lateral bool
	Match   []Match
	Keys    []int
	Order   []Order
	// Unordered lets a Scan or an Aggregate give its rows in any order.
	Unordered     bool
	Limit, Offset int64
	Operands      [2][]int
	Common        *Common

	Ask  int
	File *File
	// Around holds vertices, one of which each wanted row of a Scan is about.
	Around []*ast.Expr
	// Largest, unless it is 0, is how many of the largest components a Scan is wanted for.
	Largest int
	Rows    int64 // about how many a Scan, a Read or a Use gives
	Pos     int
}

// Match says that two values are equal: one of the rows that are held, and one that is looked for.
type Match struct{ Held, Sought *ast.Expr }

// Order is one key of a sort.
type Order struct {
	Column                int
	Descending, FlipNulls bool
	Pos                   int
}

// File is a file, or several, read as a table.
type File struct {
	Path    string
	Columns []Column
	Bytes   int64
	// Scan gives the rows in order. It may leave out the columns that are not wanted.
	Scan func(wanted []bool, emit func(*batch.Batch) error) error
}

// Column describes a column.
type Column struct {
	Name string
	Type value.Type
}

// Common is a query of WITH, which runs once however often it is used.
type Common struct {
	Name string
	Subquery
	Uses int
}

// Subquery is a query inside another.
type Subquery struct {
	Root    *Node
	Columns []int // its result, among the output of Root
	Outer   []int // the columns that it reads of the queries around it
}

// Expressions yields all that the node computes.
func (n *Node) Expressions(yield func(*ast.Expr) bool) {
	for _, e := range n.Exprs {
		if !yield(e) {
			return
		}
	}
	if n.Details == nil {
		return
	}
	for _, m := range n.Match {
		if !yield(m.Held) || !yield(m.Sought) {
			return
		}
	}
	for _, e := range n.Around {
		if !yield(e) {
			return
		}
	}
}

// Outer returns the columns that the node and those below it read of the queries around them.
func (n *Node) Outer() (ids []int) {
	for e := range n.Expressions {
		ids = Reads(ids, e)
	}
	if n.Op == Use {
		ids = append(ids, n.Common.Outer...)
	}
	for _, input := range n.Inputs {
		ids = append(ids, input.Outer()...)
	}
	for _, input := range n.Inputs {
		ids = slices.DeleteFunc(ids, func(id int) bool { return slices.Contains(input.Output, id) })
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Reads appends the columns that e reads, unless they are there already.
func Reads(ids []int, e *ast.Expr) []int {
	if e.Kind == ast.Column && !slices.Contains(ids, e.Index) {
		return append(ids, e.Index)
	}
	for _, arg := range e.Args {
		ids = Reads(ids, arg)
	}
	return ids
}
