package updates

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Cells holds a row's text by role. An empty cell is the same as none.
type Cells [role.Count][]byte

// Rules say how cells become an update.
type Rules struct {
	charset  text.Charset
	Numbers  Numbering
	Unguard  bool // take off the ' that keeps a spreadsheet from running a name as a formula
	WholeIDs bool // 7.0 names the vertex 7
	Decimal  byte // the decimal mark, or 0 if nothing has shown it
	style    instant.Style

	Column  [role.Count]int // where each role is among a row's fields, or -1
	Ops     role.OpStyle
	NeedsOp bool // an empty op is no insertion
	Copies  bool // the weight is the number of copies
	// Lightest and Heaviest bound the weights of the insertions that are kept.
	Lightest, Heaviest float64

	prefix   [2]string
	nulls    []string
	loneEnds bool
	record   bool
	keys     []key
	filter   *filter
	scan     *scan
}

// Plain reports whether a row is just an edge between the names that it holds, so that a fast path may read it.
func (r *Rules) Plain() bool { return r.filter == nil && r.PlainInRange() }

// PlainInRange is Plain for a fast path that drops the insertions outside Lightest and Heaviest.
func (r *Rules) PlainInRange() bool {
	return (r.filter == nil || r.filter.isRange) && r.scan == nil && !r.record && !r.Copies && r.nulls == nil && r.prefix == [2]string{}
}

// NeedsFields reports whether the rules look at columns that have no role.
func (r *Rules) NeedsFields() bool {
	return r.filter != nil && !r.filter.isRange || r.scan != nil || r.record
}

// Row is a row that has been checked, and can be added without fail.
type Row struct {
	src, dst end
	Op       update.Op
	weight   float64
	time     int64
	kind     rowKind
	keys     [][]byte
	copies   int
}

// LeftOut reports whether the row adds nothing.
func (r *Row) LeftOut() bool { return r.kind == leftOut }

type rowKind uint8

const (
	leftOut rowKind = iota
	edge
	loneVertex
	record
)

// AddRow adds what a row stands for, or nothing if it is bad. It may change the cells and the fields.
func (r *Rules) AddRow(c *Chunk, cells *Cells, fields [][]byte) error {
	var row Row
	err := r.Check(c, &row, cells, fields)
	if err == nil {
		r.Add(c, &row)
	}
	return err
}

// Check is the first half of AddRow.
func (r *Rules) Check(c *Chunk, row *Row, cells *Cells, fields [][]byte) (err error) {
	if r.nulls != nil {
		r.blank(cells[:role.Op])
		r.blank(fields)
	}
	if r.scan != nil {
		return r.scan.add(c, r, fields)
	}
	if r.filter != nil && !r.filter.isRange {
		if keep, err := r.filter.holds(c, r, cells, fields); !keep {
			return err
		}
	}
	if row.Op, err = r.op(cells); err != nil {
		return err
	}
	if row.weight, err = r.weight(cells); err != nil {
		return err
	}
	if r.filter != nil && r.filter.isRange && !r.inRange(c, row) {
		return nil
	}
	if row.time, err = r.time(cells); err != nil {
		return err
	}
	src, dst := cells[role.Src], cells[role.Dst]
	if len(src) == 0 || len(dst) == 0 || r.record {
		return r.checkRecord(c, row, cells, fields)
	}
	if row.src, err = r.vertex(c, src, role.Src); err != nil {
		return err
	}
	if row.dst, err = r.vertex(c, dst, role.Dst); err == nil && r.Copies {
		err = countCopies(c, row)
	}
	row.kind = edge
	return err
}

// Add is the second half of AddRow.
func (r *Rules) Add(c *Chunk, row *Row) {
	switch {
	case row.kind != edge:
		addRecord(c, row)
		return
	case row.Op != update.Insert:
	case math.IsNaN(row.weight):
		c.Note(WithoutWeight)
	default:
		c.Note(WithWeight)
	}
	for range max(row.copies, 1) {
		c.Add(row.src.code(c), row.dst.code(c), row.Op, row.weight, row.time)
	}
}

// AddNumbered adds an edge between vertices whose numbers have been checked.
func (r *Rules) AddNumbered(c *Chunk, u, v uint32, op update.Op, weight float64) error {
	if r.Plain() {
		c.Add(names.Number(u), names.Number(v), op, weight, update.NoTime)
		return nil
	}
	cells := Cells{role.Src: fmt.Append(nil, u), role.Dst: fmt.Append(nil, v), role.Op: {"+-"[op]}}
	if c.Scratch = c.Scratch[:0]; !math.IsNaN(weight) {
		cells[role.Weight] = fmt.Append(nil, weight)
	}
	return r.AddRow(c, &cells, nil)
}

func (r *Rules) blank(cells [][]byte) {
	for i, cell := range cells {
		if slices.Contains(r.nulls, text.View(cell)) {
			cells[i] = nil
		}
	}
}

func (r *Rules) op(cells *Cells) (update.Op, error) {
	switch {
	case len(cells[role.Op]) > 0:
		return r.Ops.Parse(text.View(cells[role.Op]))
	case r.NeedsOp && r.Ops != role.DeletedFlag:
		return 0, problem.New("op is empty")
	}
	return update.Insert, nil
}

func (r *Rules) weight(cells *Cells) (float64, error) {
	if len(cells[role.Weight]) == 0 {
		return math.NaN(), nil
	}
	return text.ParseWeight(cells[role.Weight], r.Decimal)
}

func (r *Rules) time(cells *Cells) (int64, error) {
	if len(cells[role.Time]) == 0 {
		return update.NoTime, nil
	}
	time, err := r.style.Parse(text.View(cells[role.Time]))
	if err != nil {
		return 0, timeError(err)
	}
	return time, nil
}

func timeError(err error) error {
	known, _ := err.(*problem.Error)
	switch {
	case errors.Is(err, instant.Ambiguous):
		return problem.Try(known, "give time_format='dmy' or time_format='mdy'")
	case errors.Is(err, instant.OutOfRange):
		return problem.Try(known, "give time_format='milliseconds', 'microseconds' or 'nanoseconds' if it is not in seconds")
	}
	return err
}
