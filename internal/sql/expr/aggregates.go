package expr

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// aggregate is a call of count, sum, avg, min or max.
type aggregate struct {
	call     *ast.Expr
	argument evaluator
}

// isAggregate leaves out min and max of several arguments, which are scalar.
func isAggregate(e *ast.Expr) bool {
	if e.Kind != ast.Call {
		return false
	}
	return e.Name == "count" || e.Name == "sum" || e.Name == "avg" || (e.Name == "min" || e.Name == "max") && len(e.Args) == 1
}

func hasAggregate(e *ast.Expr) bool {
	return isAggregate(e) || slices.ContainsFunc(e.Args, hasAggregate)
}

func (c *compiler) aggregate(e *ast.Expr) evaluator {
	g := c.grouping
	if g == nil {
		return c.fail(problem.Try(problem.At(e.Pos, "the aggregate %s cannot be used in %s", e.Name, c.clause), "aggregates go in the select list, HAVING and ORDER BY"))
	}
	index := slices.IndexFunc(g.aggregates, func(a aggregate) bool { return same(a.call, e) })
	if index < 0 {
		argument := func(*frame) any { return true }
		switch {
		case e.Name == "count" && (len(e.Args) == 0 || len(e.Args) == 1 && e.Args[0].Kind == ast.Star && !e.Distinct):
		case len(e.Args) == 1:
			argument = c.forEachRow(e.Args[0], "another aggregate")
		default:
			return c.fail(wrongArguments(e, "1 argument"))
		}
		index, g.aggregates = len(g.aggregates), append(g.aggregates, aggregate{e, argument})
	}
	return func(f *frame) any { return f.aggregates[index] }
}

// accumulator is the state of one aggregate in one group.
type accumulator struct {
	count int64
	best  any

	whole               int64   // the sum, while all terms are integers
	sum, lost           float64 // the sum, and what rounding took from it
	inexact, overflowed bool
}

// add takes a cell that is not NULL.
func (a *accumulator) add(name string, cell any) error {
	a.count++
	switch name {
	case "min", "max":
		if a.best == nil {
			a.best = cell
			return nil
		}
		order, err := compare(cell, a.best)
		if order != 0 && order < 0 == (name == "min") {
			a.best = cell
		}
		return err
	case "sum", "avg":
		// sum(size > 1) is a usual way to count.
		if _, ok := cell.(bool); ok {
			cell, _ = toInteger(cell)
		}
		number, err := asNumber(name, cell)
		if err != nil {
			return err
		}
		a.addNumber(number)
	}
	return nil
}

// addNumber sums by Neumaier's method, so that the error does not grow with the number of rows.
func (a *accumulator) addNumber(cell any) {
	n, whole := cell.(int64)
	total, fits := add(a.whole, n)
	a.whole, a.overflowed, a.inexact = total, a.overflowed || !fits, a.inexact || !whole

	x, _ := value.Number(cell)
	large, small := a.sum, x
	if math.Abs(large) < math.Abs(small) {
		large, small = small, large
	}
	if a.sum += x; !math.IsInf(a.sum, 0) {
		a.lost += large - a.sum + small
	}
}

func (a *accumulator) result(name string) (any, error) {
	switch {
	case name == "count":
		return a.count, nil
	case a.count == 0 || name == "min" || name == "max":
		return a.best, nil
	case name == "avg":
		return finite((a.sum + a.lost) / float64(a.count))
	case a.inexact:
		return finite(a.sum + a.lost)
	case a.overflowed:
		return nil, integerOverflow()
	}
	return a.whole, nil
}
