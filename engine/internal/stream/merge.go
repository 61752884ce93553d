package stream

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary"
)

// CheckMerge says why other cannot be merged into s, if it cannot. It changes neither.
func (s *Stream) CheckMerge(other *Stream) error {
	if other.ReadOnly() {
		return problem.Try(problem.New("%s was made by CREATE STREAM ... AS, and cannot be merged", other.Name), "merge its source instead")
	}
	if s.env.Seed != other.env.Seed {
		return problem.Try(problem.New("%s has seed %d, and %s has seed %d", s.Name, s.env.Seed, other.Name, other.env.Seed),
			"build both with the same --seed")
	}
	for _, pair := range [][2]*Stream{{s, other}, {other, s}} {
		if err := pair[0].checkShape(pair[1]); err != nil {
			return err
		}
	}
	for _, sl := range s.declared {
		if sl.Spec.Kind.Merge(sl.Spec) == summary.MergeRefused {
			return problem.Try(problem.New("%s cannot be merged", sl.Label), "drop it from both streams first")
		}
		if sl.Spec.Kind.InsertOnly && (s.exact == nil || other.exact == nil) && (s.owes() || other.owes()) {
			return problem.Try(problem.New("%s cannot take the deletions of a partial shard, and there is no reserve on both sides that could rebuild it", sl.Label),
				useSketches)
		}
	}
	if s.timed() && (s.explicitTimes && other.clockTimes || s.clockTimes && other.explicitTimes) {
		return problem.New("one of %s and %s has explicit times and the other the clock's, which would expire them", s.Name, other.Name)
	}
	return nil
}

// checkShape looks for a summary of s that other lacks.
func (s *Stream) checkShape(other *Stream) error {
	const remedy = "declare both streams with the same summaries"
	for _, sl := range s.declared {
		if other.twin(sl.Spec) != nil {
			continue
		}
		instead := "does not"
		if at := slices.IndexFunc(other.declared, func(o *slot) bool { return o.Spec.Kind == sl.Spec.Kind && s.twin(o.Spec) == nil }); at >= 0 {
			instead = "has " + other.declared[at].Label
		}
		return problem.Try(problem.New("%s has %s, and %s %s", s.Name, sl.Label, other.Name, instead), remedy)
	}
	if s.exact != nil && !s.sized() && (other.exact == nil || other.sized()) {
		return problem.Try(problem.New("%s has %s, and %s does not", s.Name, s.exact.Label, other.Name), remedy)
	}
	return nil
}

func (s *Stream) twin(spec summary.Spec) *slot {
	for sl := range s.slots {
		if sl.Spec.Same(spec) {
			return sl
		}
	}
	return nil
}

// Merge adds other, which has passed CheckMerge, and stays as it is.
// After an error s is half changed.
func (s *Stream) Merge(other *Stream) error {
	other.settle()
	if s.exact != nil && other.exact == nil {
		if err := s.outgrowReserve("is merged with a stream that has no reserve"); err != nil {
			return err
		}
	}
	ids := make([]uint32, other.env.Names.Len())
	for v := range ids {
		ids[v] = s.env.Names.Intern(other.env.Names.Name(uint32(v)))
	}
	s.absorbProgress(other.progress)
	s.partial = s.partial || other.owes()
	if err := s.mergeDeclared(other, ids); err != nil {
		return err
	}
	if s.exact == nil {
		s.unchecked += other.owed()
		return s.mergeImplicit(other, ids)
	}
	reserve := s.Reserve()
	reserve.Merge(other.exact.Summary, ids)
	if s.partial {
		s.markStale()
	}
	if s.arrived = s.env.Names.Len(); reserve.MostDistinct() > s.edgeLimit() && reserve.Distinct() > s.edgeLimit() {
		return s.outgrowReserve(s.tooManyEdges())
	}
	s.noteFilling()
	_, err := s.checkSize()
	return err
}

func (s *Stream) mergeDeclared(other *Stream, ids []uint32) error {
	for _, sl := range s.declared {
		from := other.twin(sl.Spec)
		if s.exact != nil && (sl.damaged() || from.damaged() && !from.idle()) {
			sl.stale = true
			continue
		}
		if other.exact != nil && from.damaged() {
			var err error
			if from, err = other.rebuilt(from.Spec); err != nil {
				return err
			}
		}
		if ordered, ok := sl.Summary.(summary.OrderedMerger); ok && other.exact != nil {
			ordered.MergeBeside(from.Summary, ids, other.Reserve().Replay(false))
		} else {
			sl.Summary.(summary.Merger).Merge(from.Summary, ids)
		}
		if sl.Spec.Kind.Merge(sl.Spec) == summary.MergeWeakens {
			s.notices = append(s.notices, "merging weakens the guarantee of "+sl.Label+"; its answers carry the bounds that hold")
		}
		if err := s.interrupted(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stream) mergeImplicit(other *Stream, ids []uint32) error {
	for _, sl := range s.implicit {
		from := other.twin(sl.Spec)
		if other.exact != nil {
			var err error
			if from, err = other.rebuilt(sl.Spec); err != nil {
				return err
			}
		}
		sl.Summary.(summary.Merger).Merge(from.Summary, ids)
	}
	return nil
}

func (s *Stream) absorbProgress(other progress) {
	s.inserts += other.inserts
	s.deletes += other.deletes
	s.unchecked += other.unchecked
	s.newest = max(s.newest, other.newest)
	s.explicitTimes = s.explicitTimes || other.explicitTimes
	s.clockTimes = s.clockTimes || other.clockTimes
	s.weighted = s.weighted || other.weighted
	s.forgetsNames = s.forgetsNames || other.forgetsNames
	s.history = history{lost: true}
}
