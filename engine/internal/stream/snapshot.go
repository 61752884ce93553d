package stream

import (
	"bytes"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Mark is a state of a stream, but for its summaries. It shares the names and the exact copy, and copies neither.
type Mark struct {
	names *names.Dict
	epoch uint64 // of the stream's own dictionary, while that starts with these names
	progress
	history history
	spec    summary.Spec
	reserve summary.Reserve // nil if there is none
}

// Mark returns the present state, and writes to w the summaries that the exact copy cannot stand for.
func (s *Stream) Mark(w *codec.Writer) *Mark {
	s.settle()
	m := &Mark{names: s.env.Names.Snapshot(), epoch: s.env.Names.Epoch(), progress: s.progress, history: s.history.snapshot()}
	if s.exact != nil {
		m.spec, m.reserve = s.exact.Spec, s.Reserve().Snapshot(s.env)
	}
	s.encodeSlots(w, slices.Concat(s.declared, s.implicit))
	return m
}

// Revert makes the stream what it was at a mark, given what Mark wrote.
func (s *Stream) Revert(m *Mark, r *codec.Reader) {
	dict := s.env.Names
	if dict.Hide(0); dict.Epoch() == m.epoch {
		dict.Truncate(m.names.Len())
	} else { // ids may have changed hands
		same := 0
		for same < min(dict.Len(), m.names.Len()) && dict.Name(uint32(same)) == m.names.Name(uint32(same)) {
			same++
		}
		for dict.Truncate(same); dict.Len() < m.names.Len(); {
			dict.Intern(m.names.Name(uint32(dict.Len())))
		}
	}
	m.epoch = dict.Epoch()
	*s = Stream{Name: s.Name, env: s.env, ctx: s.ctx, limited: s.limited}
	s.restore(m, r)
}

func (s *Stream) restore(m *Mark, r *codec.Reader) {
	s.progress, s.history = m.progress, m.history.snapshot()
	if m.reserve != nil {
		s.setReserve(slotFor(m.spec, m.reserve.Snapshot(s.env)), s.sizing)
	}
	s.decodeSlots(r)
}

// Freeze is Snapshot in two steps. The second, thaw, may be taken once, on any goroutine, while the stream goes on.
func (s *Stream) Freeze() (thaw func() *Stream) {
	var stored bytes.Buffer
	w := codec.NewWriter(&stored)
	m := s.Mark(w)
	w.Flush() // a bytes.Buffer does not fail
	c := &Stream{Name: s.Name, env: s.env}
	return func() *Stream {
		r := codec.NewReader(&stored)
		c.env.Names = m.names
		if c.restore(m, r); r.Finish() != nil {
			panic(r.Err())
		}
		return c
	}
}

// Snapshot returns the stream as it is now, for questions only. It may be asked on another goroutine, whatever becomes of s.
func (s *Stream) Snapshot() *Stream { return s.Freeze()() }

// SnapshotBytes is the memory that Snapshot would copy.
func (s *Stream) SnapshotBytes() (total int64) {
	for sl := range s.slots {
		if sl != s.exact && !s.rebuildable(sl) {
			total += sl.Bytes()
		}
	}
	return total
}
