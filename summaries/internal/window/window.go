package window

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// A stamp places an insertion: it is its number in a count window, and else its time.
// A window is the stamps above a cutoff.
const (
	earliest = -1 << 62     // the least stamp of an insertion: some 146,000 years ago
	never    = earliest - 1 // the least cutoff
)

// window answers about the latest insertions, after Crouch, McGregor and Stubbs, "Dynamic
// graphs in the sliding-window model" (2013).
//
// The newest insertions, at least exact of them, are whole in the log. Older ones pass
// in blocks to the past, which keeps O(k·n) edges for cuts and O(n·log(n)/ε) for matchings.
// A question whose cutoff is within the log is answered exactly. Blocks are at least as long
// as the forests, so rebuilding these costs O(log k) finds an insertion, amortised.
type window struct {
	env     summary.Env
	span    value.Span
	exact   int
	k       int
	epsilon float64
	clock   bool // a question sees it end at Question.Now; what it keeps does not depend on that

	newest  int64
	log     log
	room    int // insertions until the next tidy
	past    past
	scratch scratch
	view    *view // of the last question, until an update
}

func newWindow(spec summary.Spec, env summary.Env) *window {
	w := &window{
		env: env, span: spec.Span, exact: spec.Int("exact"), k: spec.Int("k"), epsilon: spec.Float("epsilon"),
		clock: spec.FollowsClock(), room: 1, past: noPast,
	}
	if w.span.Count == 0 {
		w.newest = earliest
	}
	return w
}

// cutoff returns the newest stamp that is outside a span, or outside the whole window, if that ends at end.
func (w *window) cutoff(span value.Span, end int64) int64 {
	if span.IsZero() {
		span = w.span
	}
	length := span.Count + span.Micros
	if uint64(length) >= uint64(end)+(-never) {
		return never
	}
	return end - length
}

// expiry is the cutoff of the whole window.
func (w *window) expiry() int64 { return w.cutoff(w.span, w.newest) }

func (w *window) Apply(b *update.Batch) {
	w.view = nil
	for i := 0; i < b.Len(); {
		if b.Op(i) != update.Insert {
			w.delete(graph.PairOf(b.Src[i], b.Dst[i]), b.Weight(i))
			i++
			continue
		}
		end := min(b.Len(), i+w.room)
		if b.Ops != nil {
			if run := slices.IndexFunc(b.Ops[i:end], func(op update.Op) bool { return op != update.Insert }); run >= 0 {
				end = i + run
			}
		}
		w.insert(b, i, end)
		if w.room -= end - i; w.room == 0 {
			w.tidy()
		}
		i = end
	}
}

// insert logs a run of insertions.
func (w *window) insert(b *update.Batch, from, to int) {
	added, newest := w.log.extend(to-from, w.room), w.newest
	src, dst := b.Src[from:][:len(added)], b.Dst[from:][:len(added)]
	for i := range added {
		added[i] = entry{newest + int64(i) + 1, graph.PairOf(src[i], dst[i]), 1}
	}
	if b.Weights != nil {
		for i := range added {
			added[i].weight = b.Weights[from+i]
		}
	}
	if w.span.Count > 0 {
		w.newest += int64(len(added))
		return
	}
	for i := range added {
		stamp := max(b.Time(from+i), earliest)
		if stamp < newest {
			w.log.unsorted = true
		}
		added[i].stamp, newest = stamp, max(newest, stamp)
	}
	w.newest = newest
}

// delete removes the copy that arrived last. If that is not a whole one in the
// window, it may be one that the past stands for.
func (w *window) delete(p graph.Pair, weight float64) {
	if cutoff := w.expiry(); w.log.remove(p, weight) <= cutoff && w.past.horizon > cutoff {
		w.past.delete(p)
	}
}

// tidy drops what has left the window, and passes all but the newest insertions to the past.
// It runs after set numbers of insertions, so that neither batches nor questions affect it.
func (w *window) tidy() {
	w.absorb(w.log.trim(w.expiry(), w.exact))
	// Enough room pays for copying the log and rebuilding the past.
	held := len(w.log.entries)
	w.room = max(1, min(held+64, max(held, w.exact)/4), w.past.work())
	w.log.fit(w.room)
}

// absorb adds a block, oldest first, to what is left of the past.
func (w *window) absorb(block []dated) {
	cutoff := w.expiry()
	if w.past.horizon <= cutoff {
		w.past = noPast
	}
	if len(block) == 0 {
		return
	}
	w.past.settle()
	w.scratch.grow(w.env.Names.Len())
	w.past.forests = recentForests(w.past.forests, block, cutoff, w.k, &w.scratch)
	w.past.matchings.add(block, w.past.horizon, &w.scratch)
	w.past.matchings.thin(cutoff, w.epsilon)
	w.past.horizon = max(w.past.horizon, block[len(block)-1].stamp)
}

// Copies is the number of deletions that would take an edge out of the window.
func (w *window) Copies(u, v uint32) (copies int64, known bool) {
	cutoff := w.expiry()
	if w.past.horizon > cutoff {
		return 0, false
	}
	return w.log.copies(graph.PairOf(u, v), cutoff)
}

func (w *window) Bytes() int64 {
	return w.log.bytes() + w.past.bytes() + w.scratch.bytes() + w.view.bytes()
}

func (w *window) MarkLive(live []bool) {
	w.eachPair(func(p *graph.Pair) {
		u, v := p.Ends()
		live[u], live[v] = true, true
	})
}

func (w *window) Renumber(ids []uint32) {
	w.eachPair(func(p *graph.Pair) { *p = p.Renumbered(ids) })
	w.log.dropIndexes()
	w.scratch, w.view = scratch{}, nil
}

func (w *window) eachPair(visit func(*graph.Pair)) {
	for i := range w.log.entries {
		if e := &w.log.entries[i]; e.pair != deleted {
			visit(&e.pair)
		}
	}
	w.past.settle()
	for e := range w.past.all() {
		visit(&e.pair)
	}
}
