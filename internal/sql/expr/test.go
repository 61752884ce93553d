package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Test is a compiled condition. It is not safe for concurrent use.
type Test struct {
	frame
	choose func(f *frame, rows []int32) []int32
	rows   []int32
}

// CompileTest prepares e, which it does not change.
func CompileTest(e *ast.Expr, scope Scope) (*Test, error) {
	c := compiler{scope: scope}
	if _, compares := outcomes[e.Name]; compares && e.Kind == ast.Operator {
		return &Test{choose: c.chooseByComparison(e)}, c.err
	}
	compute := c.vector(e)
	return &Test{choose: func(f *frame, rows []int32) []int32 {
		column := compute(f)
		for row := 0; row < f.batch.Len && f.err == nil; row++ {
			if f.truth(e.Pos, column.Cell(row)) == yes {
				rows = append(rows, int32(row))
			}
		}
		return rows
	}}, c.err
}

// Choose returns the rows of b in which the condition holds. They are valid until the next call.
func (t *Test) Choose(b *batch.Batch) ([]int32, error) {
	t.batch, t.err = b, nil
	t.rows = t.choose(&t.frame, t.rows[:0])
	return t.rows, t.err
}

// outcomes says whether a comparison holds when its left side is less, equal and greater.
var outcomes = map[string][3]bool{
	"=": {1: true}, "!=": {0: true, 2: true}, "<": {0: true}, "<=": {0: true, 1: true}, ">": {2: true}, ">=": {1: true, 2: true},
}

// chooseByComparison compares numbers and vertices in the form that their columns have.
func (c *compiler) chooseByComparison(e *ast.Expr) func(*frame, []int32) []int32 {
	holds, test, left, right := outcomes[e.Name], comparing(e.Name), e.Args[0], e.Args[1]
	computeLeft, computeRight := c.vector(left), c.vector(right)
	writtenLeft, writtenRight, equality := written(left), written(right), holds[0] == holds[2]
	return func(f *frame, rows []int32) []int32 {
		a, b := computeLeft(f), computeRight(f)
		if equality && f.err == nil {
			if idsA, idsB := idsBeside(&a, left, &b), idsBeside(&b, right, &a); idsA != nil && idsB != nil {
				for row := range f.batch.Len {
					u, v := idsA[min(row, len(idsA)-1)], idsB[min(row, len(idsB)-1)]
					if u != batch.None && v != batch.None && u == v == holds[1] {
						rows = append(rows, int32(row))
					}
				}
				return rows
			}
		}
		numbers := isNumeric(&a) || isNumeric(&b)
		for row := 0; row < f.batch.Len && f.err == nil; row++ {
			chosen, x, y := false, math.NaN(), 0.0
			if numbers {
				x, y = ExactNumber(&a, row), ExactNumber(&b, row)
			}
			if !math.IsNaN(x) && !math.IsNaN(y) {
				chosen = holds[1+cmp.Compare(x, y)]
			} else {
				chosen = test(f, e.Pos, side{a.Cell(row), writtenLeft}, side{b.Cell(row), writtenRight}) == yes
			}
			if chosen {
				rows = append(rows, int32(row))
			}
		}
		return rows
	}
}

// idsBeside returns the ids of one side of a comparison with vertices: one for a literal, and nil if there are none.
func idsBeside(column *batch.Column, e *ast.Expr, other *batch.Column) []uint32 {
	if column.Kind == batch.Vertices && (other.Kind != batch.Vertices || other.Names == column.Names) {
		return column.IDs
	}
	if name, ok := NameOf(e, e.Value); ok && e.Kind == ast.Literal && other.Kind == batch.Vertices {
		if id, known := other.Names.Lookup(name); known {
			return []uint32{id}
		}
		return []uint32{batch.None - 1}
	}
	return nil
}

// isNumeric reports whether a column holds nothing but numbers and NULL.
func isNumeric(column *batch.Column) bool {
	if column.Kind != batch.Cells {
		return column.Kind == batch.Ints || column.Kind == batch.Floats
	}
	return !slices.ContainsFunc(column.Cells, func(cell any) bool {
		_, ok := value.Number(cell)
		return !ok && cell != nil
	})
}

// ExactNumber returns NaN unless a row holds a number, and one that compares as its float64 does.
func ExactNumber(column *batch.Column, row int) float64 {
	x, ok := 0.0, false
	switch {
	case column.Kind == batch.Floats:
		return column.Floats[row]
	case column.Kind == batch.Ints:
		x, ok = float64(column.Ints[row]), !column.IsNull(row)
	case column.Kind == batch.Fields:
		_, x, _, ok = value.ParseNumber(column.Texts[row])
	case column.Kind == batch.Cells:
		if field, isField := column.Cells[row].(value.Field); isField {
			_, x, _, ok = value.ParseNumber(string(field))
		} else {
			x, ok = value.Number(column.Cells[row])
		}
	}
	if !ok || math.Abs(x) >= 1<<53 {
		return math.NaN()
	}
	return x
}
