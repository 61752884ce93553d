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
	types  string
	least  int
	apply  scalar     // nil for those that take NULL, which call compiles itself
	result value.Type // unless it follows from the arguments
}

var functions = map[string]function{
	"abs":       {"n", 1, abs, value.AnyType},
	"ceil":      {"n", 1, toWhole(math.Ceil), value.AnyType},
	"ceiling":   {"n", 1, toWhole(math.Ceil), value.AnyType},
	"coalesce":  {"aa+", 2, nil, value.AnyType},
	"exp":       {"n", 1, ofFloat(math.Exp), value.FloatType},
	"floor":     {"n", 1, toWhole(math.Floor), value.AnyType},
	"ifnull":    {"aa", 2, nil, value.AnyType},
	"iif":       {"aaa", 3, nil, value.AnyType},
	"instr":     {"tt", 2, instr, value.IntType},
	"length":    {"t", 1, length, value.IntType},
	"ln":        {"n", 1, logarithm(math.E, math.Log), value.FloatType},
	"log":       {"n", 1, logarithm(10, math.Log10), value.FloatType},
	"log10":     {"n", 1, logarithm(10, math.Log10), value.FloatType},
	"log2":      {"n", 1, logarithm(2, math.Log2), value.FloatType},
	"lower":     {"t", 1, ofText(strings.ToLower), value.TextType},
	"ltrim":     {"tt", 1, trimming(strings.TrimLeft), value.TextType},
	"max":       {"a+", 1, extreme(+1), value.AnyType},
	"min":       {"a+", 1, extreme(-1), value.AnyType},
	"now":       {"", 0, nil, value.TimeType},
	"nullif":    {"aa", 2, nil, value.AnyType},
	"pow":       {"nn", 2, power, value.FloatType},
	"power":     {"nn", 2, power, value.FloatType},
	"replace":   {"ttt", 3, replace, value.TextType},
	"round":     {"nn", 1, round, value.FloatType},
	"rtrim":     {"tt", 1, trimming(strings.TrimRight), value.TextType},
	"sign":      {"n", 1, sign, value.IntType},
	"sqrt":      {"n", 1, ofFloat(math.Sqrt), value.FloatType},
	"substr":    {"tnn", 2, substr, value.TextType},
	"substring": {"tnn", 2, substr, value.TextType},
	"trim":      {"tt", 1, trimming(strings.Trim), value.TextType},
	"upper":     {"t", 1, ofText(strings.ToUpper), value.TextType},
}

// FunctionNames lists the scalar and aggregate functions, in lower case and in order.
var FunctionNames = slices.Sorted(slices.Values(slices.AppendSeq([]string{"avg", "count", "string_agg", "sum"}, maps.Keys(functions))))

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
				args[i], err = AsNumber(e.Name, args[i])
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
			order, err := Compare(arg, best)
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
