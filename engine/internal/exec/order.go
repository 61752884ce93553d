package exec

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
)

// fewRows is the number below which comparing rows is faster than ranking their keys.
const fewRows = 512

// sorted lists the rows of b in the order of the keys, with ties as they were.
func (p *Program) sorted(b *batch.Batch, keys []sortKey) (rows []int32, err error) {
	rows = firstRows(nil, b.Len)
	// The last keys are sorted by first, each by radix, for as long as they can be ranked.
	for len(keys) > 0 && b.Len >= fewRows && err == nil {
		last := len(keys) - 1
		if rank := p.ranking(&b.Columns[keys[last].position]); rank != nil {
			sortByRank(rows, &b.Columns[keys[last].position], rank, keys[last])
		} else if last == 0 {
			break
		} else {
			err = p.sortByComparing(rows, b, keys[last:])
		}
		keys, err = keys[:last], cmp.Or(err, p.ctx.Err())
	}
	if err == nil && len(keys) > 0 {
		err = p.sortByComparing(rows, b, keys)
	}
	return rows, err
}

func (p *Program) sortByComparing(rows []int32, b *batch.Batch, keys []sortKey) error {
	c, steps, before := comparer{keys: keys}, 0, slices.Clone(rows)
	slices.SortFunc(firstRows(rows, len(rows)), func(i, j int32) int {
		if steps++; steps%batch.Size == 0 && c.err == nil {
			c.err = p.ctx.Err()
		}
		if c.err != nil {
			return 0 // rows that are all equal are soon sorted
		}
		return cmp.Or(c.rows(b, int(before[i]), b, int(before[j])), cmp.Compare(i, j))
	})
	for i, place := range rows {
		rows[i] = before[place]
	}
	return c.err
}

// ranking returns a number for each row that is not NULL, which sorts as its value does, or nil if it cannot.
func (p *Program) ranking(column *batch.Column) func(row int32) uint64 {
	switch column.Kind {
	case batch.Ints:
		return func(row int32) uint64 { return radix.Int(column.Ints[row]) }
	case batch.Floats:
		return func(row int32) uint64 { return radix.Float(column.Floats[row]) }
	case batch.Vertices:
		return p.rankNames(column)
	}
	numbers := make([]float64, column.Len())
	for row := range numbers {
		if numbers[row] = expr.ExactNumber(column, row); math.IsNaN(numbers[row]) && !column.IsNull(row) {
			return nil
		}
	}
	return func(row int32) uint64 { return radix.Float(numbers[row]) }
}

func (p *Program) rankNames(column *batch.Column) func(row int32) uint64 {
	if len(column.IDs) < column.Names.Len()/256 {
		return nil // an array for all the stream's vertices would cost more than it saves
	}
	ranks, used := make([]uint32, column.Names.Len()), []uint32{}
	for _, id := range column.IDs {
		if id != batch.None && ranks[id] == 0 {
			ranks[id], used = 1, append(used, id)
		}
	}
	if len(used) == 0 {
		return nil
	}
	for rank, place := range column.Names.Sorted(used, max(p.limits.Threads, 1)) {
		ranks[used[place]] = uint32(rank)
	}
	return func(row int32) uint64 { return uint64(ranks[column.IDs[row]]) }
}

func sortByRank(rows []int32, column *batch.Column, rank func(int32) uint64, key sortKey) {
	type ranked struct {
		rank uint64
		row  int32
	}
	var flip uint64
	if key.Descending {
		flip = math.MaxUint64
	}
	values, nulls := make([]ranked, 0, len(rows)), rows[:0]
	for _, row := range rows {
		if column.IsNull(int(row)) {
			nulls = append(nulls, row)
		} else {
			values = append(values, ranked{rank(row) ^ flip, row})
		}
	}
	rest := rows[len(nulls):]
	if key.Descending != key.FlipNulls {
		copy(rows[len(values):], nulls)
		rest = rows
	}
	for i, r := range radix.Sort(values, func(r ranked) uint64 { return r.rank }) {
		rest[i] = r.row
	}
}
