// Package update is the form in which edges travel from readers to summaries.
package update

import (
	"bytes"
	"math"
	"slices"
	"unsafe"
)

// Op says what an update does.
type Op uint8

const (
	// Insert adds one copy of an edge.
	Insert Op = iota
	// Delete removes the newest copy of an edge, which may be its last.
	Delete
	// DeleteSpare removes the newest copy of an edge that is known to have others.
	DeleteSpare
)

const (
	// Unknown stands at both ends of a deletion that names a vertex the stream never saw.
	// The engine drops such updates, and self-loops, before a summary applies a batch.
	Unknown = math.MaxUint32
	// NoTime is the time of an update that was given none.
	NoTime = math.MinInt64
)

// Batch holds updates in stream order, one column to a field.
type Batch struct {
	Src, Dst []uint32  // dense vertex ids, in either order
	Ops      []Op      // nil: all are insertions
	Weights  []float64 // nil: no update names a weight; NaN: this deletion names none
	Times    []int64   // Unix microseconds or NoTime; nil: no update has a time
}

// Update is one row of a batch.
type Update struct {
	Src, Dst uint32
	Op       Op
	Weight   float64 // NaN for a deletion whose weight is not known
	Time     int64
}

// Len is the number of updates.
func (b *Batch) Len() int { return len(b.Src) }

// Op returns what update i does.
func (b *Batch) Op(i int) Op {
	if b.Ops == nil {
		return Insert
	}
	return b.Ops[i]
}

// LongestRun is the most updates that OpsOf takes.
const LongestRun = 8 << 10

var insertions [LongestRun]Op

// OpsOf returns, to be read only, what the updates from index from up to index to do, even if b leaves that column out.
func (b *Batch) OpsOf(from, to int) []Op {
	if b.Ops == nil {
		return insertions[:to-from]
	}
	return b.Ops[from:to]
}

// Weight returns the weight of update i: by default 1 for an insertion, and NaN for a deletion.
func (b *Batch) Weight(i int) float64 {
	if b.Weights == nil {
		return DefaultWeight(b.Op(i))
	}
	return b.Weights[i]
}

// DefaultWeight is the weight of an update that names none.
func DefaultWeight(op Op) float64 {
	if op == Insert {
		return 1
	}
	return math.NaN()
}

// Time returns the time of update i, or NoTime.
func (b *Batch) Time(i int) int64 {
	if b.Times == nil {
		return NoTime
	}
	return b.Times[i]
}

// At returns update i.
func (b *Batch) At(i int) Update {
	return Update{b.Src[i], b.Dst[i], b.Op(i), b.Weight(i), b.Time(i)}
}

// Append adds an update, and makes an optional column only when it needs one.
func (b *Batch) Append(u Update) {
	named := u.Op == Insert && u.Weight != 1 || u.Op != Insert && !math.IsNaN(u.Weight)
	if named || b.Weights != nil {
		b.Weights = append(b.WeightColumn(), u.Weight)
	}
	if u.Op != Insert && b.Ops == nil {
		b.Ops = make([]Op, b.Len(), b.Len()+1)
	}
	if b.Ops != nil {
		b.Ops = append(b.Ops, u.Op)
	}
	if u.Time != NoTime || b.Times != nil {
		b.Times = append(b.TimeColumn(), u.Time)
	}
	b.Src, b.Dst = append(b.Src, u.Src), append(b.Dst, u.Dst)
}

// WeightColumn returns Weights, first filling it with the defaults if it is nil.
func (b *Batch) WeightColumn() []float64 {
	if b.Weights == nil {
		b.Weights = make([]float64, b.Len())
		for i := range b.Weights {
			b.Weights[i] = DefaultWeight(b.Op(i))
		}
	}
	return b.Weights
}

// TimeColumn returns Times, first filling it with NoTime if it is nil.
func (b *Batch) TimeColumn() []int64 {
	if b.Times == nil {
		b.Times = make([]int64, b.Len())
		for i := range b.Times {
			b.Times[i] = NoTime
		}
	}
	return b.Times
}

// Slice returns a view of the updates from index from up to index to.
func (b *Batch) Slice(from, to int) *Batch {
	return &Batch{
		part(b.Src, from, to), part(b.Dst, from, to),
		part(b.Ops, from, to), part(b.Weights, from, to), part(b.Times, from, to),
	}
}

func part[T any](column []T, from, to int) []T {
	if column == nil {
		return nil
	}
	return column[from:to:to]
}

// Clone returns a copy that shares nothing with b.
func (b *Batch) Clone() *Batch {
	return &Batch{slices.Clone(b.Src), slices.Clone(b.Dst), slices.Clone(b.Ops), slices.Clone(b.Weights), slices.Clone(b.Times)}
}

// Move copies update from over update to, for filtering a batch in place.
func (b *Batch) Move(to, from int) {
	b.Src[to], b.Dst[to] = b.Src[from], b.Dst[from]
	if b.Ops != nil {
		b.Ops[to] = b.Ops[from]
	}
	if b.Weights != nil {
		b.Weights[to] = b.Weights[from]
	}
	if b.Times != nil {
		b.Times[to] = b.Times[from]
	}
}

// Rejected is the error for one update of a batch, so that its source can name the place.
type Rejected struct {
	Index int
	Err   error
}

func (r *Rejected) Error() string { return r.Err.Error() }
func (r *Rejected) Unwrap() error { return r.Err }

// Deletions counts the updates that are not insertions.
func (b *Batch) Deletions() int {
	// bytes.Count is vectorised, and this runs on every batch.
	ops := unsafe.Slice((*byte)(unsafe.SliceData(b.Ops)), len(b.Ops))
	return len(ops) - bytes.Count(ops, []byte{byte(Insert)})
}
