package exact

import (
	"iter"
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const replayBatch = 1 << 16

// all yields each edge with its history, in order of arrival.
func (s *store) all() iter.Seq2[graph.Pair, history] {
	return func(yield func(graph.Pair, history) bool) {
		var scratch [1]run
		for place := range s.places {
			if p := s.pair(place); p != 0 && !yield(p, s.history(place, &scratch)) {
				return
			}
		}
	}
}

func (e *reserve) Replay(owed bool) iter.Seq[*update.Batch] {
	return func(yield func(*update.Batch) bool) {
		size := min(e.live, replayBatch)
		b := &update.Batch{Src: make([]uint32, 0, size), Dst: make([]uint32, 0, size)}
		flush := func() bool {
			src, dst := b.Src[:0], b.Dst[:0]
			more := yield(b)
			*b = update.Batch{Src: src, Dst: dst}
			return more
		}
		emit := func(u, v uint32, op update.Op, runs []run) bool {
			for _, r := range runs {
				for range r.count {
					b.Append(update.Update{Src: u, Dst: v, Op: op, Weight: r.weight, Time: update.NoTime})
					if b.Len() == replayBatch && !flush() {
						return false
					}
				}
			}
			return true
		}
		// Ranging over all would build a history for every edge, which takes five times as long.
		var scratch [1]run
		for place := range e.places {
			p := e.pair(place)
			u, v := p.Ends()
			switch r, _ := e.regular(place); {
			case p == 0: // a hole
			case r == run{1, 1} && b.Ops == nil && b.Weights == nil: // by far the commonest edge
				if b.Src, b.Dst = append(b.Src, u), append(b.Dst, v); b.Len() == replayBatch && !flush() {
					return
				}
			default:
				h := e.history(place, &scratch)
				if owed && !emit(u, v, update.Delete, h.owed) || !emit(u, v, update.Insert, h.copies) {
					return
				}
			}
		}
		if b.Len() > 0 {
			yield(b)
		}
	}
}

// Merge takes other's updates as if they came after this one's.
func (e *reserve) Merge(other summary.Summary, ids []uint32) {
	for p, h := range other.(*reserve).all() {
		u, v := p.Ends()
		p = graph.PairOf(ids[u], ids[v])
		for _, r := range h.owed {
			e.change(p, update.Delete, r)
		}
		for _, r := range h.copies {
			e.change(p, update.Insert, r)
		}
	}
}

// Encode writes the edges in order of arrival: both ends, and then the number of copies
// if all weigh 1 and nothing is owed. Otherwise it writes 0, the runs of deletions
// that are owed, and the runs of copies.
func (e *reserve) Encode(w *codec.Writer) {
	w.Len(e.live)
	for p, h := range e.all() {
		u, v := p.Ends()
		w.ID(u)
		w.ID(v)
		if len(h.owed) == 0 && len(h.copies) == 1 && h.copies[0].weight == 1 {
			w.Uint(uint64(h.copies[0].count))
			continue
		}
		w.Uint(0)
		for _, runs := range [2][]run{h.owed, h.copies} {
			w.Len(len(runs))
			for _, r := range runs {
				w.Float(r.weight)
				w.Uint(uint64(r.count))
			}
		}
	}
}

func (e *reserve) Decode(r *codec.Reader) {
	var h history
	for range r.Items() {
		u, v := r.ID(e.env.Names.Len()), r.ID(e.env.Names.Len())
		h.owed, h.copies = h.owed[:0], h.copies[:0]
		if count := readCount(r); count > 0 {
			h.copies = append(h.copies, run{1, count})
		} else {
			h.owed = readRuns(r, h.owed, true)
			h.copies = readRuns(r, h.copies, false)
		}
		at := e.locate(graph.PairOf(u, v))
		r.Check(u < v && at.place < 0, "an edge is a self-loop, is reversed or appears twice")
		if !r.Check(len(h.owed)+len(h.copies) > 0 && h.settled(), "an edge has no copy, or owes one that it has") {
			return
		}
		if len(h.owed) == 0 && len(h.copies) == 1 {
			e.insert(at, h.copies[0])
			continue
		}
		e.edit(at, func(stored *history) { *stored, h = h, history{} })
	}
}

func readCount(r *codec.Reader) int64 {
	count := r.Uint()
	r.Check(count <= mostInRun, "a count is out of range")
	return int64(count)
}

func readRuns(r *codec.Reader, runs []run, mayBeUnnamed bool) []run {
	for i := range r.Items() {
		next := run{r.Float(), readCount(r)}
		r.Check(!math.IsInf(next.weight, 0) && (mayBeUnnamed || !math.IsNaN(next.weight)), "a weight is not a number")
		r.Check(next.count > 0 && (i == 0 || !sameWeight(runs[i-1].weight, next.weight)), "a run is empty or split")
		runs = append(runs, next)
	}
	return runs
}

// settled reports whether no deletion that is owed matches a copy.
func (h *history) settled() bool {
	if len(h.owed) == 0 || len(h.copies) == 0 {
		return true
	}
	weights := map[float64]bool{}
	for _, r := range h.copies {
		weights[r.weight] = true
	}
	for _, r := range h.owed {
		if math.IsNaN(r.weight) || weights[r.weight] {
			return false
		}
	}
	return true
}
