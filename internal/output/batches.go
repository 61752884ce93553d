package output

import (
	"slices"
	"strconv"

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

// A page has this many rows, unless they are long.
const pageLength, pageBytes = 4096, 1 << 20

// pages has other goroutines format a few pages ahead, while the caller writes them in order.
// Those goroutines only read, and only what cannot change, so nothing need wait for them after a failure.
type pages struct {
	waiting      batch.Batch
	waitingBytes int64
	ahead        []*page
	spare        page // the last that was written, for its memory
}

type page struct {
	rows     batch.Batch
	text     []byte
	finished chan any // what it panicked with, or nil
}

func (d *delimited) Batch(b *batch.Batch) error {
	if d.Live || d.Terminal {
		return writeRows(d, b)
	}
	for from := 0; from < b.Len; from += pageLength {
		part := b.Slice(from, min(from+pageLength, b.Len))
		d.waiting.Append(part)
		if d.waitingBytes += part.Bytes(); d.waiting.Len >= pageLength || d.waitingBytes >= pageBytes {
			d.startPage(d.Threads > 1)
			if err := d.writePages(d.Threads); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *delimited) startPage(aside bool) {
	p, next := &page{d.waiting, d.spare.text, make(chan any, 1)}, d.spare.rows.Columns
	for i := range next {
		next[i] = batch.Column{IDs: next[i].IDs[:0]}
	}
	d.pages = pages{waiting: batch.Batch{Columns: next}, ahead: append(d.ahead, p)}
	for i := range p.rows.Columns {
		if c := &p.rows.Columns[i]; c.Kind == batch.Vertices && aside {
			c.Names = c.Names.Snapshot()
		}
	}
	format := func() {
		defer func() { p.finished <- recover() }()
		p.text = d.format(p.text[:0], &p.rows)
	}
	if aside {
		go format()
	} else {
		format()
	}
}

// writePages writes all but the newest pages.
func (d *delimited) writePages(newest int) error {
	err := d.flush()
	for ; err == nil && len(d.ahead) > max(newest, 0); d.ahead = d.ahead[1:] {
		if cause := <-d.ahead[0].finished; cause != nil {
			panic(cause)
		}
		d.spare = *d.ahead[0]
		_, err = d.out.Write(d.spare.text)
	}
	return err
}

// drain writes all the rows of batches.
func (d *delimited) drain() error {
	if d.waiting.Len > 0 {
		d.startPage(false)
	}
	if len(d.ahead) == 0 {
		return nil
	}
	return d.writePages(0)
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
