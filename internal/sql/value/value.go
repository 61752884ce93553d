// Package value defines what a result cell can hold: nil, bool, int64, float64,
// string, time.Time, a [Vertex] or a [Path].
package value

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// Vertex is a vertex name. It is text even when it looks like a number.
type Vertex string

// Path is the names along a route, from its start to its end.
type Path []string

func (p Path) String() string { return strings.Join(p, " -> ") }

// CompareNames orders names: whole numbers by value, then all others by their bytes.
// "007" is not a number here, because it is not the vertex 7.
func CompareNames(a, b string) int {
	numberA, numberB := IsWholeNumber(a), IsWholeNumber(b)
	switch {
	case numberA && numberB:
		negativeA, negativeB := a[0] == '-', b[0] == '-'
		if negativeA && negativeB {
			a, b = b, a
		} else if negativeA || negativeB {
			return cmp.Compare(a[0], b[0]) // '-' sorts before every digit
		}
		return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
	case numberA:
		return -1
	case numberB:
		return 1
	}
	return strings.Compare(a, b)
}

// IsWholeNumber reports whether name is an integer of any size in its shortest spelling.
func IsWholeNumber(name string) bool {
	digits := strings.TrimPrefix(name, "-")
	if digits == "" || digits[0] == '0' {
		return name == "0"
	}
	for i := range len(digits) {
		if digits[i] < '0' || digits[i] > '9' {
			return false
		}
	}
	return true
}

// Text spells a cell without quoting or escaping. NULL is the empty string.
func Text(cell any) string {
	switch v := cell.(type) {
	case bool:
		return strconv.FormatBool(v)
	case int64:
		return strconv.FormatInt(v, 10)
	case float64:
		if size := max(v, -v); size != 0 && (size < 1e-6 || size >= 1e21) {
			return strconv.FormatFloat(v, 'g', -1, 64)
		}
		return strconv.FormatFloat(v, 'f', -1, 64)
	case string:
		return v
	case Vertex:
		return string(v)
	case Field:
		return string(v)
	case Path:
		return v.String()
	case time.Time:
		return v.UTC().Format(time.RFC3339Nano)
	}
	return ""
}

// Number returns a numeric cell as a float64.
func Number(cell any) (float64, bool) {
	switch v := cell.(type) {
	case int64:
		return float64(v), true
	case float64:
		return v, true
	}
	return 0, false
}

// Quote spells text as an SQL string.
func Quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
