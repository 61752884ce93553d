package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// jsonRows writes one object to a line, on its own or as an element of an array.
type jsonRows struct {
	sink
	keys    []string
	array   bool
	started bool
}

func newJSON(s sink, columns []string, array bool) *jsonRows {
	return &jsonRows{sink: s, keys: distinctKeys(columns), array: array}
}

// distinctKeys renames a repeated column to name_2, name_3 and so on, because a reader of
// JSON keeps one value for each key.
func distinctKeys(columns []string) []string {
	if len(columns) < 2 {
		return columns
	}
	keys := slices.Clone(columns)
	uses := make(map[string]int, len(columns))
	for _, column := range columns {
		uses[column] = 0
	}
	for i, column := range columns {
		for uses[column]++; uses[column] > 1; uses[column]++ {
			keys[i] = column + "_" + strconv.Itoa(uses[column])
			if _, taken := uses[keys[i]]; !taken {
				break
			}
		}
	}
	return keys
}

func (j *jsonRows) Row(cells []any) error {
	switch {
	case !j.array:
	case !j.started:
		j.add("[\n")
	case j.Live: // the row before could not wait for its comma to end its line
		j.add(",")
	default:
		j.add(",\n")
	}
	j.started = true
	j.add("{")
	for i, cell := range cells {
		if i > 0 {
			j.add(",")
		}
		j.text(j.keys[i])
		j.add(":")
		j.cell(cell)
	}
	j.add("}")
	if !j.array || j.Live {
		j.add("\n")
	}
	return j.endRow()
}

func (j *jsonRows) Close() error {
	switch {
	case !j.array:
	case !j.started:
		j.add("[]\n")
	case j.Live:
		j.add("]\n")
	default:
		j.add("\n]\n")
	}
	return j.flush()
}

func (j *jsonRows) cell(cell any) {
	switch v := cell.(type) {
	case nil:
		j.add("null")
	case bool, int64:
		j.add(value.Text(cell))
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			j.add("null")
		} else {
			j.add(value.Text(cell))
		}
	case value.Path:
		j.add("[")
		for i, name := range v {
			if i > 0 {
				j.add(",")
			}
			j.text(name)
		}
		j.add("]")
	default:
		j.text(value.Text(cell))
	}
}

// text writes a string. Package encoding/json would let C1 and bidi controls through.
func (j *jsonRows) text(s string) {
	buf := append(j.buf, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			buf = append(buf, '\\', byte(r))
		case r == '\n':
			buf = append(buf, `\n`...)
		case r == '\t':
			buf = append(buf, `\t`...)
		case isControl(r):
			buf = fmt.Appendf(buf, `\u%04x`, r)
		default:
			buf = utf8.AppendRune(buf, r)
		}
	}
	j.buf = append(buf, '"')
}
