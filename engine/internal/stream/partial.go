package stream

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// A partial shard keeps deletions that have no insertion, as negative counts. An insertion
// may then only cancel one, which an insert-only summary cannot know: it would hold an edge
// that is absent. So such a summary takes those deletions only while a reserve can rebuild it.

const useSketches = "use summaries that take deletions, such as the SKETCH kinds"

// checkPartial refuses the first deletion of a partial batch, if a summary could not recover from it.
func (s *Stream) checkPartial(b *update.Batch) error {
	first := slices.IndexFunc(b.Ops, func(op update.Op) bool { return op != update.Insert })
	for _, sl := range s.declared {
		switch {
		case first < 0 || !sl.Spec.Kind.InsertOnly:
		case sl.windowed():
			return &update.Rejected{Index: first, Err: problem.Try(
				problem.New("%s cannot take the deletions of a partial shard", sl.Label), "load the shards in order into one stream, without partial=true")}
		case s.exact == nil:
			return &update.Rejected{Index: first, Err: problem.Try(
				problem.New("%s cannot take the deletions of a partial shard without a reserve that could rebuild it", sl.Label), useSketches)}
		}
	}
	return nil
}

// markStale marks the summaries that a negative count may have misled. One that checks its
// updates may have had to guess the weight of a deletion, which the reserve can put right.
func (s *Stream) markStale() {
	for _, sl := range s.declared {
		sl.stale = sl.stale || sl.Spec.Kind.InsertOnly || s.exact != nil && sl.checks()
	}
}

// owed counts the deletions in the reserve that no insertion has met yet.
func (s *Stream) owed() int64 {
	if !s.partial || s.exact == nil {
		return 0
	}
	return s.Reserve().Owed()
}

// owes reports whether the stream may hold a negative count.
func (s *Stream) owes() bool { return s.partial && s.exact == nil || s.owed() > 0 }
