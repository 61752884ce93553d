package stream

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// sizing is what decides how long the exact copy lasts. It is stored.
type sizing int

const (
	// asDeclared goes by the copy's own parameters.
	asDeclared sizing = iota
	// whileSparse is the default reserve, beside declared summaries.
	whileSparse
	// bare keeps the copy until memory runs short, and the stream's first summary is smaller.
	bare
)

const (
	defaultReserve, edgesPerVertex = 1_000_000, 32
	defaultReserveBytes            = 1e9
	// bareSummary is what a stream without WITH counts as declaring.
	bareSummary = "SKETCH CONNECTIVITY"
	unlimited   = math.MaxInt64
)

// setReserve makes sl the exact copy.
func (s *Stream) setReserve(sl *slot, by sizing) {
	s.mostEdges, s.mostBytes = cmp.Or(int64(sl.Spec.Int("edges")), unlimited), cmp.Or(sl.Spec.Size("memory"), unlimited)
	if s.exact, s.sizing = sl, by; by != asDeclared {
		sl.Label = sl.Spec.Kind.Name // the size that it is declared with is only its least
	}
}

// sized reports whether there is an exact copy that may be dropped.
func (s *Stream) sized() bool { return s.exact != nil && len(s.exact.Spec.Given) > 0 }

// edgeLimit is the most distinct edges that the exact copy may hold now.
func (s *Stream) edgeLimit() int64 {
	switch {
	case s.sizing == bare:
		return unlimited
	case s.sizing == whileSparse && !s.WindowOnly():
		return max(defaultReserve, edgesPerVertex*int64(s.arrived))
	}
	return s.mostEdges
}

// byteLimit is the most memory that its edges may take.
func (s *Stream) byteLimit() int64 {
	if s.sizing == whileSparse {
		return defaultReserveBytes
	}
	return s.mostBytes
}

// lasts says in words how much the exact copy may hold.
func (s *Stream) lasts() string {
	edges, bytes := value.Counted(s.edgeLimit(), "edge"), value.Size(float64(s.byteLimit()))
	switch {
	case s.sizing == whileSparse && !s.WindowOnly():
		return fmt.Sprintf("%s or %d for each vertex", value.Counted(defaultReserve, "edge"), edgesPerVertex)
	case s.edgeLimit() == unlimited:
		return bytes
	case s.sizing == whileSparse || s.byteLimit() == unlimited:
		return edges
	}
	return edges + " or " + bytes
}

func (s *Stream) tooManyEdges() string {
	why := "has more than " + value.Counted(s.edgeLimit(), "distinct edge")
	if s.sizing == whileSparse && !s.WindowOnly() {
		why = fmt.Sprintf("has more than %s, and more than %d for each vertex", value.Counted(defaultReserve, "distinct edge"), edgesPerVertex)
	}
	return why
}

// fullness is the share of the nearer limit that the exact copy takes.
func (s *Stream) fullness(edges int64) float64 {
	return max(float64(edges)/float64(s.edgeLimit()), float64(s.Reserve().Size())/float64(s.byteLimit()))
}

// noteFilling warns once, when the reserve is 80% full.
func (s *Stream) noteFilling() {
	const nearly = 0.8
	if s.nearlyFull || s.sizing == bare || !s.sized() || s.WindowOnly() {
		return
	}
	if reserve := s.Reserve(); s.fullness(reserve.MostDistinct()) >= nearly && s.fullness(reserve.Distinct()) >= nearly {
		s.nearlyFull = true
		s.warning = fmt.Sprintf("the exact reserve of %s is 80%% full; past %s it is dropped. "+
			"ALTER STREAM %s ADD the summaries that you will need, or EXACT to keep every edge", s.Name, s.lasts(), s.Name)
	}
}

// checkSize drops an exact copy that takes more memory than it may, and reports whether it did.
func (s *Stream) checkSize() (dropped bool, err error) {
	if !s.sized() {
		return false, nil
	}
	size := s.Reserve().Size()
	if s.sizing == bare {
		// Asking the system is left until it could matter, and weighing again until the answer could differ.
		const small = 4 << 20
		if s.limited || size < max(small, s.weighAt) {
			return false, nil
		}
		if s.weighAt = size + size/64; s.Bytes() <= memory.Available()/2 {
			return false, nil
		}
		s.weighAt = size + size/4
		return s.handOver("half of the memory that this process may use")
	}
	if size <= s.byteLimit() {
		return false, nil
	}
	if s.settle(); s.Reserve().Size() <= s.byteLimit() {
		return false, nil
	}
	return true, s.outgrowReserve("has more than " + value.Size(float64(s.byteLimit())) + " of edges")
}

// Fit does what it can to keep the stream within room bytes, and reports whether it gave up
// its exact copy for that. From then on no declared summary idles, as building it could pass the limit.
func (s *Stream) Fit(room int64) (dropped bool, err error) {
	if s.limited = true; s.exact == nil {
		return false, nil
	}
	for _, sl := range s.declared {
		if sl.idle() && !s.standsBy(sl) {
			if err := s.repair(sl); err != nil {
				return false, err
			}
		}
	}
	for _, shed := range []func(){s.settle, s.dropCaches, func() { s.history = history{lost: true} }} {
		if s.Bytes() > room {
			shed()
		}
	}
	switch {
	case s.Bytes() <= room || s.sizing == asDeclared:
		return false, nil
	case s.sizing == bare:
		return s.handOver("the memory limit")
	}
	return true, s.outgrowReserve("has reached the memory limit")
}

// Spare is the memory that Fit would win by dropping the default reserve.
func (s *Stream) Spare() int64 {
	if s.exact == nil || s.sizing != whileSparse {
		return 0
	}
	return s.exact.Bytes() + s.history.bytes
}

func (s *Stream) dropCaches() {
	if s.Reserve().Shrink(); s.sizing == bare {
		s.retire(s.declared[0])
	}
}

// standsBy reports whether sl is only there for a bare stream to hand over to.
func (s *Stream) standsBy(sl *slot) bool { return s.sizing == bare && sl == s.declared[0] }

// handOver gives up a bare stream's exact copy, if what must be built in its place is smaller.
func (s *Stream) handOver(reached string) (dropped bool, err error) {
	s.settle()
	degrees, instead := s.Reserve().Degrees(), int64(0)
	for _, sl := range slices.Concat(s.declared, s.implicit) {
		if foretell := sl.Spec.Kind.Bytes; foretell != nil && (sl.idle() || sl.Spec.Kind.Role == summary.Implicit) {
			instead += foretell(sl.Spec, degrees)
		}
	}
	if instead >= s.Reserve().Size() {
		return false, nil
	}
	return true, s.outgrowReserve("has reached " + reached + " and hands over to " + s.declared[0].Label + ", which is smaller")
}
