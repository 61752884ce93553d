package expr

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Compare orders two cells, neither of which is NULL.
func Compare(a, b any) (int, error) {
	switch x := a.(type) {
	case int64:
		switch y := b.(type) {
		case int64:
			return cmp.Compare(x, y), nil
		case float64:
			return compareMixed(x, y), nil
		}
	case float64:
		switch y := b.(type) {
		case int64:
			return -compareMixed(y, x), nil
		case float64:
			return cmp.Compare(x, y), nil
		}
	case value.Vertex:
		if name, ok := asName(b); ok {
			return value.CompareNames(string(x), name), nil
		}
	case string, value.Path:
		switch b.(type) {
		case string, value.Path:
			return strings.Compare(value.Text(a), value.Text(b)), nil
		}
	case value.Field:
		if y, ok := b.(value.Field); ok {
			return CompareFields(x, y), nil
		}
		return Compare(meeting(x, b), b)
	case bool:
		if y, ok := b.(bool); ok {
			return cmp.Compare(truthOf(x), truthOf(y)), nil
		}
	case time.Time:
		if y, ok := AsTime(b); ok {
			return x.Compare(y), nil
		}
	}
	switch y := b.(type) {
	case value.Vertex:
		if name, ok := asName(a); ok {
			return value.CompareNames(name, string(y)), nil
		}
	case value.Field:
		return Compare(a, meeting(y, a))
	case time.Time:
		if x, ok := AsTime(a); ok {
			return x.Compare(y), nil
		}
	}
	return 0, problem.Try(problem.New("cannot compare %s with %s", Describe(a), Describe(b)), "%s", hintFor("write both as one type, or CAST one of them", a, b))
}

// Equal tests two cells, neither of which is NULL. Two fields are equal only in one spelling,
// since they may be names, and a field that is no number differs from every number.
func Equal(a, b any) (bool, error) {
	x, fieldA := a.(value.Field)
	y, fieldB := b.(value.Field)
	if fieldA && fieldB {
		return x == y, nil
	}
	order, err := Compare(a, b)
	if err != nil && (fieldA || fieldB) {
		return false, nil
	}
	return order == 0 && err == nil, err
}

// compareMixed is exact, also for integers that a float64 would round.
func compareMixed(n int64, x float64) int {
	whole, fits := truncate(x)
	if !fits {
		return cmp.Compare(0, x)
	}
	return cmp.Or(cmp.Compare(n, whole), cmp.Compare(float64(whole), x))
}

// truncate drops the fraction of x, and reports whether the rest fits an int64.
func truncate(x float64) (int64, bool) { return int64(x), -(1<<63) <= x && x < 1<<63 }

// normalized turns a whole float64 into the int64 that equals it.
func normalized(cell any) any {
	if x, ok := cell.(float64); ok {
		if n, fits := truncate(x); fits && float64(n) == x {
			return n
		}
	}
	return cell
}

// asName returns the name of the vertex that a cell stands for beside a vertex.
func asName(cell any) (string, bool) {
	switch x := cell.(type) {
	case value.Vertex:
		return string(x), true
	case value.Field:
		return string(x), true
	case string:
		return x, true
	case int64, float64:
		return value.Text(normalized(cell)), true
	}
	return "", false
}

// Describe names a cell and its type for a message.
func Describe(cell any) string {
	const most = 40
	text := value.Text(cell)
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "..."
	}
	quoted := strconv.Quote(text)
	quoted = "'" + quoted[1:len(quoted)-1] + "'"
	switch cell.(type) {
	case bool:
		return "the boolean " + text
	case int64, float64:
		return "the number " + text
	case value.Vertex:
		return "the vertex " + quoted
	case value.Path:
		return "the path " + quoted
	case time.Time:
		return "the time " + quoted
	}
	return "the text " + quoted
}
