package batch

import (
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Kind says which slice of a column holds its rows.
type Kind uint8

const (
	Cells    Kind = iota // any cells, and nil for NULL
	Ints                 // NULL where Nulls says so
	Floats               // NaN is NULL
	Vertices             // IDs in Names, and None for NULL
	Fields               // Texts, each a value.Field; the empty one is NULL
)

// None is the id of NULL.
const None = math.MaxUint32

// Column is the values of one column in some rows. Its kind may differ from batch to batch.
type Column struct {
	Kind   Kind
	Cells  []any
	Ints   []int64
	Nulls  []bool // beside Ints; empty if there is no NULL
	Floats []float64
	IDs    []uint32
	Names  *names.Dict
	Texts  []string
}

// Len is the number of rows.
func (c *Column) Len() int {
	switch c.Kind {
	case Ints:
		return len(c.Ints)
	case Floats:
		return len(c.Floats)
	case Vertices:
		return len(c.IDs)
	case Fields:
		return len(c.Texts)
	}
	return len(c.Cells)
}

// IsNull reports whether a row is NULL.
func (c *Column) IsNull(row int) bool {
	switch c.Kind {
	case Ints:
		return len(c.Nulls) > 0 && c.Nulls[row]
	case Floats:
		return math.IsNaN(c.Floats[row])
	case Vertices:
		return c.IDs[row] == None
	case Fields:
		return c.Texts[row] == ""
	}
	return c.Cells[row] == nil
}

// Cell returns the value in a row.
func (c *Column) Cell(row int) any {
	switch {
	case c.Kind == Cells:
		return c.Cells[row]
	case c.IsNull(row):
		return nil
	case c.Kind == Ints:
		return c.Ints[row]
	case c.Kind == Floats:
		return c.Floats[row]
	case c.Kind == Vertices:
		return value.Vertex(c.Names.Name(c.IDs[row]))
	}
	return value.Field(c.Texts[row])
}

// Slice returns a view of the rows from index from up to index to.
func (c *Column) Slice(from, to int) Column {
	part := Column{Kind: c.Kind, Names: c.Names}
	switch c.Kind {
	case Cells:
		part.Cells = c.Cells[from:to:to]
	case Ints:
		if part.Ints = c.Ints[from:to:to]; len(c.Nulls) > 0 {
			part.Nulls = c.Nulls[from:to:to]
		}
	case Floats:
		part.Floats = c.Floats[from:to:to]
	case Vertices:
		part.IDs = c.IDs[from:to:to]
	case Fields:
		part.Texts = c.Texts[from:to:to]
	}
	return part
}

// Gather makes c the given rows of from, in the memory that c already has. A negative row gives NULL.
func (c *Column) Gather(from *Column, rows []int32) {
	switch c.Kind, c.Names = from.Kind, from.Names; from.Kind {
	case Cells:
		c.Cells = gather(c.Cells, from.Cells, rows, nil)
	case Ints:
		c.Ints, c.Nulls = gather(c.Ints, from.Ints, rows, 0), c.Nulls[:0]
		if len(from.Nulls) > 0 || slices.Contains(rows, -1) {
			for _, row := range rows {
				c.Nulls = append(c.Nulls, row < 0 || from.IsNull(int(row)))
			}
		}
	case Floats:
		c.Floats = gather(c.Floats, from.Floats, rows, math.NaN())
	case Vertices:
		c.IDs = gather(c.IDs, from.IDs, rows, None)
	case Fields:
		c.Texts = gather(c.Texts, from.Texts, rows, "")
	}
}

func gather[T any](to, from []T, rows []int32, null T) []T {
	to = slices.Grow(to[:0], len(rows))[:len(rows)]
	for i, row := range rows {
		if row >= 0 {
			to[i] = from[row]
		} else {
			to[i] = null
		}
	}
	return to
}

// Append copies the rows of other to the end of c. Rows of different kinds become cells.
func (c *Column) Append(other *Column) {
	held := c.Len()
	if held == 0 {
		*c = Column{Kind: other.Kind, Names: other.Names, IDs: c.IDs[:0]}
	} else if c.Kind != Cells && (c.Kind != other.Kind || c.Names != other.Names) {
		*c = Column{Cells: c.appendCells(nil)}
	}
	switch c.Kind {
	case Cells:
		c.Cells = other.appendCells(c.Cells)
	case Ints:
		if c.Ints = appendDoubling(c.Ints, other.Ints); len(c.Nulls)+len(other.Nulls) > 0 {
			c.Nulls = append(c.Nulls, make([]bool, len(c.Ints)-len(c.Nulls))...)
			copy(c.Nulls[held:], other.Nulls)
		}
	case Floats:
		c.Floats = appendDoubling(c.Floats, other.Floats)
	case Vertices:
		c.IDs = appendDoubling(c.IDs, other.IDs)
	case Fields:
		c.Texts = appendDoubling(c.Texts, other.Texts)
	}
}

// Keep is Append for rows that are held for long. It copies fields into a block
// of their own, so that they do not keep the rest of their file in memory.
func (c *Column) Keep(other *Column) {
	if c.Append(other); c.Kind != Fields {
		return
	}
	texts := c.Texts[len(c.Texts)-other.Len():]
	block := strings.Join(texts, "")
	if len(texts) == 1 {
		block = strings.Clone(block)
	}
	for i, text := range texts {
		texts[i], block = block[:len(text)], block[len(text):]
	}
}

// appendDoubling is append for lists of up to millions, which append would copy many more times.
func appendDoubling[T any](list, more []T) []T {
	if len(list)+len(more) > cap(list) {
		list = slices.Grow(list, max(len(list), len(more)))
	}
	return append(list, more...)
}

func (c *Column) appendCells(cells []any) []any {
	if c.Kind == Cells {
		return appendDoubling(cells, c.Cells)
	}
	for row := range c.Len() {
		cells = append(cells, c.Cell(row))
	}
	return cells
}

// Bytes is about the memory that the rows take.
func (c *Column) Bytes() int64 {
	total := 0
	switch c.Kind {
	case Cells:
		for _, cell := range c.Cells {
			total += CellBytes(cell)
		}
	case Vertices:
		total = 4 * len(c.IDs)
	case Fields:
		for _, text := range c.Texts {
			total += 16 + len(text)
		}
	default:
		total = 8 * c.Len()
	}
	return int64(total)
}

// CellBytes is about the memory that a cell takes.
func CellBytes(cell any) int {
	switch x := cell.(type) {
	case nil, bool:
		return 16
	case string, value.Field, value.Vertex:
		return 32 + len(value.Text(cell))
	case value.Path:
		return 40 + 32*len(x)
	}
	return 24
}
