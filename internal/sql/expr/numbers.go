package expr

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// hintFor returns usual, unless a cell is text that would be a number but for its comma.
func hintFor(usual string, cells ...any) string {
	for _, cell := range cells {
		if text := value.Text(cell); strings.Contains(text, ",") && value.Field(strings.Replace(text, ",", ".", 1)).Number() != nil {
			return "if that is a file's decimal comma, give the file decimal=','"
		}
	}
	return usual
}

// AsNumber returns the int64 or the float64 that a cell is, or acts as.
func AsNumber(what string, cell any) (any, error) {
	switch x := cell.(type) {
	case int64, float64:
		return cell, nil
	case value.Field:
		if number := x.Number(); number != nil {
			return number, nil
		}
		return nil, problem.Try(problem.New("%s takes numbers, not %s", what, Describe(cell)), "%s",
			hintFor("leave out such rows with WHERE, or name the spelling with null=", cell))
	}
	return nil, problem.Try(problem.New("%s takes numbers, not %s", what, Describe(cell)), "convert it with CAST(x AS INTEGER) or CAST(x AS REAL)")
}

func integerOverflow() error {
	return problem.Try(problem.New("the result does not fit a 64-bit integer"), "calculate with CAST(x AS REAL)")
}

// finite makes NULL of a result that is undefined, and an error of one that is too large.
func finite(x float64) (any, error) {
	switch {
	case math.IsNaN(x):
		return nil, nil
	case math.IsInf(x, 0):
		return nil, problem.Try(problem.New("the result is too large for a number"), "numbers go up to about 1e308")
	case x == 0:
		return 0.0, nil // never -0
	}
	return x, nil
}

// calculate applies one of + - * / %.
func calculate(operator string, a, b any) (any, error) {
	m, wholeA := a.(int64)
	n, wholeB := b.(int64)
	if wholeA && wholeB {
		return calculateWhole(operator, m, n)
	}
	x, numberA := value.Number(a)
	y, numberB := value.Number(b)
	if !numberA || !numberB {
		return calculateOther(operator, a, b)
	}
	switch {
	case operator == "+":
		return finite(x + y)
	case operator == "-":
		return finite(x - y)
	case operator == "*":
		return finite(x * y)
	case operator == "%":
		// As in SQLite, the remainder is that of the whole parts.
		return finite(math.Mod(math.Trunc(x), math.Trunc(y)))
	case y == 0:
		return nil, nil
	}
	return finite(x / y)
}

// calculateOther calculates with times and fields.
func calculateOther(operator string, a, b any) (any, error) {
	if value.TypeOf(a) == value.TimeType || value.TypeOf(b) == value.TimeType {
		if result, known := calculateTime(operator, a, b); known {
			return result, nil
		}
		return nil, problem.Try(problem.New("cannot calculate %s %s %s", Describe(a), operator, Describe(b)),
			"add seconds to a time, or subtract one time from another, within the years 1 to 9999")
	}
	a, errA := AsNumber(operator, a)
	b, errB := AsNumber(operator, b)
	if err := cmp.Or(errA, errB); err != nil {
		return nil, err
	}
	return calculate(operator, a, b)
}

func calculateWhole(operator string, m, n int64) (any, error) {
	result, fits := int64(0), true
	switch {
	case operator == "+":
		result, fits = add(m, n)
	case operator == "-":
		result = m - n
		fits = result < m == (n > 0)
	case operator == "*":
		result = m * n
		fits = m == 0 || result/m == n && (m != -1 || n != math.MinInt64)
	case n == 0:
		return nil, nil
	case operator == "/":
		result, fits = m/n, m != math.MinInt64 || n != -1
	default:
		result = m % n
	}
	if !fits {
		return nil, integerOverflow()
	}
	return result, nil
}

func add(m, n int64) (sum int64, fits bool) { return m + n, m+n > m == (n > 0) }

func negate(x any) (any, error) { return calculate("-", int64(0), x) }

func abs(args []any) (any, error) {
	if x, _ := value.Number(args[0]); x < 0 {
		return negate(args[0])
	}
	return args[0], nil
}

func sign(args []any) (any, error) {
	x, _ := value.Number(args[0])
	return int64(cmp.Compare(x, 0)), nil
}

// round rounds the number as it is shown, with halves away from zero: 2.675 gives 2.68.
func round(args []any) (any, error) {
	x, _ := value.Number(args[0])
	places := 0.0
	if len(args) > 1 {
		places, _ = value.Number(args[1])
	}
	if places < 1 {
		return finite(math.Round(x))
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', -1, 64), ".")
	if places >= float64(len(fraction)) {
		return x, nil
	}
	kept := int(places)
	digits := []byte("0" + whole + fraction[:kept])
	for i, carry := len(digits)-1, fraction[kept] >= '5'; carry; i-- {
		if carry = digits[i] == '9'; carry {
			digits[i] = '0'
		} else {
			digits[i]++
		}
	}
	rounded, _ := strconv.ParseFloat(string(digits)+"e-"+strconv.Itoa(kept), 64)
	return finite(math.Copysign(rounded, x))
}

func power(args []any) (any, error) {
	x, _ := value.Number(args[0])
	y, _ := value.Number(args[1])
	if x == 0 && y < 0 {
		return nil, nil // a division by zero
	}
	return finite(math.Pow(x, y))
}

func ofFloat(apply func(float64) float64) scalar {
	return func(args []any) (any, error) {
		x, _ := value.Number(args[0])
		return finite(apply(x))
	}
}

// toWhole leaves an integer as it is.
func toWhole(apply func(float64) float64) scalar {
	return func(args []any) (any, error) {
		if x, ok := args[0].(float64); ok {
			return finite(apply(x))
		}
		return args[0], nil
	}
}

// logarithm is NULL unless its argument is positive, and is exact at the powers of its base.
func logarithm(base float64, apply func(float64) float64) scalar {
	return ofFloat(func(x float64) float64 {
		if x <= 0 {
			return math.NaN()
		}
		if whole := math.Round(apply(x)); math.Pow(base, whole) == x {
			return whole
		}
		return apply(x)
	})
}
