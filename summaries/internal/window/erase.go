package window

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
)

func (w *window) Present() (copies []graph.Edge, known bool) {
	cutoff := w.expiry()
	if w.past.horizon > cutoff {
		return nil, false
	}
	entries := radix.Sort(slices.Clone(w.log.entries), func(e entry) uint64 { return uint64(e.pair) })
	inside := deleted // the last edge that had a copy in the window; its later ones are ahead of that in line
	for _, e := range entries {
		if e.within(cutoff) {
			inside = e.pair
		}
		if e.pair != inside || e.pair == deleted {
			continue
		}
		if e.isDoubtful() {
			return nil, false
		}
		for range e.copies() {
			copies = append(copies, e.pair.Edge(e.weight))
		}
	}
	return copies, true
}

func (w *window) Erase(live []bool) bool {
	gone := func(p graph.Pair) bool {
		u, v := p.Ends()
		return !live[u] || !live[v]
	}
	if w.past.horizon <= w.expiry() {
		w.past = noPast
	}
	// An edge of the past stands for others that it displaced, which cannot be brought back.
	for e := range w.past.all() {
		if gone(e.pair) {
			return false
		}
	}
	w.past.settle()
	for i := range w.log.entries {
		if e := &w.log.entries[i]; e.pair != deleted && gone(e.pair) {
			e.pair, w.log.holes = deleted, true
		}
	}
	w.log.dropIndexes()
	w.view = nil
	return true
}
