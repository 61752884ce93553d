package stream

import (
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Change is a batch of updates, with all that is needed to apply it the same way again.
type Change struct {
	*update.Batch
	// Partial keeps deletions that have no insertion here.
	Partial bool
	// Checked is the number of its deletions that a summary has vouched for.
	Checked int64
	// Bulk says that more changes follow, and then Settle. Until then, deletions may count that have no copy to remove.
	Bulk bool
	// Unreported is Bulk for a change whose outcome nobody reads, so that no Settle need follow.
	Unreported bool

	explicitTimes, clockTimes bool // set by Prepare
}

// Outcome counts what became of updates.
type Outcome struct {
	Inserted, Deleted int64
	Absent            int64 // deletions that had no copy to remove
	Loops             int64
}

// Add counts other too.
func (o *Outcome) Add(other Outcome) {
	o.Inserted += other.Inserted
	o.Deleted += other.Deleted
	o.Absent += other.Absent
	o.Loops += other.Loops
}

// Prepare checks that every summary can take a change, and gives the clock's time to
// insertions that need one. With clocked they do even if no window needs it.
// The stream does not change. An error about one update is an *update.Rejected.
func (s *Stream) Prepare(c *Change, clocked bool) error {
	if err := s.prepareTimes(c, clocked); err != nil {
		return err
	}
	return s.check(c.Batch, c.Partial)
}

func (s *Stream) timed() bool { return s.TimeWindow() > 0 }

// TimeWindow is the microseconds of the longest window of time, or 0 if there is none.
func (s *Stream) TimeWindow() (micros int64) {
	for _, sl := range s.declared {
		micros = max(micros, sl.Spec.Span.Micros)
	}
	return micros
}

// FollowsClock reports whether the stream has a window that ends at the clock's time.
func (s *Stream) FollowsClock() bool {
	return slices.ContainsFunc(s.declared, func(sl *slot) bool { return sl.Spec.FollowsClock() })
}

func (s *Stream) prepareTimes(c *Change, clocked bool) error {
	timed := s.timed()
	if c.Times == nil && !timed && !clocked {
		return nil
	}
	now, follows := time.Now().UnixMicro(), s.FollowsClock()
	for i, at := range c.TimeColumn() {
		switch explicit := s.explicitTimes || c.explicitTimes; {
		case c.Op(i) != update.Insert || c.Src[i] == c.Dst[i]:
		case follows && (at == update.NoTime || at > now): // a time ahead of the clock would end the window there
			c.Times[i], c.clockTimes = now, true
		case at != update.NoTime:
			c.explicitTimes = true
		case explicit && timed:
			return &update.Rejected{Index: i, Err: problem.Try(
				problem.New("this insertion has no time, but earlier ones had: the clock's time would expire them all"),
				"give it one, with AT or a time column")}
		case !explicit && (timed || clocked):
			c.Times[i], c.clockTimes = now, true
		}
	}
	return nil
}

func (s *Stream) check(b *update.Batch, partial bool) error {
	if partial {
		if err := s.checkPartial(b); err != nil {
			return err
		}
	}
	for _, sl := range s.declared {
		if checker, ok := sl.Summary.(summary.Checker); ok {
			// The reserve of a shard cannot look up what another shard inserted.
			if err := checker.Check(b, s.exact != nil && !partial); err != nil {
				return err
			}
		}
	}
	return nil
}

func (sl *slot) checks() bool {
	_, checks := sl.Summary.(summary.Checker)
	return checks
}

// CanReject reports whether Prepare may refuse an update of c.
func (s *Stream) CanReject(c Change) bool {
	return c.Partial || s.timed() || slices.ContainsFunc(s.declared, (*slot).checks)
}

// MayFail reports whether Apply may fail on a change that Prepare has passed. That takes
// a reserve which goes on the way, as the checks relied on it.
func (s *Stream) MayFail(c Change) bool {
	return s.sized() && s.Reserve().MostDistinct()+int64(c.Len()) > s.edgeLimit() &&
		(c.Partial || slices.ContainsFunc(s.declared, (*slot).checks))
}

// Part returns the updates of c from index from up to index to, as a change of their own whose batch is room.
func (c Change) Part(from, to int, room *update.Batch) Change {
	if to < c.Len() {
		c.Checked = 0 // they count with the last part
	}
	*room = *c.Slice(from, to)
	c.Batch = room
	return c
}

// dropLoops filters out self-loops, and deletions at unknown vertices, which look like them.
func dropLoops(b *update.Batch) (*update.Batch, Outcome) {
	var outcome Outcome
	src, dst := b.Src, b.Dst[:len(b.Src)]
	kept := vector.FirstEqual(src, dst)
	if kept == len(src) {
		return b, outcome
	}
	for i := kept; i < len(src); i++ {
		switch {
		case src[i] != dst[i]:
			b.Move(kept, i)
			kept++
		case b.Op(i) == update.Insert:
			outcome.Loops++
		default:
			outcome.Absent++
		}
	}
	return b.Slice(0, kept), outcome
}

func (s *Stream) noteTimes(c Change, b *update.Batch) {
	if c.explicitTimes && !s.explicitTimes && (s.clockTimes || c.clockTimes) && s.timed() && !s.FollowsClock() {
		s.notices = append(s.notices, "earlier insertions took the clock's time, so times far before it are already outside the window")
	}
	s.explicitTimes, s.clockTimes = s.explicitTimes || c.explicitTimes, s.clockTimes || c.clockTimes
	for i, at := range b.Times {
		if at > s.newest && b.Op(i) == update.Insert {
			s.newest = at
		}
	}
}

// Copies returns the number of copies of an edge, if anything in the stream knows it.
func (s *Stream) Copies(u, v uint32) (copies int64, known bool) {
	if s.exact != nil {
		return s.Reserve().Copies(u, v)
	}
	for _, sl := range s.declared {
		if counter, ok := sl.Summary.(summary.Counter); ok && !sl.stale && (!sl.windowed() || len(s.declared) == 1) {
			if copies, known = counter.Copies(u, v); known {
				return copies, true
			}
		}
	}
	return 0, false
}
