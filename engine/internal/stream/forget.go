package stream

import "github.com/edgewise/edgewise/internal/summary"

const (
	// minSweep is the number of names below which forgetting is not worth the work.
	minSweep = 1 << 16
	// A reserve beside nothing but windows may hold this much for each edge of its
	// size, and this much more. Repeats and new names could otherwise grow it for ever.
	reserveBytesPerEdge, reserveSlack = 256, 16 << 20
)

// Sweep follows a change, and does what depends on memory, which a log cannot repeat. It drops an exact
// copy that has grown too large. It keeps a stream of nothing but windows from growing on an endless
// feed, by forgetting the names that have left them. It reports whether the stream changed.
func (s *Stream) Sweep() (changed bool, err error) {
	if dropped, err := s.checkSize(); dropped || !s.WindowOnly() {
		return dropped, err
	}
	if s.exact != nil {
		held := s.exact.Bytes() + s.env.Names.Bytes() - reserveSlack
		if held/reserveBytesPerEdge <= s.edgeLimit() && held <= s.byteLimit() {
			return false, nil
		}
		return true, s.outgrowReserve("has seen too many names or weights to hold beside a window")
	}
	if s.env.Names.Len() < max(minSweep, 2*s.namesAfterSweep) {
		return false, nil
	}
	live := make([]bool, s.env.Names.Len())
	for _, sl := range s.declared {
		sl.Summary.(summary.Forgetter).MarkLive(live)
	}
	ids := s.env.Names.Compact(live)
	for _, sl := range s.declared {
		sl.Summary.(summary.Forgetter).Renumber(ids)
	}
	s.namesAfterSweep = s.env.Names.Len()
	s.forgetsNames = s.forgetsNames || s.namesAfterSweep < len(live)
	return true, nil
}

// ForgetsNames reports whether a name that the stream does not know may once have been in it.
func (s *Stream) ForgetsNames() bool { return s.forgetsNames }
