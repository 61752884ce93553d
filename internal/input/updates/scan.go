package updates

import (
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/batch"
)

// scan keeps the fields of rows for a query.
type scan struct {
	from   []int // for each of the query's columns, where it is in this file; -1 if it is missing or not wanted
	wanted []bool
}

// newScan matches a later file's columns to the first file's by name.
func newScan(l *Layout, want *options.Scan) *scan {
	s := &scan{wanted: want.Wanted}
	names := columns.Distinct(l.Headings)
	for i, name := range want.Columns {
		at := columns.IndexFold(names, name)
		if !want.Wanted[i] {
			at = -1
		} else if at < 0 {
			l.Warnings = append(l.Warnings, "there is no column "+text.Shown(name)+", so it was read as NULL")
		}
		s.from = append(s.from, at)
	}
	return s
}

// Scanned returns where each column of a query is, as scan.from does, and nil in a LOAD.
func (r *Rules) Scanned() []int {
	if r.scan == nil {
		return nil
	}
	return r.scan.from
}

// Wants reports whether a query wants one of its columns.
func (r *Rules) Wants(column int) bool { return r.scan.wanted[column] }

// HasNulls reports whether some spellings mean an empty field.
func (r *Rules) HasNulls() bool { return r.nulls != nil }

func (s *scan) add(c *Chunk, r *Rules, fields [][]byte) (err error) {
	const arenaSize = 64 << 10
	if c.Table.Columns == nil {
		c.Table.Columns = make([]batch.Column, len(s.from))
		for i, wanted := range s.wanted {
			if wanted {
				c.Table.Columns[i] = batch.Column{Kind: batch.Fields, Texts: make([]string, 0, c.Lines+1)}
			}
		}
	}
	for i, at := range s.from {
		if !s.wanted[i] {
			continue
		}
		cell, err := r.field(c, fieldAt(fields, at))
		if err != nil {
			return err
		}
		if len(c.arena)+len(cell) > cap(c.arena) {
			c.arena = make([]byte, 0, max(arenaSize, len(cell)))
		}
		c.arena = append(c.arena, cell...)
		column := &c.Table.Columns[i] // a bad row may have left a cell behind
		column.Texts = append(column.Texts[:c.Table.Len], text.View(c.arena[len(c.arena)-len(cell):]))
	}
	c.Table.Len++
	return nil
}
