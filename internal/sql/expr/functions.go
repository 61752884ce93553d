package expr

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// scalar computes a function of arguments that are not NULL. It must not keep the slice.
type scalar func(args []any) (any, error)

// function is one row of the registry of scalar functions.
type function struct {
	// types has a letter for each argument: n for a number, t for text, a for anything.
	// A final + repeats the last. The arguments past least are optional.
	types string
	least int
	apply scalar // nil for those that take NULL, which call compiles itself
}

var functions = map[string]function{
	"abs":       {"n", 1, abs},
	"ceil":      {"n", 1, toWhole(math.Ceil)},
	"ceiling":   {"n", 1, toWhole(math.Ceil)},
	"coalesce":  {"aa+", 2, nil},
	"exp":       {"n", 1, ofFloat(math.Exp)},
	"floor":     {"n", 1, toWhole(math.Floor)},
	"ifnull":    {"aa", 2, nil},
	"iif":       {"aaa", 3, nil},
	"instr":     {"tt", 2, instr},
	"length":    {"t", 1, length},
	"ln":        {"n", 1, logarithm(math.E, math.Log)},
	"log":       {"n", 1, logarithm(10, math.Log10)},
	"log10":     {"n", 1, logarithm(10, math.Log10)},
	"log2":      {"n", 1, logarithm(2, math.Log2)},
	"lower":     {"t", 1, ofText(strings.ToLower)},
	"ltrim":     {"tt", 1, trimming(strings.TrimLeft)},
	"max":       {"a+", 1, extreme(+1)},
	"min":       {"a+", 1, extreme(-1)},
	"nullif":    {"aa", 2, nil},
	"pow":       {"nn", 2, power},
	"power":     {"nn", 2, power},
	"replace":   {"ttt", 3, replace},
	"round":     {"nn", 1, round},
	"rtrim":     {"tt", 1, trimming(strings.TrimRight)},
	"sign":      {"n", 1, sign},
	"sqrt":      {"n", 1, ofFloat(math.Sqrt)},
	"substr":    {"tnn", 2, substr},
	"substring": {"tnn", 2, substr},
	"trim":      {"tt", 1, trimming(strings.Trim)},
	"upper":     {"t", 1, ofText(strings.ToUpper)},
}

// FunctionNames lists the scalar and aggregate functions, in lower case and in order.
var FunctionNames = slices.Sorted(slices.Values(slices.AppendSeq([]string{"avg", "count", "sum"}, maps.Keys(functions))))

// IsFunction reports whether name, which is in lower case, is one of FunctionNames.
func IsFunction(name string) bool {
	_, found := slices.BinarySearch(FunctionNames, name)
	return found
}

func (c *compiler) call(e *ast.Expr) evaluator {
	fn, found := functions[e.Name]
	if !found {
		err := problem.Suggest(problem.At(e.Pos, "there is no function %s", e.Name), e.Name, FunctionNames)
		if err.Remedy == "" {
			err.Remedy = "the functions of rows are " + strings.Join(FunctionNames, ", ")
		}
		return c.fail(err)
	}
	types, repeats := strings.CutSuffix(fn.types, "+")
	if given := len(e.Args); given < fn.least || given > len(types) && !repeats {
		wanted := value.Counted(fn.least, "argument")
		if repeats {
			wanted = "at least " + wanted
		} else if len(types) > fn.least {
			wanted = value.Count(fn.least) + " or " + value.Counted(len(types), "argument")
		}
		return c.fail(wrongArguments(e, wanted))
	}
	switch {
	case e.Distinct:
		return c.fail(problem.Try(problem.At(e.Pos, "DISTINCT is for aggregates, and this %s is not one", e.Name), "leave it out"))
	case e.Name == "coalesce" || e.Name == "ifnull":
		return c.coalesce(e)
	case e.Name == "nullif":
		return c.nullIf(e)
	case e.Name == "iif":
		return c.firstTrue(e)
	}
	return c.strict(e, func(args []any) (_ any, err error) {
		for i := 0; i < min(len(args), len(types)) && err == nil; i++ {
			switch types[i] {
			case 'n':
				args[i], err = asNumber(e.Name, args[i])
			case 't':
				err = needText(e.Name, args[i])
			}
		}
		if err != nil {
			return nil, err
		}
		return fn.apply(args)
	})
}

func wrongArguments(e *ast.Expr, wanted string) error {
	return problem.Try(problem.At(e.Pos, "%s cannot take %s", e.Name, value.Counted(len(e.Args), "argument")), "give it %s", wanted)
}

// strict applies a function to the operands of e, unless one is NULL.
func (c *compiler) strict(e *ast.Expr, apply scalar) evaluator {
	args := c.compileAll(e.Args)
	return func(f *frame) any {
		base := len(f.stack)
		defer func() { f.stack = f.stack[:base] }()
		for _, arg := range args {
			x := arg(f)
			if x == nil {
				return nil
			}
			f.stack = append(f.stack, x)
		}
		result, err := apply(f.stack[base:])
		return f.checked(e.Pos, result, err)
	}
}

// extreme is the greatest argument if direction is +1, and the least if it is -1.
func extreme(direction int) scalar {
	return func(args []any) (any, error) {
		best := args[0]
		for _, arg := range args[1:] {
			order, err := compare(arg, best)
			if err != nil {
				return nil, err
			}
			// Of 1 and 1.0, SQLite's max keeps the first and its min the last.
			if order*direction > 0 || order == 0 && direction < 0 {
				best = arg
			}
		}
		return best, nil
	}
}
