package stream

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Apply takes a prepared change, and overwrites its batch. It can fail, leaving the
// stream half changed, only if MayFail or while the stream is Interruptible.
func (s *Stream) Apply(c Change) (Outcome, error) {
	if c.Unreported {
		c.Bulk, s.redone = true, true
	} else if s.redone {
		s.Settle()
	}
	return s.apply(c)
}

func (s *Stream) apply(c Change) (Outcome, error) {
	b, outcome := dropLoops(c.Batch)
	s.noteTimes(c, b)
	s.weighted = s.weighted || hasWeights(b)
	if s.exact != nil {
		if b = s.admit(c, b, &outcome); b == nil {
			s.arrived = s.env.Names.Len()
			s.noteFilling()
			return outcome, nil
		}
		if err := s.outgrowReserve(s.tooManyEdges()); err != nil {
			return outcome, err
		}
		if err := s.check(b, c.Partial); err != nil {
			return outcome, problem.New("once the reserve of %s is dropped: %v", s.Name, err)
		}
	}
	s.feed(b, c.Partial, &outcome)
	s.unchecked -= c.Checked
	return outcome, nil
}

// admit gives b to the reserve and then to the other summaries. It returns the updates that the reserve has no room for, or nil.
func (s *Stream) admit(c Change, b *update.Batch, outcome *Outcome) (rest *update.Batch) {
	reserve := s.Reserve()
	terms := summary.Admission{Limit: s.edgeLimit(), Partial: c.Partial, Unchecked: c.Bulk && s.rest(b.Len())}
	if b.Len() >= parallelBatch && !s.partial && b.Deletions() == 0 && reserve.MostDistinct()+int64(b.Len()) <= terms.Limit {
		s.admitBeside(b, terms, outcome)
		return nil
	}
	for {
		weighted := b.Weights != nil
		taken, kept := reserve.Admit(b, terms)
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
		s.feed(admitted, c.Partial, outcome)
		if taken == b.Len() {
			return nil
		}
		// The vertices count as they arrive, so that the place where the reserve ends does not depend on batches.
		s.arrived = max(s.arrived, int(slices.Max(b.Src[:taken+1]))+1, int(slices.Max(b.Dst[:taken+1]))+1)
		if b = b.Slice(taken, b.Len()); s.edgeLimit() == terms.Limit {
			return b
		}
		terms.Limit = s.edgeLimit()
	}
}

// admitBeside is for a batch that the reserve is sure to take as it is, so that the others need not wait for it.
func (s *Stream) admitBeside(b *update.Batch, terms summary.Admission, outcome *Outcome) {
	threads := 1
	if slices.ContainsFunc(s.declared, func(sl *slot) bool { return !sl.stale }) {
		threads = s.env.Threads
	}
	var fed Outcome
	parallel.Both(threads, func() { s.Reserve().Admit(b, terms) }, func() {
		s.history.record(b)
		s.feed(b, terms.Partial, &fed)
	})
	outcome.Add(fed)
}

// BestBatch is how many updates like those of c are best applied at once. It is large where the reserve must
// check their deletions, since it packs most of its pages again for each such batch.
func (s *Stream) BestBatch(c Change) int {
	const least, most = 1 << 18, 1 << 22
	if s.exact == nil || s.limited || !s.partial && c.Deletions() == 0 ||
		!c.Partial && !slices.ContainsFunc(s.declared, func(sl *slot) bool { return !sl.stale }) {
		return 0
	}
	return int(min(max(least, s.Reserve().MostDistinct()/6), most))
}

// Settle ends some bulk changes, and returns the correction to their outcomes.
func (s *Stream) Settle() (correction Outcome) {
	if s.settle(); !s.redone {
		correction = Outcome{Deleted: -s.absent, Absent: s.absent}
	}
	s.absent, s.redone = 0, false
	return correction
}

// settle makes the counts true.
func (s *Stream) settle() {
	if s.exact != nil {
		absent := s.Reserve().Settle()
		s.deletes, s.absent = s.deletes-absent, s.absent+absent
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

	s.targets = s.targets[:0]
	for _, sl := range s.declared {
		if !sl.stale || s.exact == nil {
			s.targets = append(s.targets, sl)
		}
	}
	if s.exact == nil {
		if s.unchecked += deleted; !s.WindowOnly() {
			s.targets = append(s.targets, s.implicit...)
		}
	}
	targets := s.targets
	if b.Len() < parallelBatch {
		for _, sl := range targets {
			sl.Apply(b)
		}
	} else {
		parallel.For(s.env.Threads, len(targets), func(_, i int) { targets[i].Apply(b) })
	}
	clear(s.targets)
}
