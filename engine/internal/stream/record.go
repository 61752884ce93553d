package stream

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Record writes a prepared change for a log, with the names that came with it:
// those from id firstName on. This is a stored format.
func (s *Stream) Record(w *codec.Writer, c Change, firstName int) {
	s.env.Names.Encode(w, firstName)
	w.Bool(c.Partial)
	w.Bool(c.explicitTimes)
	w.Bool(c.clockTimes)
	w.Int(c.Checked)
	encodeBatch(w, c.Batch)
}

// Redo applies what Record wrote, to the stream as it was then.
func (s *Stream) Redo(r *codec.Reader) {
	s.env.Names.Decode(r)
	c := Change{Partial: r.Bool(), explicitTimes: r.Bool(), clockTimes: r.Bool(), Checked: r.Int()}
	c.Batch = decodeBatch(r, s.env.Names.Len())
	if r.Check(!s.ReadOnly(), "a read-only stream has updates") {
		// The clock's times would now look explicit, so what Prepare notes is not kept.
		checked := c
		r.Fail(s.Prepare(&checked, false))
	}
	if r.Err() == nil {
		c.Bulk, s.redone = true, true
		_, err := s.apply(c)
		r.Fail(err)
	}
	s.TakeNotices()
}

func encodeBatch(w *codec.Writer, b *update.Batch) {
	ops := make([]uint8, len(b.Ops))
	for i, op := range b.Ops {
		ops[i] = uint8(op)
	}
	codec.WriteSlice(w, b.Src)
	codec.WriteSlice(w, b.Dst)
	codec.WriteSlice(w, ops)
	codec.WriteSlice(w, b.Weights)
	codec.WriteSlice(w, b.Times)
}

// decodeBatch returns an empty batch if r fails.
func decodeBatch(r *codec.Reader, vertices int) *update.Batch {
	b := &update.Batch{Src: codec.ReadSlice[uint32](r), Dst: codec.ReadSlice[uint32](r)}
	for _, op := range codec.ReadSlice[uint8](r) {
		b.Ops = append(b.Ops, update.Op(op))
	}
	b.Weights, b.Times = codec.ReadSlice[float64](r), codec.ReadSlice[int64](r)
	sound := len(b.Dst) == b.Len()
	for _, length := range []int{len(b.Ops), len(b.Weights), len(b.Times)} {
		sound = sound && (length == 0 || length == b.Len())
	}
	for i := 0; sound && i < b.Len(); i++ {
		u := b.At(i)
		known := int64(max(u.Src, u.Dst)) < int64(vertices) || u.Op == update.Delete && min(u.Src, u.Dst) == update.Unknown
		sound = known && u.Op <= update.DeleteSpare && !math.IsInf(u.Weight, 0) && (u.Op != update.Insert || !math.IsNaN(u.Weight))
	}
	if !r.Check(sound, "a batch of updates is malformed") {
		return &update.Batch{}
	}
	return b
}
