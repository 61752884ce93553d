package exec

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestEveryOperationOnExtremeCellsGivesAFiniteValueOrAPlacedError(t *testing.T) {
	cells := []any{
		nil, true, int64(0), int64(-1), int64(math.MaxInt64), int64(math.MinInt64), -0.5, math.MaxFloat64, math.SmallestNonzeroFloat64,
		"", "%é", "1e999", value.Vertex("7"), value.Field("1e3"), value.Field("x"), time.Unix(1e9, 0), value.Path{"a", "b"},
	}
	expressions := []string{"-a", "a IN (b, 1)", "a BETWEEN b AND b", "a LIKE b ESCAPE b", "CASE a WHEN b THEN 1 END"}
	for operator := range strings.FieldsSeq("+ - * / % || = < AND LIKE") {
		expressions = append(expressions, "a "+operator+" b")
	}
	for name := range strings.FieldsSeq("integer real text boolean timestamp") {
		expressions = append(expressions, "CAST(a AS "+name+")")
	}
	for _, name := range expr.FunctionNames {
		expressions = append(expressions, name+"(a)", name+"(a, b)", name+"(a, b, b)")
	}
	for _, expression := range expressions {
		for _, a := range cells {
			for _, b := range cells {
				rows, err := table{columns: []string{"a", "b"}, rows: [][]any{{a, b}, {b, a}}}.query("SELECT " + expression)
				var placed *problem.Error
				if err != nil && (!errors.As(err, &placed) || placed.Offset < 0 || placed.Remedy == "") {
					t.Fatalf("%s of %v and %v: %#v", expression, a, b, err)
				}
				for _, row := range rows {
					if x, _ := row[0].(float64); math.IsNaN(x) || math.IsInf(x, 0) {
						t.Fatalf("%s of %v and %v is %v", expression, a, b, x)
					}
				}
			}
		}
	}
}
