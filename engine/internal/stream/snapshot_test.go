package stream

import (
	"bytes"
	"strconv"
	"sync"
	"testing"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// extendPath adds the edges (v, v+1) of a range, or deletes them.
func extendPath(t *testing.T, s *Stream, from, to int, op update.Op) {
	c := Change{Batch: &update.Batch{}}
	for v := from; v < to; v++ {
		src, dst := s.Names().Intern("v"+strconv.Itoa(v)), s.Names().Intern("v"+strconv.Itoa(v+1))
		c.Append(update.Update{Src: src, Dst: dst, Op: op, Weight: update.DefaultWeight(op), Time: update.NoTime})
	}
	if _, err := s.Apply(c); err != nil {
		t.Error(err)
	}
}

func TestASnapshotIsAskedBesideItsSource(t *testing.T) {
	s, _, _ := New("g", nil, 1, 2)
	var readers sync.WaitGroup
	for length, step := 0, 1; length < 20_000; length, step = length+step, step*5%1201 {
		extendPath(t, s, length, length+step, update.Insert)
		s.Ask(t.Context(), []*plan.Candidate{s.exact.Candidate}, summary.Question{Topic: summary.Degree, Vertices: []uint32{0}})
		thaw, want := s.Freeze(), length+step
		readers.Go(func() {
			frozen := thaw().Snapshot()
			line := frozen.View().Candidates
			pieces, _ := frozen.Ask(t.Context(), line[:1], summary.Question{Topic: summary.Components})
			hops, _ := frozen.Ask(t.Context(), line[1:], summary.Question{Topic: summary.Distance, Vertices: []uint32{0, uint32(want)}})
			if pieces.Value != int64(1) || hops.Value != int64(want) {
				t.Errorf("a path of %d edges has %v components and %v hops", want, pieces.Value, hops.Value)
			}
		})
		extendPath(t, s, length/2, length/2+step, update.Delete)
		extendPath(t, s, length/2, length/2+step, update.Insert)
	}
	readers.Wait()
}

func TestRevertBringsBackNamesThatWereRenumbered(t *testing.T) {
	s, _, _ := New("g", nil, 1, 1)
	extendPath(t, s, 0, 3, update.Insert)
	var rest bytes.Buffer
	w := codec.NewWriter(&rest)
	want, mark := encoded(s), s.Mark(w)
	w.Flush()
	for _, renumber := range []bool{false, true, false} {
		if extendPath(t, s, 2, 4, update.Insert); renumber {
			s.Names().Compact([]bool{true, false, true, true, true})
		}
		r := codec.NewReader(bytes.NewReader(rest.Bytes()))
		if s.Revert(mark, r); r.Finish() != nil || !bytes.Equal(encoded(s), want) {
			t.Fatalf("it is now %q, want %q: %v", encoded(s), want, r.Err())
		}
	}
}
