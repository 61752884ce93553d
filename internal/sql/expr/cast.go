package expr

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

type cast struct {
	convert func(any) (any, error)
	to      value.Type
}

var casts = func() map[string]cast {
	byName := map[string]cast{}
	for spellings, c := range map[string]cast{
		"integer int bigint smallint int2 int4 int8": {toInteger, value.IntType},
		"real float double numeric float4 float8":    {toReal, value.FloatType},
		"text varchar":          {toText, value.TextType},
		"boolean bool":          {toBoolean, value.BoolType},
		"timestamp timestamptz": {toTime, value.TimeType},
	} {
		for name := range strings.FieldsSeq(spellings) {
			byName[name] = c
		}
	}
	return byName
}()

func (c *compiler) cast(e *ast.Expr) evaluator {
	target := e.Args[1]
	name := value.Text(target.Value)
	if known, ok := casts[name]; ok {
		return c.unary(e, known.convert)
	}
	return c.fail(problem.Suggest(problem.At(target.Pos, "there is no type %s", name), name, []string{"boolean", "integer", "real", "text", "timestamp"}))
}

func toTime(cell any) (any, error) {
	if at, ok := AsTime(cell); ok {
		return at, nil
	}
	return nil, cannotCast(cell, "TIMESTAMP")
}

func cannotCast(cell any, target string) error {
	return problem.Try(problem.New("cannot CAST %s AS %s", Describe(cell), target), "leave out such values with WHERE or CASE")
}

// toNumber returns an int64 or a float64.
func toNumber(cell any, target string) (any, error) {
	switch x := cell.(type) {
	case int64, float64:
		return cell, nil
	case time.Time:
		return float64(x.UnixMicro()) / 1e6, nil
	case bool:
		return int64(max(truthOf(x), 0)), nil
	}
	text := strings.TrimSpace(value.Text(cell))
	n, err := strconv.ParseInt(text, 10, 64)
	if err == nil {
		return n, nil
	}
	// An integer that is just out of range must not come back rounded.
	tooLarge := target == "INTEGER" && errors.Is(err, strconv.ErrRange)
	decimal := strings.Trim(text, "0123456789+-.eE") == ""
	if x, err := strconv.ParseFloat(text, 64); err == nil && decimal && !tooLarge {
		return finite(x)
	}
	return nil, cannotCast(cell, target)
}

func toInteger(cell any) (any, error) {
	number, err := toNumber(cell, "INTEGER")
	if x, ok := number.(float64); ok {
		if n, fits := truncate(x); fits {
			return n, nil
		}
		return nil, cannotCast(cell, "INTEGER")
	}
	return number, err
}

func toReal(cell any) (any, error) {
	number, err := toNumber(cell, "REAL")
	x, _ := value.Number(number)
	return x, err
}

func toText(cell any) (any, error) { return value.Text(cell), nil }

func toBoolean(cell any) (any, error) {
	if text := strings.ToLower(value.Text(cell)); text == "true" || text == "false" {
		return text == "true", nil
	}
	number, err := toNumber(cell, "BOOLEAN")
	x, _ := value.Number(number)
	return x != 0, err
}
