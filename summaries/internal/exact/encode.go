package exact

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/packed"
)

// The low bits of an edge's first number.
const (
	newRow = 1 << iota
	hasRuns
	flagBits = iota
)

// Encode writes the copies and then the debts, each as a count of edges and the edges in order of
// their larger end, the row, and then of their smaller one. An edge is the number of columns that it
// skips, above two flags. With newRow, the rows that it skips follow. With hasRuns its runs follow,
// and otherwise it has the one run of the edge before, or at first one copy of weight 1.
func (e *reserve) Encode(w *codec.Writer) {
	for _, g := range []*packed.Graph{e.copies, e.debts} {
		w.Len(g.Len())
		var row, next uint32
		var runs []packed.Run
		last := packed.Copies{Run: packed.Run{Weight: 1, Count: 1}}
		for b := range g.Blocks(true) {
			for i := range b.Len() {
				u, v := b.Ends(i)
				copies, flags := b.Copies(i), uint64(0)
				if v != row {
					flags, next = newRow, 0
				}
				if copies != last || len(runs) > 1 || math.Signbit(copies.Weight) != math.Signbit(last.Weight) {
					flags |= hasRuns
				}
				if w.Uint(uint64(u-next)<<flagBits | flags); flags&newRow != 0 {
					w.ID(v - row - 1)
				}
				if flags&hasRuns != 0 {
					runs = copies.Runs(runs)
					writeRuns(w, runs)
				}
				row, next, last = v, u+1, copies
			}
		}
	}
}

func writeRuns(w *codec.Writer, runs []packed.Run) {
	w.Len(len(runs))
	for _, r := range runs {
		w.Float(r.Weight)
		w.Uint(uint64(r.Count))
	}
}

func (e *reserve) Decode(r *codec.Reader) {
	if r.Format == 1 {
		e.decodeFormat1(r)
		return
	}
	f := filler{reserve: e}
	e.readEdges(r, false, func(u, v uint32, runs []packed.Run) {
		// The edges come in order, so merging early packs none of them twice.
		if f.add(u, v, runs); f.light.Len() == 0 && len(f.heavy) == 0 {
			e.copies.Settle()
		}
	})
	f.flush()
	e.copies.Settle()
	e.readEdges(r, true, func(u, v uint32, runs []packed.Run) { e.restoreDebts(r, u, v, runs) })
}

func (e *reserve) readEdges(r *codec.Reader, debts bool, take func(u, v uint32, runs []packed.Run)) {
	var row, next uint64
	runs := []packed.Run{{Weight: 1, Count: 1}}
	for range r.Items() {
		head := r.Uint()
		if head&newRow != 0 {
			row, next = row+1+uint64(r.ID(e.env.Names.Len())), 0
		}
		if head&hasRuns != 0 {
			runs = readRuns(r, runs[:0], debts)
		} else {
			r.Check(len(runs) == 1, "an edge lacks its runs")
		}
		column := next + head>>flagBits
		if !r.Check(column < row && row < uint64(e.env.Names.Len()) && len(runs) > 0, "an edge is out of range, or has no copy") {
			return
		}
		take(uint32(column), uint32(row), runs)
		next = column + 1
	}
}

// restoreDebts adds an edge's debts, none of which may match one of its copies.
func (e *reserve) restoreDebts(r *codec.Reader, u, v uint32, runs []packed.Run) {
	for _, run := range runs {
		r.Check(e.remove(u, v, run, true).Removed == 0, "an edge owes a copy that it has")
	}
}

// decodeFormat1 reads edges in any order: both ends, and then the number of copies if all
// weigh 1 and nothing is owed. Otherwise it is 0, the runs that are owed, and the runs of copies.
func (e *reserve) decodeFormat1(r *codec.Reader) {
	var owed, copies []packed.Run
	for range r.Items() {
		u, v := r.ID(e.env.Names.Len()), r.ID(e.env.Names.Len())
		owed, copies = owed[:0], copies[:0]
		if count := readCount(r); count > 0 {
			copies = append(copies, packed.Run{Weight: 1, Count: count})
		} else {
			owed = readRuns(r, owed, true)
			copies = readRuns(r, copies, false)
		}
		r.Check(u < v && e.copies.Copies(u, v).Count+e.debts.Copies(u, v).Count == 0, "an edge is a self-loop, is reversed or appears twice")
		if !r.Check(len(owed)+len(copies) > 0, "an edge has no copy") {
			return
		}
		for _, run := range copies {
			e.insert(u, v, run)
		}
		e.restoreDebts(r, u, v, owed)
	}
}

func readCount(r *codec.Reader) int64 {
	count := r.Uint()
	r.Check(count <= packed.MostInRun, "a count is out of range")
	return int64(count)
}

func readRuns(r *codec.Reader, runs []packed.Run, mayBeUnnamed bool) []packed.Run {
	for i := range r.Items() {
		next := packed.Run{Weight: r.Float(), Count: readCount(r)}
		r.Check(!math.IsInf(next.Weight, 0) && (mayBeUnnamed || !math.IsNaN(next.Weight)), "a weight is not a number")
		r.Check(next.Count > 0 && (i == 0 || !packed.SameWeight(runs[i-1].Weight, next.Weight)), "a run is empty or split")
		runs = append(runs, next)
	}
	return runs
}
