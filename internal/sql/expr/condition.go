package expr

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
)

// Condition chooses among rows with named columns, as the WHERE of a LOAD does.
// It is not safe for concurrent use: see Clone.
type Condition struct {
	test  *condition
	used  []bool
	frame frame
	rows  []int32
}

// NewCondition compiles e. The names of columns ignore letter case, and the first of equal ones counts.
func NewCondition(e *ast.Expr, columns []string) (*Condition, error) {
	c := &compiler{clause: "WHERE"}
	for _, name := range columns {
		c.columns = append(c.columns, strings.ToLower(name))
	}
	made := &Condition{test: c.condition(e), used: make([]bool, len(columns))}
	var mark func(*ast.Expr)
	mark = func(e *ast.Expr) {
		if at := slices.Index(c.columns, e.Name); e.Kind == ast.Word && at >= 0 {
			made.used[at] = true
		}
		for _, arg := range e.Args {
			mark(arg)
		}
	}
	mark(e)
	return made, c.err
}

// Uses reports whether the condition reads a column.
func (c *Condition) Uses(column int) bool { return c.used[column] }

// Clone returns a copy for another goroutine.
func (c *Condition) Clone() *Condition { return &Condition{test: c.test, used: c.used} }

// Holds reports whether the condition is true of a row.
func (c *Condition) Holds(row []any) (bool, error) {
	c.frame.row, c.frame.err = row, nil
	holds := c.test.admits(&c.frame)
	return holds, c.frame.err
}

// Choose returns the rows of b of which the condition is true. They are valid until its next call.
func (c *Condition) Choose(b *batch.Batch) ([]int32, error) {
	c.rows = c.rows[:0]
	row := make([]any, len(c.used))
	for r := range b.Len {
		for i, used := range c.used {
			if used {
				row[i] = b.Columns[i].Cell(r)
			}
		}
		if holds, err := c.Holds(row); err != nil {
			return nil, err
		} else if holds {
			c.rows = append(c.rows, int32(r))
		}
	}
	return c.rows, nil
}
