package expr

import (
	"math"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// IsAggregate leaves out min and max of several arguments, which are scalar.
func IsAggregate(e *ast.Expr) bool {
	if e.Kind != ast.Call {
		return false
	}
	return e.Name == "count" || e.Name == "sum" || e.Name == "avg" || e.Name == "string_agg" || (e.Name == "min" || e.Name == "max") && len(e.Args) == 1
}

// MisplacedAggregate is the error for an aggregate in a clause that reads single rows.
func MisplacedAggregate(e *ast.Expr, clause string) *problem.Error {
	return problem.Try(problem.At(e.Pos, "the aggregate %s cannot be used in %s", e.Name, clause), "aggregates go in the select list, HAVING and ORDER BY")
}

// AggregateArguments returns what an aggregate reads in each row.
func AggregateArguments(e *ast.Expr) ([]*ast.Expr, error) {
	switch {
	case e.Name == "string_agg" && len(e.Args) != 2:
		return nil, wrongArguments(e, "2 arguments: a value and a separator")
	case e.Name == "count" && (len(e.Args) == 0 || len(e.Args) == 1 && e.Args[0].Kind == ast.Star && !e.Distinct):
		return nil, nil
	case e.Name != "string_agg" && len(e.Args) != 1:
		return nil, wrongArguments(e, "1 argument")
	}
	return e.Args, nil
}

// Accumulator is the state of one aggregate in all the groups of a query.
type Accumulator interface {
	// Add takes rows of its arguments, each for the group that groups gives. It passes over NULL.
	Add(groups []int32, args []batch.Column) error
	// Grow makes room for so many groups in all.
	Grow(groups int)
	Result() (batch.Column, error)
	Bytes() int64
}

// NewAccumulator returns the state of the named aggregate, with no group yet.
func NewAccumulator(name string) Accumulator {
	switch name {
	case "count":
		return &counts{}
	case "sum", "avg":
		return &sums{name: name}
	case "string_agg":
		return &lists{}
	}
	return &extremes{least: name == "min"}
}

// states holds something for each group.
type states[T any] struct {
	of   []T
	text int64 // bytes that they point to
}

func (s *states[T]) Grow(groups int) { s.of = append(s.of, make([]T, groups-len(s.of))...) }

func (s *states[T]) Bytes() int64 { return int64(len(s.of))*int64(unsafe.Sizeof(*new(T))) + s.text }

type counts struct{ states[int64] }

func (c *counts) Add(groups []int32, args []batch.Column) error {
	for row, group := range groups {
		if len(args) == 0 || !args[0].IsNull(row) {
			c.of[group]++
		}
	}
	return nil
}

func (c *counts) Result() (batch.Column, error) {
	return batch.Column{Kind: batch.Ints, Ints: c.of}, nil
}

type extremes struct {
	states[any]
	least bool
}

func (x *extremes) Add(groups []int32, args []batch.Column) error {
	for row, group := range groups {
		cell, best := args[0].Cell(row), &x.of[group]
		if cell == nil {
			continue
		}
		if *best == nil {
			*best, x.text = cell, x.text+int64(batch.CellBytes(cell))
		} else if order, err := Compare(cell, *best); err != nil {
			return err
		} else if order != 0 && order < 0 == x.least {
			*best = cell
		}
	}
	return nil
}

func (x *extremes) Result() (batch.Column, error) { return batch.Column{Cells: x.of}, nil }

// lists is string_agg. A group's text is nil until it has a value.
type lists struct{ states[[]byte] }

func (l *lists) Add(groups []int32, args []batch.Column) error {
	for row, group := range groups {
		if args[0].IsNull(row) {
			continue
		}
		list := l.of[group]
		if list == nil {
			list = []byte{}
		} else {
			list = append(list, value.Text(args[1].Cell(row))...)
		}
		if list = append(list, value.Text(args[0].Cell(row))...); len(list) > maxText {
			return textTooLong()
		}
		l.text += int64(len(list) - len(l.of[group]))
		l.of[group] = list
	}
	return nil
}

func (l *lists) Result() (batch.Column, error) {
	cells := make([]any, len(l.of))
	for group, list := range l.of {
		if list != nil {
			cells[group] = string(list)
		}
	}
	return batch.Column{Cells: cells}, nil
}

// sums is sum and avg.
type sums struct {
	states[total]
	name string
}

type total struct {
	count, whole        int64   // the terms, and their sum while all are integers
	sum, lost           float64 // the sum, and what rounding took from it
	inexact, overflowed bool
}

func (s *sums) Add(groups []int32, args []batch.Column) error {
	column := &args[0]
	for row, group := range groups {
		switch t := &s.of[group]; {
		case column.IsNull(row):
		case column.Kind == batch.Ints:
			t.add(column.Ints[row], float64(column.Ints[row]), true)
		case column.Kind == batch.Floats:
			t.add(0, column.Floats[row], false)
		default:
			cell := column.Cell(row)
			if _, ok := cell.(bool); ok { // sum(size > 1) is a usual way to count
				cell, _ = toInteger(cell)
			}
			number, err := AsNumber(s.name, cell)
			if err != nil {
				return err
			}
			n, whole := number.(int64)
			x, _ := value.Number(number)
			t.add(n, x, whole)
		}
	}
	return nil
}

// add sums by Neumaier's method, so that the error does not grow with the number of rows.
func (t *total) add(n int64, x float64, whole bool) {
	sum, fits := add(t.whole, n)
	t.count, t.whole, t.overflowed, t.inexact = t.count+1, sum, t.overflowed || !fits, t.inexact || !whole

	large, small := t.sum, x
	if math.Abs(large) < math.Abs(small) {
		large, small = small, large
	}
	if t.sum += x; !math.IsInf(t.sum, 0) {
		t.lost += large - t.sum + small
	}
}

func (s *sums) Result() (_ batch.Column, err error) {
	cells := make([]any, len(s.of))
	for group := 0; group < len(cells) && err == nil; group++ {
		switch t := &s.of[group]; {
		case t.count == 0:
		case s.name == "avg":
			cells[group], err = finite((t.sum + t.lost) / float64(t.count))
		case t.inexact:
			cells[group], err = finite(t.sum + t.lost)
		case t.overflowed:
			err = integerOverflow()
		default:
			cells[group] = t.whole
		}
	}
	return batch.Column{Cells: cells}, err
}
