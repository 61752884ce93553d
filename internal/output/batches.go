package output

import (
	"slices"
	"strconv"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// BatchWriter is a Writer with a faster way to take a batch than row by row.
type BatchWriter interface {
	Writer
	Batch(*batch.Batch) error
}

// WriteBatch gives w the rows of b. It may keep their vertices as ids until w is closed.
func WriteBatch(w Writer, b *batch.Batch) error {
	if faster, ok := w.(BatchWriter); ok {
		return faster.Batch(b)
	}
	return writeRows(w, b)
}

func writeRows(w Writer, b *batch.Batch) error {
	var cells []any
	for row := range b.Len {
		cells = b.Row(cells[:0], row)
		if err := w.Row(cells); err != nil {
			return err
		}
	}
	return nil
}

const (
	pageLength = 4096
	// A round is enough pages that the threads seldom wait for each other, unless the rows are long.
	roundPages, roundBytes = 16, 4 << 20
)

// pages formats rows in rounds. All threads format the pages of one round, but for one that first writes those of the last.
type pages struct {
	waiting      batch.Batch
	waitingBytes int64
	ready, spare [][]byte
}

func (d *delimited) Batch(b *batch.Batch) error {
	if d.Live || d.Terminal {
		return writeRows(d, b)
	}
	for from := 0; from < b.Len; from += pageLength {
		part := b.Slice(from, min(from+pageLength, b.Len))
		d.waiting.Append(part)
		if d.waitingBytes += part.Bytes(); d.waiting.Len >= roundPages*pageLength || d.waitingBytes >= roundBytes {
			if err := d.round(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *delimited) round() (err error) {
	rows, last, count := d.waiting, d.ready, (d.waiting.Len+pageLength-1)/pageLength
	d.waiting, d.waitingBytes = batch.Batch{}, 0
	d.ready, d.spare = slices.Grow(d.spare[:0], count)[:count], last
	parallel.For(d.Threads, 1+count, func(_, task int) {
		if page := task - 1; page >= 0 {
			d.ready[page] = d.format(d.ready[page][:0], rows.Slice(page*pageLength, min(task*pageLength, rows.Len)))
			return
		}
		err = d.flush()
		for i := 0; i < len(last) && err == nil; i++ {
			_, err = d.out.Write(last[i])
		}
	})
	return err
}

// drain writes all the rows of batches.
func (d *delimited) drain() (err error) {
	for err == nil && d.waiting.Len+len(d.ready) > 0 {
		err = d.round()
	}
	return err
}

// format appends rows. It fetches the names of a group of rows together, so that their cache misses overlap.
func (d *delimited) format(to []byte, b *batch.Batch) []byte {
	const group = 128
	held := make([][]names.Packed, len(b.Columns))
	for from := 0; from < b.Len; from += group {
		end := min(from+group, b.Len)
		for i := range b.Columns {
			if c := &b.Columns[i]; c.Kind == batch.Vertices && !slices.Contains(c.IDs[from:end], batch.None) {
				held[i] = c.Names.Gather(held[i][:0], c.IDs[from:end])
			} else {
				held[i] = held[i][:0]
			}
		}
		for row := from; row < end; row++ {
			for i, packed := range held {
				if i > 0 {
					to = append(to, d.delimiter)
				}
				if len(packed) == 0 {
					to = d.cell(to, &b.Columns[i], row)
				} else if text, ok := packed[row-from].Text(); ok {
					to = d.field(to, text)
				} else {
					to = packed[row-from].Append(to)
				}
			}
			to = append(to, '\n')
		}
	}
	return to
}

func (d *delimited) cell(to []byte, c *batch.Column, row int) []byte {
	switch {
	case c.IsNull(row):
		return to
	case c.Kind == batch.Ints:
		return strconv.AppendInt(to, c.Ints[row], 10)
	case c.Kind == batch.Fields:
		return d.field(to, c.Texts[row])
	case c.Kind == batch.Floats:
		if size := max(c.Floats[row], -c.Floats[row]); size >= 1e-6 && size < 1e21 {
			return strconv.AppendFloat(to, c.Floats[row], 'f', -1, 64)
		}
	}
	return d.field(to, value.Text(c.Cell(row)))
}
