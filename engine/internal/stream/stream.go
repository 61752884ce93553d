// Package stream is one stream: its names, its summaries and its reserve, kept in step.
package stream

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries"
)

// maxSummaries keeps a stored file from claiming any amount of work.
const maxSummaries = 64

// Stream is not safe for concurrent use.
type Stream struct {
	Name string
	env  summary.Env

	declared []*slot // all that the user declared, but the exact copy
	exact    *slot   // the exact copy, sized or not; nil once it is gone
	implicit []*slot // filled when the exact copy goes
	history  history

	progress
	notices []string
	warning string          // that the reserve is filling, unless it goes before the user is told
	ctx     context.Context // see Interruptible
	targets []*slot         // scratch space of feed
	view    plan.Stream

	absent   int64                   // deletions of bulk changes that were counted, and then found no copy
	redone   bool                    // those are of a log or a feed, and are not to be reported
	solvedAt map[summary.Topic]int64 // see makeRoomFor
	limited  bool                    // see Fit

	mostEdges, mostBytes int64 // as the exact copy is declared
	weighAt              int64 // its size at which a bare stream next thinks of handing over
}

// progress is what a stream knows about the updates that it took.
type progress struct {
	inserts, deletes int64
	unchecked        int64 // deletions that nothing could match with an insertion
	partial          bool  // it may hold deletions of another shard's insertions
	weighted         bool  // some insertion had a weight other than 1
	nearlyFull       bool  // the user has been told that the reserve is filling

	newest                    int64 // the latest time of an insertion, or update.NoTime
	explicitTimes, clockTimes bool

	sizing   sizing
	arrived  int    // vertices, as of the last update that was applied
	outgrown string // the label of the reserve that it outgrew, if it did

	forgetsNames    bool
	namesAfterSweep int
}

// slot is a summary with its declaration.
type slot struct {
	*plan.Candidate
	summary.Summary
	// stale means that it must be rebuilt from the reserve, whatever it says of itself.
	// It is not fed meanwhile. Without a reserve it can answer nothing.
	stale bool
	// unasked counts the updates of bulk changes that it has taken since its last question.
	unasked int64
}

// New returns an empty stream. Unless specs declare an exact copy, it gets the default reserve.
// Without specs it is a bare stream. If a summary is refused, at is its index.
func New(name string, specs []summary.Spec, seed uint64, threads int) (s *Stream, at int, err error) {
	s = &Stream{Name: name, env: summary.Env{Names: names.New(seed), Seed: seed, Threads: threads}}
	s.newest = update.NoTime
	hasExact := false
	for i, spec := range specs {
		if spec.Kind.Role == summary.ExactCopy && hasExact {
			return nil, i, problem.New("%s is declared twice", spec.Kind.Name)
		}
		hasExact = hasExact || spec.Kind.Role == summary.ExactCopy
		if err := s.Add(spec); err != nil {
			return nil, i, err
		}
	}
	for _, kind := range summaries.Catalogue() {
		switch {
		case kind.Role == summary.Implicit, kind.Name == bareSummary && len(specs) == 0:
			err = s.addByDefault(kind, nil)
		case kind.Role == summary.ExactCopy && !hasExact && !s.ReadOnly():
			err = s.addByDefault(kind, summary.Params{"edges": int64(defaultReserve)})
		}
		if err != nil {
			return nil, 0, err
		}
	}
	if len(specs) == 0 {
		s.setReserve(s.exact, bare)
	} else if !hasExact && s.exact != nil {
		s.setReserve(s.exact, whileSparse)
	}
	for _, sl := range s.declared {
		sl.stale = s.rebuildable(sl)
	}
	return s, 0, nil
}

func (s *Stream) addByDefault(kind *summary.Kind, params summary.Params) error {
	spec, err := kind.Declare(value.Span{}, params)
	if err != nil {
		return err
	}
	return s.Add(spec)
}

func (s *Stream) newSlot(spec summary.Spec) (*slot, error) {
	made, err := spec.Kind.New(spec, s.env)
	if err != nil {
		return nil, err
	}
	return slotFor(spec, made), nil
}

func slotFor(spec summary.Spec, made summary.Summary) *slot {
	sl := &slot{Candidate: plan.NewCandidate(spec), Summary: made}
	sl.LastResort = spec.Kind.Role == summary.ExactCopy && len(spec.Given) > 0
	return sl
}

// Names is the stream's dictionary. It stays the same object for the stream's life.
func (s *Stream) Names() *names.Dict { return s.env.Names }

// Counts returns the insertions and the deletions that the stream has taken.
func (s *Stream) Counts() (inserts, deletes int64) {
	s.settle()
	return s.inserts, s.deletes
}

// Newest is the latest time of an insertion, or update.NoTime.
func (s *Stream) Newest() int64 { return s.newest }

// Builder returns the summary of a read-only stream, or nil.
func (s *Stream) Builder() summary.Builder {
	for _, sl := range s.declared {
		if builder, ok := sl.Summary.(summary.Builder); ok {
			return builder
		}
	}
	return nil
}

// ReadOnly reports whether the stream was made by CREATE STREAM ... AS.
func (s *Stream) ReadOnly() bool { return s.Builder() != nil }

// Reserve returns the exact copy, or nil.
func (s *Stream) Reserve() summary.Reserve {
	if s.exact == nil {
		return nil
	}
	return s.exact.Summary.(summary.Reserve)
}

// WindowOnly reports whether the stream declares windows and nothing else but a sized reserve.
func (s *Stream) WindowOnly() bool {
	return len(s.declared) > 0 && (s.exact == nil || s.sized()) &&
		!slices.ContainsFunc(s.declared, func(sl *slot) bool { return !sl.windowed() })
}

func (sl *slot) windowed() bool { return sl.Spec.Kind.Role == summary.Windowed }

func (sl *slot) damaged() bool {
	damageable, ok := sl.Summary.(summary.Damageable)
	return sl.stale || ok && damageable.Damaged()
}

// slots yields every summary.
func (s *Stream) slots(yield func(*slot) bool) {
	for _, sl := range s.declared {
		if !yield(sl) {
			return
		}
	}
	if s.exact != nil && !yield(s.exact) {
		return
	}
	for _, sl := range s.implicit {
		if !yield(sl) {
			return
		}
	}
}

// View describes the stream to the planner. It is valid until the next call.
func (s *Stream) View() *plan.Stream {
	s.view = plan.Stream{Name: s.Name, Candidates: s.view.Candidates[:0], WindowOnly: s.WindowOnly(), HasReserve: s.exact != nil}
	if s.sizing == bare {
		s.exact.LastResort = len(s.declared) > 1 // what the user added is asked first
	}
	for sl := range s.slots {
		sl.Damaged, sl.Standby = s.exact == nil && sl.damaged(), s.standsBy(sl)
		s.view.Candidates = append(s.view.Candidates, sl.Candidate)
	}
	return &s.view
}

// Bytes is the memory that the stream holds.
func (s *Stream) Bytes() int64 {
	total := s.env.Names.Bytes() + s.history.bytes
	for sl := range s.slots {
		total += sl.Bytes()
	}
	return total
}

// TakeNotices returns what the user has yet to be told.
func (s *Stream) TakeNotices() []string {
	notices := slices.Compact(s.notices)
	if s.warning != "" {
		notices = append(notices, s.warning)
	}
	s.notices, s.warning = nil, ""
	return notices
}
