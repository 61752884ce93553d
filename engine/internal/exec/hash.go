package exec

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// hashColumn mixes the value in each row into its hash. Values that are equal hash alike,
// whatever their types: text that spells a number hashes as that number.
func hashColumn(hashes []uint32, column *batch.Column, byID bool) {
	const stir = 0x9e3779b1
	if byID {
		// Ids are dense, so the table of all a stream's vertices has no collisions.
		for row, id := range column.IDs {
			hashes[row] = hashes[row]*stir + id
		}
		return
	}
	for row := range hashes {
		var hash uint64
		switch {
		case column.IsNull(row):
		case column.Kind == batch.Ints:
			hash = uint64(column.Ints[row])
		case column.Kind == batch.Floats:
			hash = hashFloat(column.Floats[row])
		case column.Kind == batch.Fields:
			hash = hashText(column.Texts[row])
		default:
			hash = hashCell(column.Cell(row))
		}
		high, low := bits.Mul64(hash^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
		mixed := high ^ low
		hashes[row] = hashes[row]*stir + uint32(mixed^mixed>>32)
	}
}

func hashCell(cell any) uint64 {
	switch x := cell.(type) {
	case int64:
		return uint64(x)
	case float64:
		return hashFloat(x)
	case time.Time:
		return uint64(x.UnixMicro())
	}
	return hashText(value.Text(cell))
}

func hashFloat(x float64) uint64 {
	if x == math.Trunc(x) && -(1<<63) <= x && x < 1<<63 {
		return uint64(int64(x))
	}
	return math.Float64bits(x)
}

func hashText(text string) uint64 {
	switch whole, x, isWhole, ok := value.ParseNumber(text); {
	case !ok:
		return xxhash.Sum64String(text)
	case isWhole:
		return uint64(whole)
	default:
		return hashFloat(x)
	}
}

// alike reports whether two values are equal, or both NULL. Values of types that do not go together differ.
func alike(a *batch.Column, i int, b *batch.Column, j int) bool {
	if a.Kind == b.Kind && a.Names == b.Names {
		switch a.Kind {
		case batch.Vertices:
			return a.IDs[i] == b.IDs[j]
		case batch.Fields:
			return a.Texts[i] == b.Texts[j]
		case batch.Ints:
			return a.IsNull(i) == b.IsNull(j) && (a.IsNull(i) || a.Ints[i] == b.Ints[j])
		case batch.Floats:
			return cmp.Compare(a.Floats[i], b.Floats[j]) == 0
		}
	}
	x, y := a.Cell(i), b.Cell(j)
	if x == nil || y == nil {
		return x == nil && y == nil
	}
	equal, _ := expr.Equal(x, y)
	return equal
}

// absent is the id of a name that a stream does not have.
const absent = batch.None - 1

// IDs appends the id that each value of a column has in a dictionary: batch.None for NULL, and
// something else that is no id for a name that it lacks. It fails on a value that is no name.
func IDs(ids []uint32, column *batch.Column, dict *names.Dict) (_ []uint32, err error) {
	if column.Kind == batch.Vertices && column.Names == dict {
		return append(ids, column.IDs...), nil
	}
	texts := column.Texts
	if column.Kind != batch.Fields {
		texts = make([]string, column.Len())
		for row := range texts {
			cell := column.Cell(row)
			name, ok := expr.NameOf(nil, cell)
			if texts[row] = name; !ok && cell != nil && err == nil {
				err = problem.Try(problem.New("%s is not the name of a vertex", expr.Describe(cell)), "convert it with CAST(x AS TEXT)")
			}
		}
	}
	ids = slices.Grow(ids, len(texts))[:len(ids)+len(texts)]
	added := ids[len(ids)-len(texts):]
	dict.LookupAll(texts, added)
	for row, id := range added {
		if id == names.Dropped && !column.IsNull(row) {
			added[row] = absent
		}
	}
	return ids, err
}
