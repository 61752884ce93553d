// Package batch is the form in which rows travel from tables, through operators, to writers:
// a column at a time, with vertices as ids until they are printed.
package batch

import "github.com/edgewise/edgewise/internal/sql/value"

// Size is the usual number of rows in a batch. Any other number works too.
const Size = 4096

// Batch is some rows. Its reader changes nothing in it, and may use it only until the call
// that passed it returns. The strings in it are never overwritten, and may be kept.
type Batch struct {
	Len     int
	Columns []Column
}

// Slice returns a view of the rows from index from up to index to.
func (b *Batch) Slice(from, to int) *Batch {
	part := &Batch{Len: to - from, Columns: make([]Column, len(b.Columns))}
	for i := range b.Columns {
		part.Columns[i] = b.Columns[i].Slice(from, to)
	}
	return part
}

// Append copies the rows of other to the end of b.
func (b *Batch) Append(other *Batch) { b.extend(other, (*Column).Append) }

// Keep is Append for rows that are held for long: see [Column.Keep].
func (b *Batch) Keep(other *Batch) { b.extend(other, (*Column).Keep) }

func (b *Batch) extend(other *Batch, add func(to, from *Column)) {
	if b.Columns == nil {
		b.Columns = make([]Column, len(other.Columns))
	}
	for i := range b.Columns {
		add(&b.Columns[i], &other.Columns[i])
	}
	b.Len += other.Len
}

// Gather makes b the given rows of from, in the memory that b already has.
func (b *Batch) Gather(from *Batch, rows []int32) {
	if b.Len = len(rows); len(b.Columns) != len(from.Columns) {
		b.Columns = make([]Column, len(from.Columns))
	}
	for i := range b.Columns {
		b.Columns[i].Gather(&from.Columns[i], rows)
	}
}

// Row appends the cells of a row as a result holds them, where a field is a string.
func (b *Batch) Row(cells []any, row int) []any {
	for i := range b.Columns {
		cell := b.Columns[i].Cell(row)
		if field, ok := cell.(value.Field); ok {
			cell = string(field)
		}
		cells = append(cells, cell)
	}
	return cells
}

// Bytes is about the memory that the rows take.
func (b *Batch) Bytes() (total int64) {
	for i := range b.Columns {
		total += b.Columns[i].Bytes()
	}
	return total
}

// Of returns rows of cells as a batch.
func Of(rows [][]any, columns int) *Batch {
	b := &Batch{Len: len(rows), Columns: make([]Column, columns)}
	for i := range b.Columns {
		cells := make([]any, len(rows))
		for r, row := range rows {
			cells[r] = row[i]
		}
		b.Columns[i].Cells = cells
	}
	return b
}
