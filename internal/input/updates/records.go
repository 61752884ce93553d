package updates

// recordState is what a chunk holds for rows that are more than one edge, or less.
type recordState struct {
	Lone []int // the rows, each a loop, that only add a vertex
}

func (s *recordState) reset() { s.Lone = s.Lone[:0] }
