// Package expr computes expressions, a row or a batch at a time.
//
// It follows SQLite, except that conditions are booleans, and that a mix of types
// that makes no sense, or a number that overflows, is an error.
package expr

import (
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
)

// Scope tells the compiler what the leaves of an expression stand for.
type Scope interface {
	// Leaf explains a Word, a Column, an Answer, a Subquery, or a call of now.
	Leaf(e *ast.Expr) (Leaf, error)
}

// Leaf is the column at Position in each batch, unless one of its functions is set.
type Leaf struct {
	Position int
	// Constant gives a value that is the same in all rows of a batch.
	Constant func() (any, error)
	// Rows gives a value for each row of the leaf's arguments. It is valid until the next call.
	Rows func(args *batch.Batch) (batch.Column, error)
}

// frame is what an expression reads.
type frame struct {
	batch *batch.Batch
	row   int
	stack []any // the arguments of the calls under way
	err   error // the first failure; values mean nothing after it
}

// fail records err, placed at pos, and returns NULL.
func (f *frame) fail(pos int, err error) any {
	if f.err == nil {
		f.err = problem.Place(pos, err)
	}
	return nil
}

// checked returns result, unless err is a failure to record.
func (f *frame) checked(pos int, result any, err error) any {
	if err != nil {
		return f.fail(pos, err)
	}
	return result
}

// Value is a compiled expression. It is not safe for concurrent use.
type Value struct {
	frame
	vector vector
}

// Compile prepares e, which it does not change.
func Compile(e *ast.Expr, scope Scope) (*Value, error) {
	c := compiler{scope: scope}
	return &Value{vector: c.vector(e)}, c.err
}

// Column computes the value in each row of b. It is valid until the next call.
func (v *Value) Column(b *batch.Batch) (batch.Column, error) {
	v.batch, v.err = b, nil
	column := v.vector(&v.frame)
	return column, v.err
}
