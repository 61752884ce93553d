// Package updates turns the cells of rows into batches.
package updates

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const ShownRows = 5

// Chunk is a run of whole rows on its way from bytes to a batch. It is used again and again.
type Chunk struct {
	Data    []byte
	Before  int64 // METIS: the vertices of earlier chunks
	Offset  int64 // bytes taken from the source by then
	Failure error // why there is no data
	Parsed  chan any

	Finder   names.Finder
	Src, Dst []uint32
	// The optional columns end after their last unusual value, until the chunk is complete.
	Ops     []update.Op
	weights []float64
	Times   []int64

	outcome
	SkipBad bool
	At      int // where the current row starts
	Tracing bool
	Starts  []int // where each row starts, when tracing

	recordState
	text.Buffer
	Stops []byte
}

// outcome is what decoding found, apart from the rows.
type outcome struct {
	Totals
	Lines   int64
	Stopped bool // at a bad row
	Bad     []text.BadRow
	Odd     [Oddities]struct{ Count, First int }
}

func (c *Chunk) Reset(dict *names.Dict, lines int64, skipBad bool) {
	if c.recordState.reset(); dict != nil {
		c.Finder.Reset(dict)
	}
	c.outcome, c.SkipBad = outcome{Lines: lines, Bad: c.Bad[:0]}, skipBad
	// Another core has read these. One bulk write takes them back far sooner than a write for each row.
	clear(c.Src)
	clear(c.Dst)
	clear(c.Ops)
	c.Src, c.Dst, c.Ops, c.weights, c.Times, c.Starts = c.Src[:0], c.Dst[:0], c.Ops[:0], c.weights[:0], c.Times[:0], c.Starts[:0]
	if rows := min(int(lines), len(c.Data)/4) + 1; cap(c.Src) < rows {
		c.Src, c.Dst = make([]uint32, 0, rows+rows/16), make([]uint32, 0, rows+rows/16)
	}
}

// Add appends a row whose ends are codes from the finder. A weight of NaN means none.
func (c *Chunk) Add(src, dst uint32, op update.Op, weight float64, time int64) {
	row := len(c.Src)
	if op != update.Insert {
		c.Ops = append(Padded(c.Ops, row, cap(c.Src), update.Insert), op)
	}
	if !math.IsNaN(weight) && (weight != 1 || op != update.Insert || len(c.weights) > 0) {
		if len(c.weights) != row || row == 0 {
			c.padWeights(row)
		}
		c.weights = append(c.weights, weight)
	}
	if time != update.NoTime {
		c.Times = append(Padded(c.Times, row, cap(c.Src), update.NoTime), time)
	}
	if c.Tracing {
		c.Starts = append(c.Starts, c.At)
	}
	c.Src, c.Dst = append(c.Src, src), append(c.Dst, dst)
	if c.Finder.Unresolved(len(c.Src)) >= names.GroupSize {
		c.Finder.Resolve(c.Src, c.Dst)
	}
}

// Reserve returns the places of the next group of rows, for a fast path to fill and then pass to added.
func (c *Chunk) Reserve() (src, dst []uint32) {
	if c.Finder.Unresolved(len(c.Src)) >= names.GroupSize {
		c.Finder.Resolve(c.Src, c.Dst)
	}
	from := len(c.Src)
	to := min(from+names.GroupSize, cap(c.Src), cap(c.Dst))
	return c.Src[from:to], c.Dst[from:to]
}

func (c *Chunk) Added(rows int) {
	c.Src, c.Dst = c.Src[:len(c.Src)+rows], c.Dst[:len(c.Dst)+rows]
	c.Records += int64(rows)
	c.Note(WithoutWeight)
	c.Odd[WithoutWeight].Count += rows - 1
}

func Padded[T any](column []T, length, capacity int, filler T) []T {
	if cap(column) <= length {
		column = slices.Grow(column, max(capacity, length)-len(column))
	}
	for len(column) < length {
		column = append(column, filler)
	}
	return column
}

func (c *Chunk) padWeights(length int) {
	from := len(c.weights)
	c.weights = Padded(c.weights, length, cap(c.Src), 1)
	for row := from; row < min(length, len(c.Ops)); row++ {
		c.weights[row] = update.DefaultWeight(c.Ops[row])
	}
}

func (c *Chunk) Complete() {
	if len(c.Src) > 0 { // the rows of a table have no names to find
		c.Finder.Resolve(c.Src, c.Dst)
	}
	if len(c.Ops) > 0 {
		c.Ops = Padded(c.Ops, len(c.Src), 0, update.Insert)
	}
	if len(c.weights) > 0 {
		c.padWeights(len(c.Src))
	}
	if len(c.Times) > 0 {
		c.Times = Padded(c.Times, len(c.Src), 0, update.NoTime)
	}
}

func (c *Chunk) Batch() *update.Batch {
	return &update.Batch{Src: c.Src, Dst: c.Dst, Ops: orNil(c.Ops), Weights: orNil(c.weights), Times: orNil(c.Times)}
}

func orNil[T any](column []T) []T {
	if len(column) == 0 {
		return nil
	}
	return column
}

// Reject records the current row as bad, and reports whether decoding goes on.
func (c *Chunk) Reject(err error) bool {
	if len(c.Bad) < ShownRows {
		c.Bad = append(c.Bad, text.BadRow{At: c.At, Err: err})
	}
	c.Skipped++
	c.Stopped = !c.SkipBad
	return c.SkipBad
}

// Note counts the current row as having a quirk.
func (c *Chunk) Note(kind Oddity) {
	if c.Odd[kind].Count++; c.Odd[kind].Count == 1 {
		c.Odd[kind].First = c.At
	}
}
