package stream

import (
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// fill gives an empty summary the edges of the reserve.
func (s *Stream) fill(sl *slot) error {
	checker, _ := sl.Summary.(summary.Checker)
	for b := range s.Reserve().Replay(!sl.Spec.Kind.InsertOnly) {
		if err := s.interrupted(); err != nil {
			return err
		}
		if checker != nil {
			if err := checker.Check(b, true); err != nil {
				return problem.New("%s cannot take the edges of %s: %v", sl.Label, s.Name, err)
			}
		}
		sl.Apply(b)
	}
	return nil
}

// Interruptible lets ctx stop the rebuilding and filling of summaries, until done is called.
// A statement that is stopped there must be rolled back.
func (s *Stream) Interruptible(ctx context.Context) (done func()) {
	outer := s.ctx
	s.ctx = ctx
	return func() { s.ctx = outer }
}

func (s *Stream) interrupted() error {
	if s.ctx == nil {
		return nil
	}
	return s.ctx.Err()
}

// repair rebuilds a damaged summary, if there is a reserve to do it from.
func (s *Stream) repair(sl *slot) error {
	if s.exact == nil || !sl.damaged() {
		return nil
	}
	fresh, err := s.rebuilt(sl.Spec)
	if err == nil {
		sl.Summary, sl.stale, s.partial = fresh.Summary, false, s.owes()
	}
	return err
}

// rebuilt returns a new summary with the edges of the reserve.
func (s *Stream) rebuilt(spec summary.Spec) (*slot, error) {
	fresh, err := s.newSlot(spec)
	if err != nil {
		return nil, err
	}
	return fresh, s.fill(fresh)
}

// dropReserve lets the exact copy go, after all that depends on it has been made whole.
func (s *Stream) dropReserve() error {
	if s.exact == nil {
		return nil
	}
	for _, sl := range s.declared {
		if err := s.repair(sl); err != nil {
			return err
		}
	}
	for _, sl := range s.implicit {
		if err := s.fill(sl); err != nil {
			return err
		}
	}
	owed := s.owed()
	s.unchecked, s.partial = s.unchecked+owed, owed > 0
	s.exact, s.history = nil, history{lost: true}
	return nil
}

// outgrowReserve drops a sized reserve that is too small, and says so.
func (s *Stream) outgrowReserve(why string) error {
	limit := s.Reserve().Limit()
	if err := s.dropReserve(); err != nil {
		return err
	}
	s.outgrown, s.warning = limit, ""
	s.notices = append(s.notices, fmt.Sprintf("%s %s, so its exact reserve is dropped. It can still be asked for %s", s.Name, why, s.askable()))
	return nil
}

func tooManyEdges(limit int64) string {
	return "has more than " + value.Counted(limit, "distinct edge")
}

// noteFilling warns once, when the reserve is 80% full.
func (s *Stream) noteFilling() {
	if s.exact == nil || s.nearlyFull || !s.exact.LastResort || s.WindowOnly() {
		return
	}
	if reserve := s.Reserve(); reserve.Distinct() >= reserve.Limit()-reserve.Limit()/5 {
		s.nearlyFull = true
		s.warning = fmt.Sprintf("the exact reserve of %s is 80%% full; past %s it is dropped. "+
			"ALTER STREAM %s ADD the summaries that you will need, or EXACT to keep every edge",
			s.Name, value.Counted(reserve.Limit(), "edge"), s.Name)
	}
}
