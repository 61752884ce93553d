package window

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// view is what is known of the window above one cutoff.
type view struct {
	cutoff   int64
	last     int64        // the latest cutoff that leaves the same edges
	whole    bool         // the log has all of it
	doubtful bool         // the log has copies that may have been deleted
	inner    *solve.Graph // edges that are surely present
	outer    *solve.Graph // those and the lost edges of the forests; inner itself if there are none

	matchable *solve.Graph // inner and the histogram's edges; nil until a matching is asked for
	doubted   int64        // the histogram's edges that were left out as lost
	cover     int64        // the size of a vertex cover
}

func (w *window) viewAbove(cutoff int64) *view {
	if w.view != nil && w.view.cutoff <= cutoff && cutoff <= w.view.last {
		return w.view
	}
	present, lost := w.certificate(cutoff)
	v := &view{cutoff: cutoff, last: cutoff, whole: w.past.horizon <= cutoff, inner: w.induced(present)}
	if w.log.doubts && slices.ContainsFunc(w.log.entries, func(e entry) bool { return e.within(cutoff) && e.isDoubtful() }) {
		v.whole, v.doubtful = false, true
	}
	if v.outer = v.inner; len(lost) > 0 {
		v.outer = w.induced(append(present, lost...))
	}
	if w.clock && v.whole { // the clock moves between any two questions
		v.last = math.MaxInt64
		for _, e := range w.log.since(cutoff, w.expiry()) {
			if e.within(cutoff) {
				v.last = min(v.last, e.stamp-1)
			}
		}
	}
	w.view = v
	return v
}

// certificate returns the log's and the forests' edges above cutoff.
func (w *window) certificate(cutoff int64) (present, lost []graph.Edge) {
	entries := w.log.since(cutoff, w.expiry())
	present = make([]graph.Edge, 0, len(entries))
	for _, e := range entries {
		switch {
		case !e.within(cutoff):
		case e.isDoubtful():
			lost = append(lost, e.pair.Edge(1))
		default:
			present = append(present, e.pair.Edge(e.weight))
		}
	}
	if w.past.horizon <= cutoff {
		return present, without(lost, present)
	}
	w.past.settle()
	logged := present
	present, older := sortOut(present, w.past.forests, cutoff)
	return present, without(append(lost, older...), logged)
}

// sortOut adds to present the edges above cutoff that are not lost, and returns the lost ones too.
func sortOut(present []graph.Edge, edges []dated, cutoff int64) (_, lost []graph.Edge) {
	for _, e := range edges {
		switch {
		case e.stamp <= cutoff:
		case e.lost:
			lost = append(lost, e.pair.Edge(1))
		default:
			present = append(present, e.pair.Edge(1))
		}
	}
	return present, lost
}

// without drops the lost edges that have a copy among others.
func without(lost, others []graph.Edge) []graph.Edge {
	if len(lost) == 0 {
		return nil
	}
	missing := make(map[graph.Pair]bool, len(lost))
	for _, e := range lost {
		missing[graph.PairOf(e.U, e.V)] = true
	}
	for _, e := range others {
		delete(missing, graph.PairOf(e.U, e.V))
	}
	return slices.DeleteFunc(lost, func(e graph.Edge) bool { return !missing[graph.PairOf(e.U, e.V)] })
}

// addMatchings fills in what a view past the log needs for a matching.
func (w *window) addMatchings(v *view) {
	if v.matchable != nil {
		return
	}
	h := &w.past.matchings
	present, _ := w.certificate(v.cutoff)
	present, lost := sortOut(present, h.candidates(v.cutoff), v.cutoff)
	for i := range present {
		present[i].Weight = 1 // or the heaviest matching would stand for the largest
	}
	v.matchable, v.doubted = w.induced(present), int64(len(without(lost, present)))

	var logged []dated
	for _, e := range w.log.since(v.cutoff, w.expiry()) {
		if e.within(v.cutoff) {
			logged = append(logged, dated{pair: e.pair})
		}
	}
	w.scratch.grow(w.env.Names.Len())
	maximal := w.scratch.extend(slices.Clip(h.buckets[h.covering(v.cutoff)].matched), logged)
	v.cover = 2 * int64(len(maximal))
}

func (w *window) induced(edges []graph.Edge) *solve.Graph {
	g := solve.Induced(w.env.Names, edges)
	g.Threads = w.env.Threads
	return g
}

func (v *view) damaged() bool { return v.outer != v.inner }

func (v *view) bytes() int64 {
	if v == nil {
		return 0
	}
	bytes := v.inner.Bytes() + v.matchable.Bytes()
	if v.damaged() {
		bytes += v.outer.Bytes()
	}
	return bytes
}
