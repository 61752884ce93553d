package expr

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// vector computes an expression for all the rows of a batch.
type vector func(*frame) batch.Column

func isLeaf(e *ast.Expr) bool {
	return e.Kind == ast.Word || e.Kind >= ast.Subquery || e.Kind == ast.Call && e.Name == "now" && len(e.Args) == 0
}

func (c *compiler) leaf(e *ast.Expr) Leaf {
	leaf, err := c.scope.Leaf(e)
	if err != nil {
		c.fail(err)
	}
	return leaf
}

// asksEachRow reports whether e is a leaf that is best computed for many rows at once.
func asksEachRow(e *ast.Expr) bool {
	return (e.Kind == ast.Answer || e.Kind == ast.Subquery) && len(e.Args) > 0
}

// vector keeps a column or a graph function's answers as they are. It computes the rest row by row.
func (c *compiler) vector(e *ast.Expr) vector {
	if !isLeaf(e) {
		return c.rowByRow(e)
	}
	switch leaf := c.leaf(e); {
	case leaf.Rows != nil:
		args, given := make([]vector, len(e.Args)), &batch.Batch{Columns: make([]batch.Column, len(e.Args))}
		for i, arg := range e.Args {
			args[i] = c.vector(spelled(e, i, arg))
		}
		return func(f *frame) batch.Column {
			for i, arg := range args {
				given.Columns[i] = arg(f)
			}
			given.Len = f.batch.Len
			return f.call(e.Pos, leaf, given)
		}
	case leaf.Constant != nil:
		var cells []any
		return func(f *frame) batch.Column {
			cell, err := leaf.Constant()
			cell, cells = f.checked(e.Pos, cell, err), cells[:0]
			for range f.batch.Len {
				cells = append(cells, cell)
			}
			return batch.Column{Cells: cells}
		}
	default:
		return func(f *frame) batch.Column { return f.batch.Columns[leaf.Position] }
	}
}

// spelled makes a field of a number that is written as the operand of IN, so that 007 finds that vertex.
func spelled(leaf *ast.Expr, index int, arg *ast.Expr) *ast.Expr {
	if leaf.Kind == ast.Subquery && index == 0 && arg.Kind == ast.Literal && arg.Name != "" && arg.Name != value.Text(arg.Value) {
		return &ast.Expr{Kind: ast.Literal, Value: value.Field(arg.Name), Pos: arg.Pos}
	}
	return arg
}

// call gives NULLs after a failure, so that the rows under way can be finished.
func (f *frame) call(pos int, leaf Leaf, args *batch.Batch) batch.Column {
	if f.err == nil {
		column, err := leaf.Rows(args)
		if err == nil {
			return column
		}
		f.fail(pos, err)
	}
	return batch.Column{Cells: make([]any, args.Len)}
}

// rowByRow first asks, for the whole batch, what every row is sure to ask.
func (c *compiler) rowByRow(e *ast.Expr) vector {
	early := c.early(nil, e)
	compute := c.compile(e)
	var cells []any
	return func(f *frame) batch.Column {
		for _, ready := range early {
			ready.column = ready.vector(f)
		}
		cells = slices.Grow(cells[:0], f.batch.Len)[:f.batch.Len]
		for f.row = 0; f.row < len(cells); f.row++ {
			if cells[f.row] = compute(f); f.err != nil {
				clear(cells)
				break
			}
		}
		return batch.Column{Cells: cells}
	}
}

// readied is a part of an expression that is computed before the rest.
type readied struct {
	vector vector
	column batch.Column
}

func (c *compiler) early(list []*readied, e *ast.Expr) []*readied {
	if asksEachRow(e) {
		if c.ready[e] != nil {
			return list
		}
		ready := &readied{vector: c.vector(e)}
		if c.ready == nil {
			c.ready = map[*ast.Expr]*readied{}
		}
		c.ready[e] = ready
		return append(list, ready)
	}
	args := e.Args
	if slices.Contains(lazy, e.Name) {
		args = args[:min(len(args), 1)]
	}
	for _, arg := range args {
		list = c.early(list, arg)
	}
	return list
}

// lazy names the operators and functions that may stop after their first argument.
var lazy = []string{"and", "or", "in", "case", "switch", "iif", "coalesce", "ifnull"}

// leafInRow compiles a leaf for one row at a time.
func (c *compiler) leafInRow(e *ast.Expr) evaluator {
	if ready := c.ready[e]; ready != nil {
		return func(f *frame) any { return ready.column.Cell(f.row) }
	}
	if asksEachRow(e) {
		alone := compiler{scope: c.scope}
		compute, inner := alone.vector(e), &frame{batch: &batch.Batch{Len: 1}}
		c.fail(alone.err)
		return func(f *frame) any {
			inner.batch.Columns, inner.err = inner.batch.Columns[:0], f.err
			for i := range f.batch.Columns {
				inner.batch.Columns = append(inner.batch.Columns, f.batch.Columns[i].Slice(f.row, f.row+1))
			}
			column := compute(inner)
			return f.checked(e.Pos, column.Cell(0), inner.err)
		}
	}
	leaf := c.leaf(e)
	if leaf.Constant == nil {
		return func(f *frame) any { return f.batch.Columns[leaf.Position].Cell(f.row) }
	}
	return func(f *frame) any {
		cell, err := leaf.Constant()
		return f.checked(e.Pos, cell, err)
	}
}
