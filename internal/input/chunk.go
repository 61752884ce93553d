package input

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// decoder reads one format. Its methods may be called from several goroutines at once.
type decoder interface {
	// cut returns the length of the whole rows that data starts with.
	cut(data []byte) int
	// count returns the number of lines, or binary records, in data.
	count(data []byte) int64
	decode(c *chunk)
}

// chunk is a run of whole rows on its way from bytes to a batch. It is used again and again.
type chunk struct {
	data    []byte
	before  int64 // METIS: the vertices of earlier chunks
	read    int64 // bytes taken from the source by then
	failure error // why there is no data
	parsed  chan any

	finder   names.Finder
	src, dst []uint32
	// The optional columns end after their last unusual value, until the chunk is complete.
	ops     []update.Op
	weights []float64
	times   []int64

	outcome
	skipBad bool
	at      int // where the current row starts
	tracing bool
	starts  []int // where each row starts, when tracing

	fields  [][]byte
	members []member
	scratch []byte
	stops   []byte
}

// outcome is what decoding found, apart from the rows.
type outcome struct {
	totals
	lines   int64
	balance uint64
	stopped bool // at a bad row
	bad     []badRow
	quirks  [quirkKinds]struct{ count, first int }
}

// totals are held against a header's word at the end of the file.
type totals struct {
	records int64 // rows of the kind that a header counts, good or bad
	skipped int64
	extra   int64 // METIS: edges; zeppelin: breakpoints
	loops   int64 // METIS
	sum     uint64
	last    byte // JSON: the last one that is not blank
}

func (t *totals) add(next totals) {
	t.records += next.records
	t.skipped += next.skipped
	t.extra += next.extra
	t.loops += next.loops
	t.sum += next.sum
	if next.last != 0 {
		t.last = next.last
	}
}

func (c *chunk) reset(dict *names.Dict, lines int64, skipBad bool) {
	c.finder.Reset(dict)
	c.outcome, c.skipBad = outcome{lines: lines, bad: c.bad[:0]}, skipBad
	// Another core has read these. One bulk write takes them back far sooner than a write for each row.
	clear(c.src)
	clear(c.dst)
	clear(c.ops)
	c.src, c.dst, c.ops, c.weights, c.times, c.starts = c.src[:0], c.dst[:0], c.ops[:0], c.weights[:0], c.times[:0], c.starts[:0]
	if rows := min(int(lines), len(c.data)/4) + 1; cap(c.src) < rows {
		c.src, c.dst = make([]uint32, 0, rows+rows/16), make([]uint32, 0, rows+rows/16)
	}
}

// add appends a row whose ends are codes from the finder. A weight of NaN means none.
func (c *chunk) add(src, dst uint32, op update.Op, weight float64, time int64) {
	row := len(c.src)
	if op != update.Insert {
		c.ops = append(padded(c.ops, row, cap(c.src), update.Insert), op)
	}
	if !math.IsNaN(weight) && (weight != 1 || op != update.Insert || len(c.weights) > 0) {
		if len(c.weights) != row || row == 0 {
			c.padWeights(row)
		}
		c.weights = append(c.weights, weight)
	}
	if time != update.NoTime {
		c.times = append(padded(c.times, row, cap(c.src), update.NoTime), time)
	}
	if c.tracing {
		c.starts = append(c.starts, c.at)
	}
	c.src, c.dst = append(c.src, src), append(c.dst, dst)
	if c.finder.Unresolved(len(c.src)) >= names.GroupSize {
		c.finder.Resolve(c.src, c.dst)
	}
}

// room returns the places of the next group of rows, for a fast path to fill and then pass to added.
func (c *chunk) room() (src, dst []uint32) {
	if c.finder.Unresolved(len(c.src)) >= names.GroupSize {
		c.finder.Resolve(c.src, c.dst)
	}
	from := len(c.src)
	to := min(from+names.GroupSize, cap(c.src), cap(c.dst))
	return c.src[from:to], c.dst[from:to]
}

func (c *chunk) added(rows int) {
	c.src, c.dst = c.src[:len(c.src)+rows], c.dst[:len(c.dst)+rows]
	c.records += int64(rows)
}

func padded[T any](column []T, length, capacity int, filler T) []T {
	if cap(column) <= length {
		column = slices.Grow(column, max(capacity, length)-len(column))
	}
	for len(column) < length {
		column = append(column, filler)
	}
	return column
}

func (c *chunk) padWeights(length int) {
	from := len(c.weights)
	c.weights = padded(c.weights, length, cap(c.src), 1)
	for row := from; row < min(length, len(c.ops)); row++ {
		c.weights[row] = update.DefaultWeight(c.ops[row])
	}
}

func (c *chunk) complete() {
	c.finder.Resolve(c.src, c.dst)
	if len(c.ops) > 0 {
		c.ops = padded(c.ops, len(c.src), 0, update.Insert)
	}
	if len(c.weights) > 0 {
		c.padWeights(len(c.src))
	}
	if len(c.times) > 0 {
		c.times = padded(c.times, len(c.src), 0, update.NoTime)
	}
}

func (c *chunk) batch() *update.Batch {
	return &update.Batch{Src: c.src, Dst: c.dst, Ops: orNil(c.ops), Weights: orNil(c.weights), Times: orNil(c.times)}
}

func orNil[T any](column []T) []T {
	if len(column) == 0 {
		return nil
	}
	return column
}

// reject records the current row as bad, and reports whether decoding goes on.
func (c *chunk) reject(err error) bool {
	if len(c.bad) < shownRows {
		c.bad = append(c.bad, badRow{at: c.at, err: err})
	}
	c.skipped++
	c.stopped = !c.skipBad
	return c.skipBad
}

// note counts the current row as having a quirk.
func (c *chunk) note(kind quirk) {
	if c.quirks[kind].count++; c.quirks[kind].count == 1 {
		c.quirks[kind].first = c.at
	}
}
