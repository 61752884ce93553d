package sketch

import (
	"github.com/edgewise/edgewise/internal/summary"
)

// foretell returns a [summary.Kind.Bytes] for a sketch with so many sides to a table.
// Each level that a vertex folds halves its list.
func foretell(sides int) func(summary.Spec, []uint32) int64 {
	const perVertex, perEntry = 21 + 8, 5 // with the name's key, and a list's spare room
	return func(spec summary.Spec, degrees []uint32) (total int64) {
		width, keep := shapeOf(spec)
		for _, degree := range degrees {
			listed := int(degree)
			for ; listed > keep; listed /= 2 {
				total += int64(sides * width * tableBytes)
			}
			total += int64(perVertex + perEntry*listed)
		}
		return total
	}
}
