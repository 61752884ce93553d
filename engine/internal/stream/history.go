package stream

import (
	"fmt"
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	maxHistory = 1_000_000
	// historyPage is the size up to which single updates share a batch.
	historyPage = 1024
)

// history is the stream's updates in order, while they are few. The reserve does
// not know their order, which a window that is added later needs.
type history struct {
	batches []*update.Batch
	updates int
	bytes   int64
	lost    bool
}

func (h *history) record(b *update.Batch) {
	if h.updates += b.Len(); h.lost || h.updates > maxHistory {
		*h = history{lost: true}
		return
	}
	h.bytes += int64(8*b.Len() + len(b.Ops) + 8*len(b.Weights) + 8*len(b.Times))
	if last := len(h.batches) - 1; last >= 0 && h.batches[last].Len()+b.Len() <= historyPage {
		for i := range b.Len() {
			h.batches[last].Append(b.At(i))
		}
	} else if b.Len() > 0 {
		h.batches = append(h.batches, b.Clone())
	}
}

// snapshot returns a history that shares the updates. Either may then record more.
func (h history) snapshot() history {
	if h.batches = slices.Clone(h.batches); len(h.batches) > 0 {
		last := &h.batches[len(h.batches)-1]
		*last = (*last).Slice(0, (*last).Len())
	}
	return h
}

// fillWindow replays the history into a new window.
func (s *Stream) fillWindow(window *slot) error {
	if s.history.lost {
		return problem.Try(problem.New("%s no longer knows the order of its updates, which %s needs; it keeps the order of up to %s, until a merge, a partial shard or DELETE VERTEX",
			s.Name, window.Label, value.Count(maxHistory)), "create a stream WITH %s and load the edges into it", window.Label)
	}
	// The history may hold deletions that found no copy, so it passes through a reserve of its own.
	sieve, err := s.newSlot(s.exact.Spec)
	if err != nil {
		return err
	}
	now, stamped := time.Now().UnixMicro(), 0
	for _, b := range s.history.batches {
		b = b.Clone()
		_, kept := sieve.Summary.(summary.Reserve).Admit(b, summary.Admission{Limit: unlimited})
		if b = b.Slice(0, kept); window.Spec.Span.Micros > 0 {
			for i, at := range b.TimeColumn() {
				if at == update.NoTime && b.Op(i) == update.Insert {
					b.Times[i] = now
					stamped++
				}
			}
		}
		window.Apply(b)
	}
	if stamped == 0 {
		return nil
	}
	if s.explicitTimes {
		return problem.New("%s cannot place the %s of %s that came without a time", window.Label, value.Counted(stamped, "insertion"), s.Name)
	}
	s.clockTimes, s.newest = true, now
	s.notices = append(s.notices, fmt.Sprintf("%s had no time, and entered the window with the present one", value.Counted(stamped, "insertion")))
	return nil
}
