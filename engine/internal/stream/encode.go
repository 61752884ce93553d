package stream

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries"
)

// Encode writes the whole stream but its name. This is a stored format.
func (s *Stream) Encode(w *codec.Writer) {
	s.settle()
	w.Uint(s.env.Seed)
	s.env.Names.Encode(w, 0)
	for _, count := range s.counters() {
		w.Int(*count)
	}
	for _, flag := range s.flags() {
		w.Bool(*flag)
	}
	w.Len(int(s.sizing))
	w.String(s.outgrown)
	w.Len(s.namesAfterSweep)
	w.Len(len(s.history.batches))
	for _, b := range s.history.batches {
		encodeBatch(w, b)
	}
	s.encodeSlots(w, slices.Collect(s.slots))
	w.Bool(s.weighted)
}

func (s *Stream) counters() []*int64 {
	return []*int64{&s.inserts, &s.deletes, &s.unchecked, &s.newest}
}

func (s *Stream) flags() []*bool {
	return []*bool{&s.partial, &s.nearlyFull, &s.explicitTimes, &s.clockTimes, &s.forgetsNames, &s.history.lost}
}

// How a summary is stored.
const (
	whole = iota
	stale
	unbuilt // only its declaration, as the reserve stands for it; not in format 1
)

func (s *Stream) encodeSlots(w *codec.Writer, slots []*slot) {
	w.Len(len(slots))
	for _, sl := range slots {
		switch encodeSpec(w, sl.Spec); {
		case s.rebuildable(sl) && sl.Spec.Kind.Role == summary.WholeStream:
			w.Len(unbuilt)
			continue
		case sl.stale:
			w.Len(stale)
		default:
			w.Len(whole)
		}
		sl.Encode(w)
	}
}

// Decode reads what Encode wrote. The stream is usable only if r has no error.
func Decode(r *codec.Reader, name string, threads int) *Stream {
	seed := r.Uint()
	s := &Stream{Name: name, env: summary.Env{Names: names.New(seed), Seed: seed, Threads: threads}}
	s.env.Names.Decode(r)
	s.decodeProgress(r)
	for range r.Items() {
		b := decodeBatch(r, s.env.Names.Len())
		if _, odd := dropLoops(b); r.Check(odd == Outcome{}, "the history has a self-loop") {
			s.history.record(b)
		}
	}
	s.decodeSlots(r)
	s.decodeWeighted(r)
	return s
}

func (s *Stream) decodeProgress(r *codec.Reader) {
	for _, count := range s.counters() {
		if r.Format == 1 && count == &s.newest {
			if edges := r.Int(); edges > 0 {
				s.outgrown = fmt.Sprintf("EXACT(edges=%d)", edges)
			}
		}
		*count = r.Int()
	}
	r.Check(min(s.inserts, s.deletes) >= 0, "a count is negative")
	for _, flag := range s.flags() {
		*flag = r.Bool()
	}
	if r.Format > 1 {
		s.sizing, s.outgrown = sizing(r.Below(int(bare)+1)), r.String()
	}
	s.namesAfterSweep, s.arrived = r.Below(math.MaxInt32), s.env.Names.Len()
}

func (s *Stream) decodeSlots(r *codec.Reader) {
	for range r.Items() {
		s.decodeSlot(r)
	}
	for _, kind := range summaries.Catalogue() {
		found := slices.ContainsFunc(s.implicit, func(sl *slot) bool { return sl.Spec.Kind == kind })
		r.Check(found || kind.Role != summary.Implicit, "the counters are missing")
	}
	for _, sl := range s.declared {
		r.Check(!sl.stale || !sl.windowed() && (s.exact != nil || s.partial), "a summary waits for a reserve that cannot rebuild it")
	}
	r.Check(s.sizing == asDeclared || s.sized() && s.exact.Spec.Has("edges"), "the default reserve is missing")
	r.Check(s.sizing != bare || len(s.declared) > 0 && s.declared[0].Spec.Kind.Name == bareSummary, "a bare stream has no sketch")
}

func (s *Stream) decodeSlot(r *codec.Reader) {
	spec, ok := decodeSpec(r)
	if !ok || !r.Check(len(s.declared) <= maxSummaries && s.twin(spec) == nil, "a summary is repeated") {
		return
	}
	sl, err := s.newSlot(spec)
	if err != nil {
		r.Fail(err)
		return
	}
	form := r.Below(unbuilt + 1)
	if sl.stale = form != whole; form != unbuilt {
		sl.Decode(r)
	}
	r.Check(!sl.stale || spec.Kind.Role == summary.WholeStream, "a summary waits for a reserve that cannot rebuild it")
	switch spec.Kind.Role {
	case summary.ExactCopy:
		r.Check(s.exact == nil && (!spec.Has("edges") || spec.Int("edges") > 0), "the reserve is malformed")
		s.setReserve(sl, s.sizing)
	case summary.Implicit:
		s.implicit = append(s.implicit, sl)
	default:
		s.declared = append(s.declared, sl)
	}
}

// encodeSpec writes the defaults too, so that a stored stream does not depend on them.
func encodeSpec(w *codec.Writer, spec summary.Spec) {
	w.String(spec.Kind.Name)
	w.Bool(spec.Kind.Role == summary.Derived)
	w.Int(spec.Span.Count)
	w.Int(spec.Span.Micros)
	w.Len(len(spec.Values))
	for _, name := range slices.Sorted(maps.Keys(spec.Values)) {
		w.String(name)
		w.Bool(spec.Has(name))
		text, isText := spec.Values[name].(string)
		if w.Bool(isText); isText {
			w.String(text)
		} else {
			w.Float(spec.Float(name))
		}
	}
}

func decodeSpec(r *codec.Reader) (spec summary.Spec, ok bool) {
	name, derived := r.String(), r.Bool()
	span := value.Span{Count: r.Int(), Micros: r.Int()}
	values, given := summary.Params{}, map[string]bool{}
	for range r.Items() {
		param := r.String()
		if given[param] = r.Bool(); r.Bool() {
			values[param] = r.String()
		} else {
			values[param] = r.Float()
		}
	}
	if !r.Check(min(span.Count, span.Micros) == 0, "a window's length is malformed") {
		return spec, false
	}
	for _, kind := range summaries.Catalogue() {
		if kind.Name == name && (kind.Role == summary.Derived) == derived {
			spec, err := kind.Declare(span, values)
			maps.DeleteFunc(spec.Given, func(param string, _ any) bool { return !given[param] })
			r.Fail(err)
			return spec, err == nil
		}
	}
	r.Fail(problem.New("it has a summary that this version does not know: %.60q", name))
	return spec, false
}
