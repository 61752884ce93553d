package expr

import (
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// evaluator computes an expression in the frame's row.
type evaluator func(*frame) any

// compiler turns expressions into evaluators. It keeps the first error, and goes on.
type compiler struct {
	scope Scope
	ready map[*ast.Expr]*readied
	err   error
}

func (c *compiler) fail(err error) evaluator {
	if c.err == nil {
		c.err = err
	}
	return nil
}

func (c *compiler) compile(e *ast.Expr) evaluator {
	switch {
	case c.err != nil:
		return nil
	case isLeaf(e):
		return c.leafInRow(e)
	case e.Kind == ast.Literal:
		constant := literalValue(e)
		return func(*frame) any { return constant }
	case IsAggregate(e):
		return c.fail(MisplacedAggregate(e, "WHERE"))
	case e.Kind == ast.Call:
		return c.call(e)
	case e.Kind == ast.Operator:
		return c.operator(e)
	}
	return c.fail(problem.Try(problem.At(e.Pos, "* is not a value"), "it stands alone in the select list, or in count(*)"))
}

// literalValue makes a vertex of an integer that is too large to be a number.
func literalValue(e *ast.Expr) any {
	if text, ok := e.Value.(string); ok && e.Name != "" {
		return value.Vertex(text)
	}
	return e.Value
}

func (c *compiler) compileAll(exprs []*ast.Expr) []evaluator {
	compiled := make([]evaluator, len(exprs))
	for i, e := range exprs {
		compiled[i] = c.compile(e)
	}
	return compiled
}

func (c *compiler) operator(e *ast.Expr) evaluator {
	switch e.Name {
	case "and", "or":
		return c.logical(e)
	case "not":
		return c.not(e)
	case "is":
		return c.is(e)
	case "case":
		return c.firstTrue(e)
	case "switch":
		return c.firstEqual(e)
	case "=", "!=", "<", "<=", ">", ">=":
		return c.comparison(e)
	case "between":
		return c.between(e)
	case "in":
		return c.in(e)
	case "like":
		return c.like(e)
	case "cast":
		return c.cast(e)
	case "negate":
		return c.unary(e, negate)
	case "plus":
		return c.unary(e, func(x any) (any, error) { return AsNumber("+", x) })
	case "||":
		return c.binary(e, func(a, b any) (any, error) { return concatenate(value.Text(a), value.Text(b)) })
	}
	return c.binary(e, func(a, b any) (any, error) { return calculate(e.Name, a, b) })
}

// unary applies an operation to the first operand of e, unless that is NULL.
func (c *compiler) unary(e *ast.Expr, apply func(any) (any, error)) evaluator {
	operand := c.compile(e.Args[0])
	return func(f *frame) any {
		x := operand(f)
		if x == nil {
			return nil
		}
		result, err := apply(x)
		return f.checked(e.Pos, result, err)
	}
}

// binary applies an operation to the two operands of e, unless one is NULL.
func (c *compiler) binary(e *ast.Expr, apply func(a, b any) (any, error)) evaluator {
	left, right := c.compile(e.Args[0]), c.compile(e.Args[1])
	return func(f *frame) any {
		a, b := left(f), right(f)
		if a == nil || b == nil {
			return nil
		}
		result, err := apply(a, b)
		return f.checked(e.Pos, result, err)
	}
}
