package sketch

import "github.com/edgewise/edgewise/summaries/internal/cell"

const leastForVectors = 4

// fold adds to the tables of v the entries that lie below its depth. It moves the
// others to the front, and returns them.
func (s *incidence) fold(w *worker, v uint32, entries []uint32) []uint32 {
	switch {
	case s.depth(v) == 0:
		return entries
	case s.kernel != nil && len(entries) >= leastForVectors:
		return s.foldVectors(w, v, entries)
	}
	depth, kept := s.depth(v), entries[:0]
	for _, e := range entries {
		if s.level(v, e>>1) >= depth {
			kept = append(kept, e)
		} else {
			s.foldCopies(v, e>>1, 1+e&1*(cell.Prime-2))
		}
	}
	return kept
}

// foldCopies adds to the tables of v an edge that lies below its depth. The count is a residue.
func (s *incidence) foldCopies(v, far, count uint32) {
	for side := range s.sides() {
		near := s.node(v, side)
		code, column := s.code(near, s.across(near, far))
		if count != 1 {
			code.Cell = code.Cell.Times(count)
		}
		s.tablesAt(near, code.Level)[column].Add(code.Place, code.Cell)
	}
}
