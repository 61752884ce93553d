package sketch

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// write stores the number of vertices, and for each its depth, its tables, and its list in order of id.
// A table is a bitmap of the cells that are not zero, and then their lanes.
func (s *incidence) write(w *codec.Writer) {
	s.settle(true)
	w.Len(s.vertices())
	var lanes []uint32
	var sorted []uint64
	for v := range uint32(s.vertices()) {
		w.Len(s.depth(v))
		for _, p := range s.tablesOf(v) {
			occupied := uint64(0)
			lanes = lanes[:0]
			for i, c := range p {
				if c != (cell.Cell{}) {
					occupied, lanes = occupied|1<<i, append(lanes, c[:]...)
				}
			}
			w.Uint(occupied)
			codec.WriteSlice(w, lanes)
		}
		sorted = sorted[:0]
		for far, count := range s.load(s.workers[0], v).all() {
			sorted = append(sorted, uint64(far)<<32|uint64(uint32(count)))
		}
		slices.Sort(sorted)
		w.Len(len(sorted))
		next := uint32(0)
		for _, item := range sorted {
			w.ID(uint32(item>>32) - next)
			w.Int(int64(int32(item)))
			next = uint32(item>>32) + 1
		}
	}
}

// read fills an empty sketch with what write stored after n, the number of vertices.
func (s *incidence) read(r *codec.Reader, n int) {
	w := s.workers[0]
	s.mayCancel = true
	var total cell.Cell // each edge is held at both ends, so all that is held sums to zero
	for v := uint32(0); int(v) < n && r.Err() == nil; v++ {
		for range r.Below(cell.Levels + 1) {
			if r.Err() != nil {
				return
			}
			s.deepen(w, v)
			for _, p := range s.tablesOf(v)[(s.depth(v)-1)*s.stride():] {
				total = total.Plus(readTable(r, p))
			}
		}
		l, next := s.load(w, v), uint32(0)
		for range r.Items() {
			far, count := next+r.ID(n-int(next)), r.Int()
			if !r.Check(far != v && count != 0 && count == cell.Signed(cell.Residue(count)), "a sketch lists an impossible edge") {
				return
			}
			r.Check(s.level(v, far) >= s.depth(v), "a sketch lists an edge that belongs in a table")
			for side := range s.sides() {
				code, _ := s.code(s.node(v, side), s.across(s.node(v, side), far))
				if count != 1 {
					code.Cell = code.Cell.Times(cell.Residue(count))
				}
				total = total.Plus(code.Cell)
			}
			l.add(far, count)
			next = far + 1
		}
		l.tidied = len(l.words)
		if l.owes() {
			s.shardOf(v).owing = true
		}
		r.Check(len(l.words)-l.pairs <= s.keep, "a sketch lists too many neighbours")
		s.store(w, v, l, 0)
	}
	r.Check(total == cell.Cell{}, "the two ends of an edge disagree in a sketch")
}

// readTable fills an empty table, and returns the sum of its edges.
func readTable(r *codec.Reader, table *cell.Table) cell.Cell {
	occupied, lanes := r.Uint(), codec.ReadSlice[uint32](r)
	reduced := !slices.ContainsFunc(lanes, func(lane uint32) bool { return lane >= cell.Prime })
	if !r.Check(reduced && len(lanes) == len(cell.Cell{})*bits.OnesCount64(occupied), "a sketch's table is malformed") {
		return cell.Cell{}
	}
	var sums [cell.Groups]cell.Cell
	for ; occupied != 0; occupied, lanes = occupied&(occupied-1), lanes[len(cell.Cell{}):] {
		slot := bits.TrailingZeros64(occupied)
		table[slot] = cell.Cell(lanes)
		sums[slot/cell.GroupSize] = sums[slot/cell.GroupSize].Plus(table[slot])
	}
	r.Check(len(slices.Compact(sums[:])) == 1, "the groups of a sketch's table disagree")
	return sums[0]
}

// absorb adds other, whose vertex v is ids[v] here. Tables depend on keys alone, so they add as they are.
func (s *incidence) absorb(other *incidence, ids []uint32) {
	other.settle(true)
	s.finish()
	s.mayCancel = s.mayCancel || other.mayCancel
	sources := make([][]uint32, len(s.shards))
	for v, id := range ids[:min(len(ids), other.vertices())] {
		sources[id>>shardBits] = append(sources[id>>shardBits], uint32(v))
	}
	s.addWorkers(min(s.threads, len(sources)))
	parallel.For(s.threads, len(sources), func(thread, shard int) {
		w, reader := s.workers[thread], new(worker)
		for _, source := range sources[shard] {
			v := ids[source]
			for s.depth(v) < other.depth(source) {
				s.deepen(w, v)
			}
			for i, p := range other.tablesOf(source) {
				s.tablesOf(v)[i].AddTable(p)
			}
			l := s.load(w, v)
			for far, count := range other.load(reader, source).all() {
				l.add(ids[far], count)
			}
			s.foldList(w, v, l)
			s.tidy(w, v, l)
			s.store(w, v, l, 0)
		}
		if len(sources[shard]) > 0 {
			s.drain(w, shard, false)
		}
	})
}
