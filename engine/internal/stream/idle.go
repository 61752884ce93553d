package stream

import (
	"slices"

	"github.com/edgewise/edgewise/internal/summary"
)

// idle reports whether sl is a linear summary that has been left unbuilt.
func (sl *slot) idle() bool { return sl.stale && sl.Spec.Kind.Linear }

// rebuildable reports whether building sl from the reserve would lose nothing that it holds.
func (s *Stream) rebuildable(sl *slot) bool {
	return s.exact != nil && (sl.stale || sl.Spec.Kind.Linear)
}

// retire empties a summary until it is needed, when the reserve will rebuild it.
func (s *Stream) retire(sl *slot) {
	if empty, err := sl.Spec.Kind.New(sl.Spec, s.env); err == nil { // it has made one before
		sl.Summary, sl.stale, sl.unasked = empty, true, 0
	}
}

// rest lets a linear summary idle again, once building it afresh is cheaper than following a load.
// It reports whether no summary is being fed, so that none needs its deletions checked.
func (s *Stream) rest(updates int) (all bool) {
	all = true
	for _, sl := range s.declared {
		sl.unasked += int64(updates)
		if !sl.stale && sl.Spec.Kind.Linear && !s.limited && sl.unasked > parallelBatch+s.Reserve().MostDistinct()/2 {
			s.retire(sl)
		}
		all = all && sl.stale
	}
	return all
}

// largeSketch is the size from which a sketch that could idle is worth letting go for another question's sake.
const largeSketch = 32 << 20

// costly are the questions for which the reserve takes memory in proportion to the edges.
var costly = []summary.Topic{
	summary.Matching, summary.MatchingTable, summary.WeightedMatching, summary.Triangles, summary.TrianglesTable, summary.Clustering,
	summary.SubgraphsTable, summary.WeightedMinCut, summary.AlgebraicConnectivity, summary.Densest, summary.Diameter,
}

// makeRoomFor lets large linear summaries idle again before the reserve solves the whole graph,
// which needs the memory and takes longer than building them afresh would.
func (s *Stream) makeRoomFor(topic summary.Topic) {
	if s.limited || !slices.Contains(costly, topic) {
		return
	}
	// The reserve remembers what it has solved since the last update.
	position := 1 + s.inserts + s.deletes
	if s.solvedAt[topic] == position {
		return
	}
	if s.solvedAt == nil {
		s.solvedAt = map[summary.Topic]int64{}
	}
	s.solvedAt[topic] = position
	for _, sl := range s.declared {
		if !sl.stale && sl.Spec.Kind.Linear && sl.Bytes() > max(largeSketch, s.Reserve().Size()) {
			s.retire(sl)
		}
	}
}
