package expr

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// meeting returns what a field acts as beside another cell. If it cannot, it stays text.
func meeting(field value.Field, other any) any {
	switch other.(type) {
	case int64, float64:
		if number := field.Number(); number != nil {
			return number
		}
	case bool:
		if holds, ok := fieldTruth(field); ok {
			return holds
		}
	}
	return string(field)
}

func fieldTruth(field value.Field) (holds, ok bool) {
	holds, err := strconv.ParseBool(string(field))
	return holds, err == nil
}

// CompareFields puts numbers first, by value, and then all else by its bytes.
func CompareFields(a, b value.Field) int {
	m, x, wholeA, numberA := value.ParseNumber(string(a))
	n, y, wholeB, numberB := value.ParseNumber(string(b))
	switch {
	case numberA != numberB:
		return cmp.Compare(truthOf(numberB), truthOf(numberA))
	case !numberA:
		return cmp.Compare(a, b)
	case wholeA && wholeB:
		return cmp.Compare(m, n)
	case x == y && value.IsWholeNumber(string(a)) && value.IsWholeNumber(string(b)):
		return value.CompareNames(string(a), string(b)) // too long for a float64 to tell apart
	}
	return cmp.Compare(x, y)
}

// AsTime returns the time that a cell stands for beside a time: a date, or Unix seconds.
func AsTime(cell any) (time.Time, bool) {
	switch x := cell.(type) {
	case time.Time:
		return x, true
	case string, value.Field, int64, float64:
		micros, err := instant.Parse(value.Text(cell))
		return time.UnixMicro(micros).UTC(), err == nil
	}
	return time.Time{}, false
}

// calculateTime moves a time by seconds, or gives the seconds between two times.
func calculateTime(operator string, a, b any) (result any, known bool) {
	if _, ok := b.(time.Time); ok && operator == "+" {
		a, b = b, a
	}
	at, ok := a.(time.Time)
	if seconds, err := AsNumber(operator, b); ok && err == nil && (operator == "+" || operator == "-") {
		x, _ := value.Number(seconds)
		if operator == "-" {
			x = -x
		}
		const longest = 4e11 // more seconds than 10,000 years have
		moved := time.UnixMicro(at.UnixMicro() + int64(math.Round(min(max(x, -longest), longest)*1e6))).UTC()
		return moved, 1 <= moved.Year() && moved.Year() <= 9999
	}
	at, okA := AsTime(a)
	since, okB := AsTime(b)
	return float64(at.UnixMicro()-since.UnixMicro()) / 1e6, okA && okB && operator == "-"
}
