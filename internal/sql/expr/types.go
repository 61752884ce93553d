package expr

import (
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// TypeOf returns what e gives, as far as that is known before it runs. It asks leaf for the types of leaves.
func TypeOf(e *ast.Expr, leaf func(*ast.Expr) value.Type) value.Type {
	of := func(i int) value.Type {
		if i >= len(e.Args) {
			return value.AnyType // the compiler will refuse it
		}
		return TypeOf(e.Args[i], leaf)
	}
	// either is the type of the arguments from first on, in steps, and of the last.
	either := func(first, step int) value.Type {
		t := of(max(len(e.Args)-1, 0))
		for i := first; i < len(e.Args)-1; i += step {
			t = t.Or(of(i))
		}
		return t
	}
	switch e.Kind {
	case ast.Literal:
		return value.TypeOf(literalValue(e))
	case ast.Call, ast.Operator:
	default:
		return leaf(e)
	}
	switch e.Name {
	case "+", "-", "*", "/", "%":
		a, b := of(0), of(1)
		if a != value.TimeType && b != value.TimeType {
			return numeric(a).Or(numeric(b))
		} else if e.Name == "-" && b == value.TimeType {
			return value.FloatType
		}
		return value.TimeType
	case "negate", "plus", "abs", "ceil", "ceiling", "floor", "sum":
		return numeric(of(0))
	case "case", "iif":
		return either(1, 2)
	case "switch":
		return either(2, 2)
	case "coalesce", "ifnull", "min", "max":
		return either(0, 1)
	case "nullif":
		return of(0)
	case "cast":
		return casts[value.Text(e.Args[1].Value)].to
	case "||", "string_agg":
		return value.TextType
	case "count":
		return value.IntType
	case "avg":
		return value.FloatType
	}
	if e.Kind == ast.Call {
		return functions[e.Name].result
	}
	return value.BoolType
}

// numeric is the type of what is calculated from t.
func numeric(t value.Type) value.Type {
	if t == value.IntType || t == value.BoolType || t == value.NullType {
		return value.IntType
	}
	return value.FloatType
}
