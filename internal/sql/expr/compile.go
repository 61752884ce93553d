package expr

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// maxNodes bounds a query with its aliases written out, which may be far larger than its text.
const maxNodes = 2_000_000

// frame is what an expression reads.
type frame struct {
	params     []any
	row        []any
	aggregates []any
	stack      []any // the arguments of the calls under way
	err        error // the first failure; values mean nothing after it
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

// evaluator computes an expression.
type evaluator func(*frame) any

// compiler turns expressions into evaluators. It keeps the first error, and goes on.
type compiler struct {
	columns []string
	items   []ast.Item
	nodes   int
	err     error

	// While expressions are computed once for each group, grouping is set and keys holds
	// those of GROUP BY. Otherwise clause names the place, in which aggregates are an error.
	grouping *grouping
	keys     []*ast.Expr
	clause   string
}

func (c *compiler) fail(err error) evaluator {
	if c.err == nil {
		c.err = err
	}
	return nil
}

func (c *compiler) compile(e *ast.Expr) evaluator {
	if c.nodes++; c.nodes > maxNodes && c.err == nil {
		c.fail(problem.Try(problem.At(e.Pos, "with its aliases written out, the query has more parts than the limit of %s", value.Count(maxNodes)), "use long aliases less often"))
	}
	if c.err != nil {
		return nil
	}
	if c.grouping != nil && slices.ContainsFunc(c.keys, func(key *ast.Expr) bool { return same(key, e) }) {
		// A key is the same in all rows of a group, so the first row gives it.
		return c.forEachRow(e, "GROUP BY")
	}
	switch e.Kind {
	case ast.Literal:
		constant := literalValue(e)
		return func(*frame) any { return constant }
	case ast.Param:
		index := e.Index
		return func(f *frame) any { return f.params[index] }
	case ast.Word:
		return c.column(e)
	case ast.Call:
		if isAggregate(e) {
			return c.aggregate(e)
		}
		return c.call(e)
	case ast.Operator:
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

// forEachRow compiles an expression that reads single rows, also inside a grouped query.
func (c *compiler) forEachRow(e *ast.Expr, clause string) evaluator {
	grouping := c.grouping
	c.grouping, c.clause = nil, clause
	compiled := c.compile(e)
	c.grouping = grouping
	return compiled
}

func (c *compiler) compileAll(exprs []*ast.Expr) []evaluator {
	compiled := make([]evaluator, len(exprs))
	for i, e := range exprs {
		compiled[i] = c.compile(e)
	}
	return compiled
}

func (c *compiler) column(e *ast.Expr) evaluator {
	index := slices.Index(c.columns, e.Name)
	switch {
	case index < 0:
		return c.fail(c.unknownColumn(e))
	case c.grouping != nil:
		return c.fail(problem.Try(problem.At(e.Pos, "%s has no single value in a group of rows", e.Name),
			"add it to GROUP BY, or use an aggregate such as min(%s)", e.Name))
	}
	return func(f *frame) any { return f.row[index] }
}

func (c *compiler) unknownColumn(e *ast.Expr) error {
	known := slices.Clone(c.columns)
	for _, item := range c.items {
		if !item.Aliased || e.Qualified {
			continue
		}
		if strings.ToLower(item.Name) == e.Name {
			return problem.Try(problem.At(e.Pos, "the alias %s cannot be used in the select list", e.Name), "repeat its expression")
		}
		known = append(known, item.Name)
	}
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
		return c.unary(e, func(x any) (any, error) { return asNumber("+", x) })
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
