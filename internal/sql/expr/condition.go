package expr

import (
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
)

// Condition chooses among rows with named columns, as the WHERE of a LOAD does.
// It is not safe for concurrent use: see Clone.
type Condition struct {
	*Test
	source  *ast.Expr
	columns []string
	used    []bool
	one     batch.Batch
}

// NewCondition compiles e. The names of columns ignore letter case, and the first of equal ones counts.
func NewCondition(e *ast.Expr, columns []string) (c *Condition, err error) {
	c = &Condition{source: e, columns: columns, used: make([]bool, len(columns))}
	c.Test, err = CompileTest(e, c)
	return c, err
}

// Leaf makes c the scope of its own expression.
func (c *Condition) Leaf(e *ast.Expr) (Leaf, error) {
	switch e.Kind {
	case ast.Call:
		return Leaf{Constant: func() (any, error) { return Now(), nil }}, nil
	case ast.Word:
		at := slices.IndexFunc(c.columns, func(name string) bool { return strings.EqualFold(name, e.Name) })
		if at < 0 {
			return Leaf{}, UnknownColumn(e, c.columns)
		}
		c.used[at] = true
		return Leaf{Position: at}, nil
	}
	return Leaf{}, problem.Try(problem.At(e.Pos, "this condition can read only the columns of its row"), "use INSERT INTO g SELECT ... FROM 'file' WHERE ...")
}

// Now is the present time, to the microsecond.
func Now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }

// Uses reports whether the condition reads a column.
func (c *Condition) Uses(column int) bool { return c.used[column] }

// Clone returns a copy for another goroutine.
func (c *Condition) Clone() *Condition {
	clone, _ := NewCondition(c.source, c.columns) // it compiled before
	return clone
}

// Holds reports whether the condition is true of a row.
func (c *Condition) Holds(row []any) (bool, error) {
	if len(c.one.Columns) != len(row) {
		c.one = batch.Batch{Len: 1, Columns: make([]batch.Column, len(row))}
	}
	for i := range row {
		c.one.Columns[i].Cells = row[i : i+1]
	}
	chosen, err := c.Choose(&c.one)
	return len(chosen) == 1, err
}

// UnknownColumn is the error for a word that is none of the known ones.
func UnknownColumn(e *ast.Expr, known []string) *problem.Error {
	err := problem.Suggest(problem.At(e.Pos, "there is no column %s", e.Name), e.Name, known)
	switch {
	case strings.HasSuffix(err.Remedy, "?"):
	case IsFunction(e.Name):
		err.Remedy = "the function is written " + e.Name + "(...)"
	case err.Remedy == "":
		err.Remedy = "text goes in single quotes"
	default:
		err.Remedy += ", or put text in single quotes"
	}
	return err
}
