package sketch

import "github.com/edgewise/edgewise/internal/cell"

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
	depth, tables, kept := s.depth(v), s.tablesOf(v), entries[:0]
	for _, e := range entries {
		if s.level(v, e>>1) >= depth {
			kept = append(kept, e)
			continue
		}
		code, column := s.code(v, e>>1)
		// Flipping all 31 bits subtracts a lane from the prime.
		flip, c := -(e&1)&cell.Prime, code.Cell
		tables[code.Level*s.width+column].Add(code.Place, cell.Cell{c[0] ^ flip, c[1] ^ flip, c[2] ^ flip, c[3] ^ flip})
	}
	return kept
}
