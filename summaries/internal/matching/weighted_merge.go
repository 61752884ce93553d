package matching

import (
	"slices"

	"github.com/edgewise/edgewise/internal/summary"
)

// Merge keeps at least the better of the two matchings, so k parts that have edges
// give at least 1/k of what was promised.
func (s *weighted) Merge(other summary.Summary, ids []uint32) {
	from := other.(*weighted)
	s.grow()
	from.grow()
	s.result = nil
	if s.edges.Len() == 0 && !s.damaged {
		s.adopt(from, ids)
	} else {
		s.absorb(from, ids)
	}
	for v, id := range ids {
		mine, theirs := &s.vertices[id], from.vertices[v]
		mine.share, mine.heaviest = max(mine.share, theirs.share), max(mine.heaviest, theirs.heaviest)
		if from.dropped {
			mine.floor = max(mine.floor, from.covered(theirs))
		}
	}
	s.dropped, s.damaged, s.fractional = s.dropped || from.dropped, s.damaged || from.damaged, s.fractional || from.fractional
}

// adopt takes over another summary's edges and potentials, having none of its own.
func (s *weighted) adopt(from *weighted, ids []uint32) {
	for _, e := range from.newestFirst() {
		s.edges.Add(e.pair.Renumbered(ids), e.entry)
	}
	for v, id := range ids {
		if s.vertices[id] = from.vertices[v]; from.vertices[v].mate != 0 {
			s.vertices[id].mate = ids[from.vertices[v].mate-1] + 1
		}
	}
	s.pushes, s.trimAt = from.pushes, from.trimAt
}

// absorb feeds in another summary's edges, oldest first. They may displace what is here,
// so the better of the two matchings stays as a rival.
func (s *weighted) absorb(from *weighted, ids []uint32) {
	ours, theirs := s.greedyMatching(), from.greedyMatching()
	theirsWins := weightOf(theirs) > weightOf(ours)
	before := s.newestFirst()
	for _, e := range before {
		s.edges.Find(e.pair).rival = false
	}
	for i := 0; i < len(ours) && !theirsWins; i++ {
		s.edges.Find(ours[i].pair).rival = true
	}
	for _, e := range before {
		if e.place == 0 {
			s.demote(e.pair)
		}
	}
	for _, e := range slices.Backward(from.newestFirst()) {
		u, v := e.pair.Renumbered(ids).Ends()
		s.insert(u, v, e.copies)
	}
	for i := 0; i < len(theirs) && theirsWins; i++ {
		s.entryOf(theirs[i].pair.Renumbered(ids), theirs[i].copies).rival = true
	}
}
