package parser

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"

	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// parameter returns the value of t, which is $1 or one of its kin.
func (p *parser) parameter(t lexer.Token) any {
	number, err := strconv.Atoi(p.spelling(t)[1:])
	switch {
	case p.stored != "":
		refuse(t.Start, p.stored+" is kept as text, so it takes no parameters", "write the value itself")
	case err == nil && number == 0:
		refuse(t.Start, "parameters count from $1", "write $1 for the first")
	case err != nil || number > len(p.params):
		refuse(t.Start, "the parameter "+excerpt(p.spelling(t))+" has no value", "give it one, from Go or a database client, or write the value itself")
	}
	given, known := cellOf(p.params[number-1])
	if !known {
		refuse(t.Start, fmt.Sprintf("the parameter %s cannot be a %T", p.spelling(t), given), "give nil, a bool, a number, a string or a time.Time")
	}
	if x, ok := given.(float64); ok && (math.IsNaN(x) || math.IsInf(x, 0)) {
		refuse(t.Start, "the parameter "+p.spelling(t)+" is not a finite number", "give NULL for a number that is missing")
	}
	return given
}

// cellOf converts a Go value to one that a query can hold.
func cellOf(given any) (cell any, known bool) {
	switch x := given.(type) {
	case nil, bool, int64, float64, string, time.Time, value.Vertex:
		return given, true
	case value.Field:
		if x == "" {
			return "", true
		}
		return x, true
	case []byte:
		return string(x), true
	}
	switch v := reflect.ValueOf(given); {
	case v.CanInt():
		return v.Int(), true
	case v.CanUint() && v.Uint() > math.MaxInt64:
		return value.Field(strconv.FormatUint(v.Uint(), 10)), true // as a vertex it must not be rounded
	case v.CanUint():
		return int64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	case v.Kind() == reflect.String:
		return v.String(), true
	}
	return given, false
}

// isUntyped reports whether t is a string that may stand for a number or a boolean. In a stored
// statement none does, as that is parsed again by whoever opens the database.
func (p *parser) isUntyped(t lexer.Token) bool {
	if !p.untyped || p.stored != "" || t.Kind != lexer.String {
		return false
	}
	text := value.Field(p.unquoted(t))
	return text == "t" || text == "f" || text.Number() != nil
}

// atNull reports whether NULL is next, written out or as a parameter.
func (p *parser) atNull() bool {
	return p.at("NULL") || p.token.Kind == lexer.Parameter && p.parameter(p.token) == nil
}

// atText reports whether a string is next, or a parameter that can be spelled as one.
func (p *parser) atText() bool {
	return p.token.Kind == lexer.String || p.token.Kind == lexer.Parameter && !p.atNull()
}

// optionParameter returns a parameter as the value of an option.
func (p *parser) optionParameter(t lexer.Token) any {
	switch given := p.parameter(t).(type) {
	case bool, int64, float64:
		return given
	case value.Field:
		if given == "true" || given == "false" {
			return given == "true"
		} else if number := given.Number(); number != nil {
			return number
		}
	}
	return p.utf8Text(t)
}
