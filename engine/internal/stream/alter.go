package stream

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Add declares one more summary and fills it from the reserve. A new exact copy
// takes the old one's place. On an error nothing has changed.
func (s *Stream) Add(spec summary.Spec) error {
	for _, sl := range s.declared {
		if sl.Spec.Same(spec) {
			return problem.New("%s already has %s", s.Name, sl.Label)
		}
	}
	if len(s.declared) == maxSummaries && spec.Kind.Role != summary.Implicit && spec.Kind.Role != summary.ExactCopy {
		return problem.New("a stream has at most %d summaries", maxSummaries)
	}
	added, err := s.newSlot(spec)
	if err != nil {
		return err
	}
	inserts, deletes := s.Counts()
	empty := inserts == 0 && deletes == 0
	if !empty && s.exact == nil {
		return problem.Try(problem.New("%s holds no exact copy of its edges to fill %s from", s.Name, added.Label),
			"create a stream WITH %s and load the edges into it", added.Label)
	}
	switch {
	case spec.Kind.Role == summary.ExactCopy:
		return s.replaceReserve(added)
	case spec.Kind.Role == summary.Implicit:
		s.implicit = append(s.implicit, added)
		return nil
	case s.rebuildable(added):
		added.stale = true
	case empty:
	case added.windowed():
		err = s.fillWindow(added)
	default:
		err = s.fill(added)
	}
	if err == nil {
		s.declared = append(s.declared, added)
	}
	return err
}

func (s *Stream) replaceReserve(added *slot) error {
	spec := added.Spec
	switch none := spec.Has("edges") && spec.Int("edges") == 0; {
	case s.exact == nil && none:
		return nil
	case s.exact == nil:
	case none:
		return s.Drop(s.exact.Candidate)
	case spec.Has("edges") && s.Reserve().Distinct() > int64(spec.Int("edges")):
		return problem.New("%s has %s, which is more than %s holds", s.Name, value.Counted(s.Reserve().Distinct(), "edge"), added.Label)
	case spec.Has("memory") && s.Reserve().Size() > spec.Size("memory"):
		return problem.New("the edges of %s take %s, which is more than %s holds", s.Name, value.Size(float64(s.Reserve().Size())), added.Label)
	default:
		added.Summary = s.exact.Summary
	}
	s.setReserve(added, asDeclared)
	s.nearlyFull, s.outgrown = false, ""
	return nil
}

// Drop removes a summary of View.
func (s *Stream) Drop(dropped *plan.Candidate) error {
	if len(s.declared) == 0 || len(s.declared) == 1 && s.exact == nil {
		return problem.Try(problem.New("%s is all that %s keeps", dropped.Label, s.Name), "use DROP STREAM %s to remove it all", s.Name)
	}
	if s.exact != nil && s.exact.Candidate == dropped {
		return s.dropReserve()
	}
	if s.sizing == bare && s.declared[0].Candidate == dropped {
		s.sizing, s.exact.LastResort = whileSparse, true
	}
	s.declared = slices.DeleteFunc(s.declared, func(sl *slot) bool { return sl.Candidate == dropped })
	return nil
}
