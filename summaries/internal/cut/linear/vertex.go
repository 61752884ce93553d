package linear

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/summaries/internal/cell"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
)

// entry is a neighbour and a signed amount. Entries sort by neighbour, then with
// opposite amounts side by side.
type entry uint64

func entryOf(far uint32, amount int32) entry {
	return entry(far)<<32 | entry(uint32(amount<<1^amount>>31))
}

func (e entry) far() uint32   { return uint32(e >> 32) }
func (e entry) amount() int32 { return int32(uint32(e)>>1) ^ -int32(e&1) }

// vertex holds the edges at one vertex. The list doubles as a write buffer, so that
// a table is brought into the cache once for many edges.
type vertex struct {
	*listing
	*progress
}

type listing struct{ list []entry }

// progress is kept apart, since whole stripes of a very sparse graph never make any.
type progress struct {
	settled int // this many entries are sorted, have cancelled, and are of levels that are not folded
	folds   *folds
}

var noProgress progress

// vertex returns a vertex whose progress is only to be read.
func (s *Sketch) vertex(id uint32) vertex {
	if page := s.stripes[id/stripe]; page != nil {
		return vertex{&s.listings[id], &page[id%stripe]}
	}
	return vertex{&s.listings[id], &noProgress}
}

// own returns a vertex that may be changed in every way.
func (w *worker) own(id uint32) vertex {
	if w.stripes[id/stripe] == nil {
		w.stripes[id/stripe] = new([stripe]progress)
		w.bytes += 16 * stripe
	}
	return w.vertex(id)
}

type folds struct {
	levels uint64  // a bit for each folded level
	tables []table // lowest level first
}

// table returns the table of a level, or nil if the level is listed.
func (v vertex) table(level int) table {
	if v.folds == nil || v.folds.levels>>level&1 == 0 {
		return nil
	}
	return v.folds.tables[bits.OnesCount64(v.folds.levels&(1<<level-1))]
}

// worker changes vertices on one thread.
type worker struct {
	*Sketch
	scratch []entry
	bytes   int64  // its net allocation for lists and tables
	warmed  uint64 // keeps the compiler from dropping the reads
	_       [64]byte
}

// room is how many entries may wait behind the settled ones.
func (s shape) room(v vertex) int {
	if v.folds != nil {
		return s.keep/4 + 1
	}
	return min(max(4, v.settled/2), s.keep/4+1)
}

func (w *worker) add(keys []uint64, id uint32, e entry) {
	v := w.vertex(id)
	if len(v.list) == cap(v.list) {
		// Most vertices of a sparse graph never fill their first buffer.
		w.resize(v, v.list, len(v.list)+min(max(v.settled+w.room(v)-len(v.list), 1), len(v.list)/2+1))
	}
	if v.list = append(v.list, e); len(v.list)-v.settled >= w.room(v) {
		w.settle(w.own(id), keys, id)
	}
}

func (w *worker) resize(v vertex, entries []entry, capacity int) {
	w.bytes -= 8 * int64(cap(v.list))
	v.list = append(slices.Grow([]entry(nil), capacity), entries...)
	w.bytes += 8 * int64(cap(v.list))
}

// settle empties the write buffer, and folds levels until at most keep entries are listed.
func (w *worker) settle(v vertex, keys []uint64, id uint32) {
	waiting := w.drain(v, keys, id, v.list[v.settled:])
	slices.Sort(waiting)
	w.scratch = w.net(w.scratch[:0], v.list[:v.settled], waiting)
	for len(w.scratch) > w.keep {
		var counts [sample.Levels]int
		for _, e := range w.scratch {
			counts[w.level(sample.Draw(keys[id], keys[e.far()]), e.amount())]++
		}
		w.fold(v, slices.Index(counts[:], slices.Max(counts[:])))
		w.scratch = w.drain(v, keys, id, w.scratch)
	}
	v.settled = len(w.scratch)
	if need := v.settled + w.room(v); cap(v.list) > 2*need+8 {
		w.resize(v, w.scratch, need)
	} else {
		v.list = append(v.list[:0], w.scratch...)
	}
}

// drain moves the entries of folded levels into their tables, and returns the rest in place.
func (w *worker) drain(v vertex, keys []uint64, id uint32, entries []entry) []entry {
	if v.folds == nil {
		return entries
	}
	if len(entries) >= w.width*len(v.folds.tables)/4 {
		for _, t := range v.folds.tables {
			w.warmed |= t.warm()
		}
	}
	rest := entries[:0]
	for _, e := range entries {
		near, far := keys[id], keys[e.far()]
		draw := sample.Draw(near, far)
		if t := v.table(w.level(draw, e.amount())); t != nil {
			w.put(t, near, far, draw, e.amount())
		} else {
			rest = append(rest, e)
		}
	}
	return rest
}

// fold returns the table of a level, which it makes if need be.
func (w *worker) fold(v vertex, level int) table {
	if v.folds == nil {
		v.folds = new(folds)
		w.bytes += 32
	}
	if f := v.folds; v.table(level) == nil {
		f.tables = slices.Insert(f.tables, bits.OnesCount64(f.levels&(1<<level-1)), make(table, w.cells()))
		f.levels |= 1 << level
		w.bytes += int64(cellBytes*w.cells() + 24)
	}
	return v.table(level)
}

// net merges two sorted lists into out, which is empty. Copies of an unweighted edge add up.
// Weights only cancel, since their sum would belong to another level.
func (s shape) net(out, a, b []entry) []entry {
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0] < a[0] {
			a, b = b, a
		}
		e, last := a[0], len(out)-1
		a = a[1:]
		if last < 0 || out[last].far() != e.far() {
			out = append(out, e)
			continue
		}
		switch sum := int64(out[last].amount()) + int64(e.amount()); {
		case sum%cell.Prime == 0:
			out = out[:last]
		case s.weighted:
			out = append(out, e)
		default:
			out[last] = entryOf(e.far(), int32(cell.Signed(cell.Residue(sum))))
		}
	}
	return out
}
