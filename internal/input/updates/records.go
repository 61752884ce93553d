package updates

import (
	"bytes"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// maxCopies is the most copies that the rows of one chunk may count between them.
const maxCopies = 1 << 24

// recordState is what a chunk holds for rows that are more than one edge, or less.
type recordState struct {
	Lone     []int // the rows, each a loop, that only add a vertex
	Surplus  int64 // how many more updates there are than rows that were kept
	Filtered int64 // rows that WHERE left out

	Block any // the rows, where a format has them in columns and not in Data

	condition *expr.Condition
	compiled  *filter // of which condition is a copy
	cells     []any

	Table batch.Batch // the rows for a query
	arena []byte      // the text of Table, which is never written over
}

func (s *recordState) reset() {
	s.Lone, s.Surplus, s.Filtered, s.Table = s.Lone[:0], 0, 0, batch.Batch{}
}

type key struct {
	prefix string
	column int
}

func fieldAt(fields [][]byte, at int) []byte {
	if uint(at) < uint(len(fields)) {
		return fields[at]
	}
	return nil
}

// checkRecord is for a row that does not hold two ends.
func (r *Rules) checkRecord(c *Chunk, row *Row, cells *Cells, fields [][]byte) (err error) {
	side, other := role.Src, role.Dst
	if len(cells[role.Src]) == 0 {
		side, other = other, side
	}
	switch {
	case r.record && side != role.Src:
		return problem.New("the id is empty")
	case len(cells[side]) == 0:
		return problem.New("src is empty, and so is dst")
	case !r.record && !r.loneEnds:
		return problem.Try(problem.New("%s is empty", role.Names[other]),
			"give on_empty='vertex' to add the other end by itself, or on_error='skip' to pass over bad rows")
	}
	if row.src, err = r.vertex(c, cells[side], side); err != nil {
		return err
	}
	row.kind = loneVertex
	for _, k := range r.keys {
		cell := fieldAt(fields, k.column)
		if len(bytes.TrimSpace(cell)) == 0 {
			continue
		}
		name, err := r.name(c, cell, k.prefix)
		if err != nil {
			return err
		}
		if row.keys == nil {
			row.keys = make([][]byte, 0, len(r.keys))
		}
		if !slices.ContainsFunc(row.keys, func(earlier []byte) bool { return bytes.Equal(earlier, name) }) {
			row.keys, row.kind = append(row.keys, name), record
		}
	}
	return nil
}

func addRecord(c *Chunk, row *Row) {
	switch {
	case row.kind == record:
		for _, name := range row.keys {
			c.Add(row.src.code(c), c.Finder.Code(name), row.Op, row.weight, row.time)
		}
		c.Surplus += int64(len(row.keys) - 1)
	case row.kind == leftOut:
	case row.Op == update.Insert:
		c.Lone = append(c.Lone, len(c.Src))
		v := row.src.code(c)
		c.Add(v, v, update.Insert, math.NaN(), update.NoTime)
	default: // deleting an edge leaves its ends, so this has nothing to take away
		c.Surplus--
	}
}

func countCopies(c *Chunk, row *Row) error {
	const remedy = "give columns='src,dst,weight' to read the counts as weights"
	switch count := row.weight; {
	case math.IsNaN(count):
	case count < 1 || count != math.Trunc(count):
		return problem.Try(problem.New("%v is not a number of copies", count), remedy)
	case count+float64(c.Surplus) > maxCopies:
		return problem.Try(problem.New("the rows around this one count more than the limit of %s copies", value.Count(maxCopies)), remedy)
	default:
		row.copies, row.weight = int(count), math.NaN()
		c.Surplus, c.Extra = c.Surplus+int64(count)-1, c.Extra+int64(count)-1
	}
	return nil
}
