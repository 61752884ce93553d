package stream

import (
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/base/problem"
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

func (s *Stream) timed() bool {
	return slices.ContainsFunc(s.declared, func(sl *slot) bool { return sl.Spec.Span.Micros > 0 })
}

func (s *Stream) prepareTimes(c *Change, clocked bool) error {
	timed := s.timed()
	if c.Times == nil && !timed && !clocked {
		return nil
	}
	now := time.Now().UnixMicro()
	for i, at := range c.TimeColumn() {
		switch explicit := s.explicitTimes || c.explicitTimes; {
		case c.Op(i) != update.Insert || c.Src[i] == c.Dst[i]:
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
	return s.exact != nil && s.exact.LastResort && s.Reserve().Distinct()+int64(c.Len()) > s.Reserve().Limit() &&
		(c.Partial || slices.ContainsFunc(s.declared, (*slot).checks))
}

// Part returns the updates of c from index from up to index to, as a change of their own.
func (c Change) Part(from, to int) Change {
	if to < c.Len() {
		c.Checked = 0 // they count with the last part
	}
	c.Batch = c.Slice(from, to)
	return c
}

// Apply takes a prepared change, and overwrites its batch. It can fail, leaving the
// stream half changed, only if MayFail or while the stream is Interruptible.
func (s *Stream) Apply(c Change) (Outcome, error) {
	b, outcome := dropLoops(c.Batch)
	s.noteTimes(c, b)
	s.weighted = s.weighted || hasWeights(b)
	if s.admitsUnchanged(b) {
		parallel.For(s.env.Threads, 2, func(_, task int) {
			if task == 0 {
				s.Reserve().Admit(b, c.Partial)
			} else {
				s.history.record(b)
				s.feed(b, c.Partial, &outcome)
			}
		})
		s.noteFilling()
		return outcome, nil
	}
	if s.exact != nil {
		weighted := b.Weights != nil
		taken, kept := s.Reserve().Admit(b, c.Partial)
		outcome.Absent += int64(taken - kept)
		admitted := b
		if kept < b.Len() {
			admitted = b.Slice(0, kept)
		}
		asGiven := *admitted
		if !weighted {
			asGiven.Weights = nil // those that the reserve filled in would only take room
		}
		s.history.record(&asGiven)
		s.feed(admitted, c.Partial, &outcome)
		if taken == b.Len() {
			s.noteFilling()
			return outcome, nil
		}
		if err := s.outgrowReserve(tooManyEdges(s.Reserve().Limit())); err != nil {
			return outcome, err
		}
		b = b.Slice(taken, b.Len())
		if err := s.check(b, c.Partial); err != nil {
			return outcome, problem.New("once the reserve of %s is dropped: %v", s.Name, err)
		}
	}
	s.feed(b, c.Partial, &outcome)
	s.unchecked -= c.Checked
	return outcome, nil
}

// admitsUnchanged reports whether the reserve is sure to take all of a large batch as it is,
// so that the other summaries need not wait for it.
func (s *Stream) admitsUnchanged(b *update.Batch) bool {
	if s.exact == nil || s.partial || b.Len() < parallelBatch || b.Deletions() > 0 {
		return false
	}
	reserve := s.Reserve()
	return reserve.Limit() < 0 || reserve.Distinct()+int64(b.Len()) <= reserve.Limit()
}

// dropLoops filters out self-loops, and deletions at unknown vertices, which look like them.
func dropLoops(b *update.Batch) (*update.Batch, Outcome) {
	var outcome Outcome
	src, dst := b.Src, b.Dst[:len(b.Src)]
	kept := 0
	for kept < len(src) && src[kept] != dst[kept] {
		kept++
	}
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
	if c.explicitTimes && !s.explicitTimes && (s.clockTimes || c.clockTimes) && s.timed() {
		s.notices = append(s.notices, "earlier insertions took the clock's time, so times far before it are already outside the window")
	}
	s.explicitTimes, s.clockTimes = s.explicitTimes || c.explicitTimes, s.clockTimes || c.clockTimes
	for i, at := range b.Times {
		if at > s.newest && b.Op(i) == update.Insert {
			s.newest = at
		}
	}
}

// parallelBatch is the size from which a batch is worth a goroutine for each summary.
const parallelBatch = 4096

// feed gives a batch to every summary but the reserve, and counts it.
func (s *Stream) feed(b *update.Batch, partial bool, outcome *Outcome) {
	if b.Len() == 0 {
		return
	}
	deleted := int64(b.Deletions())
	inserted := int64(b.Len()) - deleted
	s.inserts, s.deletes = s.inserts+inserted, s.deletes+deleted
	outcome.Add(Outcome{Inserted: inserted, Deleted: deleted})
	if partial && deleted > 0 {
		s.partial, s.history = true, history{lost: true}
	}
	if s.partial {
		s.markStale()
	}

	targets := s.declared
	if s.exact == nil {
		s.unchecked += deleted
		if !s.WindowOnly() {
			s.targets = append(append(s.targets[:0], s.declared...), s.implicit...)
			targets = s.targets
		}
	}
	if b.Len() < parallelBatch {
		for _, sl := range targets {
			sl.Apply(b)
		}
	} else {
		parallel.For(s.env.Threads, len(targets), func(_, i int) { targets[i].Apply(b) })
	}
	clear(s.targets)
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
