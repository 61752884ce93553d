package linear

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/cell"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
)

// Merge implements [summary.Merger].
func (s Weighted) Merge(other summary.Summary, ids []uint32) {
	s.Sketch.Merge(other.(Weighted).Sketch, ids)
}

// Merge implements [summary.Merger]. Cells name vertices by their keys, so they just add.
func (s *Sketch) Merge(other summary.Summary, ids []uint32) {
	o := other.(*Sketch)
	s.prepare()
	s.unusable, s.nonUnit, s.guessed = s.unusable+o.unusable, s.nonUnit || o.nonUnit, s.guessed || o.guessed
	w, keys := &s.workers[0], s.env.Names.Keys()
	for i, id := range ids[:min(len(ids), len(o.listings))] {
		ours, theirs := w.own(id), o.vertex(uint32(i))
		for level := 0; theirs.folds != nil && level < sample.Levels; level++ {
			if t := theirs.table(level); t != nil {
				w.fold(ours, level).add(t)
			}
		}
		if need := len(ours.list) + len(theirs.list); need > cap(ours.list) {
			w.resize(ours, ours.list, need)
		}
		for _, e := range theirs.list {
			ours.list = append(ours.list, entryOf(ids[e.far()], e.amount()))
		}
		ours.settled = 0
		w.settle(ours, keys, id)
	}
}

// Encode implements [summary.Summary].
func (s *Sketch) Encode(w *codec.Writer) {
	w.Len(s.width)
	w.Int(s.unusable)
	w.Bool(s.nonUnit)
	w.Bool(s.guessed)
	n := min(len(s.listings), s.env.Names.Len()) // names that had no update can be taken back
	w.Len(n)
	for id := range uint32(n) {
		v := s.vertex(id)
		w.Len(len(v.list))
		for _, e := range v.list {
			w.ID(e.far())
			w.Int(int64(e.amount()))
		}
		w.Len(v.settled)
		if v.folds == nil {
			w.Uint(0)
			continue
		}
		w.Uint(v.folds.levels)
		for _, t := range v.folds.tables {
			t.encode(w)
		}
	}
}

func (t table) encode(w *codec.Writer) {
	for _, c := range t {
		used := c != packed{}
		if w.Bool(used); used {
			for _, lane := range c.unpack() {
				w.Uint(uint64(lane))
			}
		}
	}
}

// Decode implements [summary.Summary].
func (s *Sketch) Decode(r *codec.Reader) {
	s.prepare()
	r.Check(r.Uint() == uint64(s.width), "the sketch was made for another epsilon")
	s.unusable, s.nonUnit = r.Int(), r.Bool()
	if s.guessed = !s.nonUnit; r.Format >= 2 { // format 1 does not say, and only such a stream could
		s.guessed = r.Bool()
	}
	w, n := &s.workers[0], len(s.listings)
	for id := range r.Below(n + 1) {
		w.scratch = w.scratch[:0]
		for range r.Items() {
			far, amount := r.ID(n), r.Int()
			r.Check(int(far) != id && amount != 0 && amount == cell.Signed(cell.Residue(amount)), "a listed edge is invalid")
			w.scratch = append(w.scratch, entryOf(far, int32(amount)))
		}
		v := s.vertex(uint32(id))
		w.resize(v, w.scratch, len(w.scratch))
		settled, levels := r.Below(len(v.list)+1), r.Uint()
		if settled == 0 && levels == 0 {
			continue
		}
		v = w.own(uint32(id))
		v.settled = settled
		r.Check(slices.IsSorted(v.list[:v.settled]), "a list of neighbours is out of order")
		for level := 0; levels != 0 && r.Err() == nil; level, levels = level+1, levels>>1 {
			if levels&1 == 1 {
				w.fold(v, level).decode(r)
			}
		}
	}
}

func (t table) decode(r *codec.Reader) {
	for i := range t {
		if r.Bool() {
			var c cell.Cell
			for lane := range c {
				c[lane] = uint32(r.Below(cell.Prime))
			}
			t[i] = pack(c)
		}
	}
}
