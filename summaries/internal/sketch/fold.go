package sketch

type block struct{}

// fold adds to the tables of v the entries that lie below its depth. It moves the
// others to the front, and returns them.
func (s *incidence) fold(_ *worker, v uint32, entries []uint32) []uint32 {
	depth, tables, kept := s.depth(v), s.tablesOf(v), entries[:0]
	if depth == 0 {
		return entries
	}
	for _, e := range entries {
		if s.level(v, e>>1) >= depth {
			kept = append(kept, e)
			continue
		}
		near, far := v, e>>1
		if e&1 != 0 {
			near, far = far, near
		}
		code, column := s.code(near, far)
		tables[code.Level*s.width+column].table().Add(code.Place, code.Cell)
	}
	return kept
}
