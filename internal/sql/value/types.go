package value

import (
	"math"
	"strconv"
	"time"
)

// Field is text of no declared type: a field of a text file, or a parameter that came as text.
// It keeps its spelling, and acts as a number, a boolean or a time where it meets one.
// It lives only inside a query: in a result it is a string.
type Field string

// ParseNumber reads a decimal number as an int64 if it is one, and else as a finite float64.
func ParseNumber(text string) (whole int64, x float64, isWhole, ok bool) {
	isWhole = true
	for i := range len(text) {
		switch c := text[i]; {
		case c-'0' <= 9, c == '-', c == '+':
		case c == '.', c|0x20 == 'e':
			isWhole = false
		default:
			return 0, 0, false, false
		}
	}
	if isWhole {
		if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
			return whole, float64(whole), true, true
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	return 0, x, false, err == nil && !math.IsInf(x, 0)
}

// Number returns the int64 or the float64 that the field spells, or nil.
func (f Field) Number() any {
	switch whole, x, isWhole, ok := ParseNumber(string(f)); {
	case !ok:
		return nil
	case isWhole:
		return whole
	default:
		return x
	}
}

// Type is what a column holds besides NULL, as far as that is known before a query runs.
type Type uint8

const (
	AnyType Type = iota // not known, or mixed
	NullType
	BoolType
	IntType
	FloatType // it may also hold integers
	TextType
	FieldType
	VertexType
	PathType
	TimeType
)

// TypeOf returns the type of a cell.
func TypeOf(cell any) Type {
	switch cell.(type) {
	case nil:
		return NullType
	case bool:
		return BoolType
	case int64:
		return IntType
	case float64:
		return FloatType
	case string:
		return TextType
	case Field:
		return FieldType
	case Vertex:
		return VertexType
	case Path:
		return PathType
	case time.Time:
		return TimeType
	}
	return AnyType
}

// Or returns the type of a column that holds cells of both types.
func (t Type) Or(other Type) Type {
	low, high := min(t, other), max(t, other)
	switch {
	case low == high || low == NullType || low == IntType && high == FloatType:
		return high
	case low >= TextType && high <= VertexType:
		return TextType
	}
	return AnyType
}
