// Package columnar reads Parquet and Arrow files, a column at a time.
package columnar

import (
	"bytes"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	blockRows = 8192
	// maxBytes bounds a page, a record batch's buffer, and a column of a block.
	maxBytes = 256 << 20
)

var errLarge = problem.New("a page of the file, or %s values of a column, are larger than the limit of %d MiB", value.Count(blockRows), maxBytes>>20)

// block is some rows. The columns that were not wanted are empty.
type block struct {
	first   int64 // the rows before it
	rows    int
	columns []column
}

// column holds numbers, booleans and times (in microseconds) as numbers, and all else as text.
type column struct {
	kind   value.Type
	nulls  []bool // one for each row
	ints   []int64
	floats []float64
	data   []byte
	ends   []uint32
}

func (c *column) reset(kind value.Type) {
	*c = column{kind, c.nulls[:0], c.ints[:0], c.floats[:0], c.data[:0], append(c.ends[:0], 0)}
}

func (c *column) isText() bool { return c.kind == value.TextType || c.kind == value.FieldType }

func (c *column) addNull() {
	switch c.nulls = append(c.nulls, true); {
	case c.isText():
		c.ends = append(c.ends, uint32(len(c.data)))
	case c.kind == value.FloatType:
		c.floats = append(c.floats, math.NaN())
	default:
		c.ints = append(c.ints, 0)
	}
}

func (c *column) addInt(n int64) { c.nulls, c.ints = append(c.nulls, false), append(c.ints, n) }

func (c *column) addBool(b bool) {
	if c.addInt(0); b {
		c.ints[len(c.ints)-1] = 1
	}
}

// addFloat takes NaN as NULL, which is how pandas writes that.
func (c *column) addFloat(x float64) {
	c.nulls, c.floats = append(c.nulls, math.IsNaN(x)), append(c.floats, x)
}

// addSingle keeps the digits that were meant, so that 0.9 is not just below 0.9.
func (c *column) addSingle(x float32) {
	var digits [32]byte
	meant, _ := strconv.ParseFloat(text.View(strconv.AppendFloat(digits[:0], float64(x), 'g', -1, 32)), 64)
	c.addFloat(meant)
}

// endText makes a value of what has been added to data.
func (c *column) endText(data []byte) {
	if len(data) > maxBytes {
		panic(errLarge)
	}
	c.data, c.nulls, c.ends = data, append(c.nulls, false), append(c.ends, uint32(len(data)))
}

func (c *column) addText(cell []byte) { c.endText(append(c.data, cell...)) }

// addBinary spells in hexadecimal, after \x, what is not text.
func (c *column) addBinary(cell []byte) {
	if utf8.Valid(cell) && bytes.IndexByte(cell, 0) < 0 {
		c.addText(cell)
	} else {
		c.endText(hex.AppendEncode(append(c.data, `\x`...), cell))
	}
}

func (c *column) addUUID(id []byte) {
	data := hex.AppendEncode(c.data, id[:4])
	for _, part := range [...][]byte{id[4:6], id[6:8], id[8:10], id[10:16]} {
		data = hex.AppendEncode(append(data, '-'), part)
	}
	c.endText(data)
}

// addDecimal takes the digits of an unscaled number, and leaves out the zeros that end its fraction.
func (c *column) addDecimal(digits []byte, scale int) {
	data := c.data
	if digits[0] == '-' {
		data, digits = append(data, '-'), digits[1:]
	}
	if missing := scale + 1 - len(digits); missing > 0 {
		digits = append(bytes.Repeat([]byte("0"), missing), digits...)
	}
	point := len(digits) - max(scale, 0)
	data = append(data, digits[:point]...)
	if fraction := bytes.TrimRight(digits[point:], "0"); len(fraction) > 0 {
		data = append(append(data, '.'), fraction...)
	}
	c.endText(data)
}

func (c *column) text(row int) []byte { return c.data[c.ends[row]:c.ends[row+1]] }

// spell returns a value as a text file would have it. It may add to scratch.
func (c *column) spell(scratch *[]byte, row int) []byte {
	from := len(*scratch)
	switch {
	case row >= len(c.nulls) || c.nulls[row]:
		return nil
	case c.isText():
		return c.text(row)
	case c.kind == value.IntType:
		*scratch = strconv.AppendInt(*scratch, c.ints[row], 10)
	default:
		*scratch = append(*scratch, value.Text(c.cell(row))...)
	}
	return (*scratch)[from:]
}

func (c *column) cell(row int) any {
	switch {
	case c.nulls[row]:
		return nil
	case c.kind == value.FloatType && math.IsInf(c.floats[row], 0): // which no number in a query is
		return value.Field(value.Text(c.floats[row]))
	case c.kind == value.FloatType:
		return c.floats[row]
	case c.kind == value.BoolType:
		return c.ints[row] != 0
	case c.kind == value.TimeType:
		return time.UnixMicro(c.ints[row]).UTC()
	}
	return value.Field(strings.ToValidUTF8(string(c.text(row)), "\ufffd"))
}

// forQuery returns the column in memory that is not used again, or only after the query has let go of it.
func (c *column) forQuery() batch.Column {
	switch {
	case c.kind == value.IntType:
		return batch.Column{Kind: batch.Ints, Ints: c.ints, Nulls: c.nulls}
	case c.kind == value.FloatType && !slices.ContainsFunc(c.floats, func(x float64) bool { return math.IsInf(x, 0) }):
		return batch.Column{Kind: batch.Floats, Floats: c.floats}
	case c.isText() && utf8.Valid(c.data):
		all, texts, plain := string(c.data), make([]string, len(c.nulls)), true
		for row := range texts {
			texts[row] = all[c.ends[row]:c.ends[row+1]]
			plain = plain && (texts[row] != "" || c.nulls[row])
		}
		if plain {
			return batch.Column{Kind: batch.Fields, Texts: texts}
		}
	}
	cells := make([]any, len(c.nulls))
	for row := range cells {
		cells[row] = c.cell(row)
	}
	return batch.Column{Cells: cells}
}
