package expr

import (
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// truth is ordered so that AND is the minimum and OR the maximum.
type truth int8

const (
	no truth = iota - 1
	unknown
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

func (t truth) cell() any {
	if t == unknown {
		return nil
	}
	return t == yes
}

// condition is an expression that must be true, false or NULL.
type condition struct {
	value evaluator
	pos   int
}

func (c *compiler) condition(e *ast.Expr) *condition { return &condition{c.compile(e), e.Pos} }

func (c *condition) test(f *frame) truth { return f.truth(c.pos, c.value(f)) }

func (f *frame) truth(pos int, cell any) truth {
	if field, ok := cell.(value.Field); ok {
		cell = meeting(field, true)
	}
	switch x := cell.(type) {
	case bool:
		return truthOf(x)
	case nil:
	default:
		f.fail(pos, problem.Try(problem.New("a condition must be true or false, not %s", Describe(x)), "compare it with something, as in x > 0"))
	}
	return unknown
}

func (c *compiler) logical(e *ast.Expr) evaluator {
	left, right := c.condition(e.Args[0]), c.condition(e.Args[1])
	decisive := truthOf(e.Name == "or")
	return func(f *frame) any {
		a := left.test(f)
		if a == decisive {
			return a.cell()
		}
		if b := right.test(f); b != -decisive {
			return b.cell()
		}
		return a.cell()
	}
}

func (c *compiler) not(e *ast.Expr) evaluator {
	operand := c.condition(e.Args[0])
	return func(f *frame) any { return (-operand.test(f)).cell() }
}

func (c *compiler) is(e *ast.Expr) evaluator {
	operand := c.condition(e.Args[0])
	if wanted, ok := e.Args[1].Value.(bool); ok {
		return func(f *frame) any { return operand.test(f) == truthOf(wanted) }
	}
	return func(f *frame) any { return operand.value(f) == nil }
}

// firstTrue is CASE WHEN condition THEN ..., and iif.
func (c *compiler) firstTrue(e *ast.Expr) evaluator {
	var conditions []*condition
	var results []evaluator
	for i := 0; i+1 < len(e.Args); i += 2 {
		conditions, results = append(conditions, c.condition(e.Args[i])), append(results, c.compile(e.Args[i+1]))
	}
	otherwise := c.compile(e.Args[len(e.Args)-1])
	return func(f *frame) any {
		for i, condition := range conditions {
			if condition.test(f) == yes {
				return results[i](f)
			}
		}
		return otherwise(f)
	}
}

// firstEqual is CASE x WHEN choice THEN ....
func (c *compiler) firstEqual(e *ast.Expr) evaluator {
	args := c.operands(e.Args)
	return func(f *frame) any {
		subject := args[0].read(f)
		for i := 1; i+1 < len(args); i += 2 {
			if f.equal(e.Args[i].Pos, subject, args[i].read(f)) == yes {
				return args[i+1].value(f)
			}
		}
		return args[len(args)-1].value(f)
	}
}

func (c *compiler) coalesce(e *ast.Expr) evaluator {
	args := c.compileAll(e.Args)
	return func(f *frame) any {
		for _, arg := range args {
			if x := arg(f); x != nil {
				return x
			}
		}
		return nil
	}
}

func (c *compiler) nullIf(e *ast.Expr) evaluator {
	args := c.operands(e.Args)
	return func(f *frame) any {
		first := args[0].read(f)
		if f.equal(e.Pos, first, args[1].read(f)) == yes {
			return nil
		}
		return first.cell
	}
}
