package columnar

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// decoder turns the block of a chunk into updates, or into the columns of a query.
type decoder struct{ updates.Rules }

func (*decoder) Cut(data []byte) int { return len(data) }
func (*decoder) Count([]byte) int64  { return 0 }

func (d *decoder) Decode(c *updates.Chunk) {
	b := c.Block.(*block)
	if from := d.Scanned(); from != nil && !d.HasNulls() {
		c.Table = batch.Batch{Len: b.rows, Columns: make([]batch.Column, len(from))}
		for i, at := range from {
			if at >= 0 {
				c.Table.Columns[i] = b.columns[at].forQuery()
			} else if d.Wants(i) {
				c.Table.Columns[i].Cells = make([]any, b.rows)
			}
		}
		return
	}
	c.Src, c.Dst = slices.Grow(c.Src, b.rows), slices.Grow(c.Dst, b.rows)
	direct := d.direct(b)
	for c.At = 0; c.At < b.rows; c.At++ {
		if direct != nil && direct(c, c.At) {
			continue
		}
		var cells updates.Cells
		c.Scratch, c.Fields = c.Scratch[:0], c.Fields[:0]
		for i := range b.columns {
			c.Fields = append(c.Fields, b.columns[i].spell(&c.Scratch, c.At))
		}
		for r, at := range d.Column {
			if at >= 0 {
				cells[r] = c.Fields[at]
			}
		}
		if err := d.AddRow(c, &cells, c.Fields); err != nil && !c.Reject(err) {
			return
		}
	}
}

// direct returns the way to add a plain edge without spelling its numbers. That reports false for any other row.
func (d *decoder) direct(b *block) func(*updates.Chunk, int) bool {
	if !d.PlainInRange() || d.WholeIDs || d.Column[role.Op] >= 0 {
		return nil
	}
	var by [role.Op]*column
	for r, at := range d.Column[:role.Op] {
		if at >= 0 {
			by[r] = &b.columns[at]
		}
	}
	src, dst, weights, times := by[role.Src], by[role.Dst], by[role.Weight], by[role.Time]
	if weights != nil && weights.kind != value.FloatType && weights.kind != value.IntType || times != nil && times.kind != value.TimeType || weights == nil && !d.Plain() {
		return nil
	}
	isPlain := func(end *column, row int) bool {
		if end.isText() {
			return updates.IsPlainName(end.text(row))
		}
		return end.kind == value.IntType && !end.nulls[row] && uint64(end.ints[row]) <= names.MaxNumber
	}
	code := func(c *updates.Chunk, end *column, row int) uint32 {
		if end.kind == value.IntType {
			return names.Number(uint32(end.ints[row]))
		}
		return c.Finder.Code(end.text(row))
	}
	return func(c *updates.Chunk, row int) bool {
		weight, time, note := math.NaN(), int64(update.NoTime), updates.WithoutWeight
		if weights != nil {
			if note = updates.WithWeight; weights.kind == value.IntType {
				weight = float64(weights.ints[row])
			} else {
				weight = weights.floats[row]
			}
			if weights.nulls[row] || math.IsInf(weight, 0) {
				return false
			}
			if weight < d.Lightest || weight > d.Heaviest {
				c.Filtered++
				return true
			}
		}
		if times != nil {
			if time = times.ints[row]; times.nulls[row] || time < 0 || time > 1<<57 {
				return false
			}
		}
		if !isPlain(src, row) || !isPlain(dst, row) {
			return false
		}
		c.Note(note)
		c.Add(code(c, src, row), code(c, dst, row), update.Insert, weight, time)
		return true
	}
}

func (d *decoder) locate(c *updates.Chunk, at int, _ int64) (place, row string) {
	b := c.Block.(*block)
	var cells [][]byte
	for i := range b.columns {
		if len(b.columns[i].nulls) > 0 {
			cells = append(cells, b.columns[i].spell(new([]byte), at))
		}
	}
	return fmt.Sprintf(": row %d", b.first+int64(at)+1), string(bytes.Join(cells, []byte(",")))
}
