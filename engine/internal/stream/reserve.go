package stream

import (
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/problem"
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

// repair rebuilds a damaged or idle summary, if there is a reserve to do it from.
func (s *Stream) repair(sl *slot) error {
	if s.exact == nil || !sl.damaged() {
		return nil
	}
	fresh, err := s.rebuilt(sl.Spec)
	if err != nil {
		return err
	}
	if !sl.idle() {
		s.partial = s.owes()
	}
	sl.Summary, sl.stale = fresh.Summary, false
	return nil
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
	s.settle()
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
	s.exact, s.sizing, s.history = nil, asDeclared, history{lost: true}
	return nil
}

// outgrowReserve drops a sized reserve that is too small, and says so.
func (s *Stream) outgrowReserve(why string) error {
	label := s.exact.Label
	if err := s.dropReserve(); err != nil {
		return err
	}
	s.outgrown, s.warning = label, ""
	s.notices = append(s.notices, fmt.Sprintf("%s %s, so its exact reserve is dropped. It can still be asked for %s", s.Name, why, s.askable()))
	return nil
}
