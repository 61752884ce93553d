package window

import (
	"context"
	"iter"
	"math"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

// The other window's insertions count as the later arrivals. So its copies of an edge are ahead of
// ours in line for deletion, even those that it no longer holds. Its stream's reserve can list them,
// and they become shadows. Otherwise a gap stands for them: a shadow of any number of copies and no
// weight. A deletion that passes a gap may or may not reach the copy behind it, which loses its weight too.

const doubtWarning = "since a merge, a deletion may have taken this window's copy of an edge, or one that the merged stream had forgotten; " +
	"the doubt ends when that edge leaves the window, and a reserve in the merged stream avoids it"

// isDoubtful reports whether an entry is a gap, or a copy that may have been deleted.
func (e entry) isDoubtful() bool { return e.weight != e.weight }

func (w *window) Merge(other summary.Summary, ids []uint32) { w.MergeBeside(other, ids, nil) }

func (w *window) MergeBeside(other summary.Summary, ids []uint32, reserve iter.Seq[*update.Batch]) {
	o := other.(*window)
	w.view, w.newest = nil, max(w.newest, o.newest)
	if o.past.horizon > w.expiry() {
		o.past.settle()
		var block []dated
		for e := range o.past.all() {
			block = append(block, dated{e.stamp, e.pair.Renumbered(ids), e.lost})
		}
		w.absorb(oldestFirst(block))
		w.past.matchings.unseen = max(w.past.matchings.unseen, o.past.horizon)
	}
	if o.log.forgets {
		w.log.entries = append(w.log.entries, w.standIns(o, ids, reserve)...)
	}
	for _, e := range o.log.entries {
		if e.pair != deleted {
			w.log.entries = append(w.log.entries, entry{e.stamp, e.pair.Renumbered(ids), e.weight})
		}
	}
	w.log.unsorted, w.log.forgets = true, w.log.forgets || o.log.forgets
	w.log.doubts = w.log.doubts || o.log.doubts || o.log.forgets && reserve == nil
	w.tidy()
}

// standIns returns shadows or gaps for the copies of our edges that have left the other window's log.
func (w *window) standIns(o *window, ids []uint32, reserve iter.Seq[*update.Batch]) (added []entry) {
	known := make([]bool, w.env.Names.Len()) // to the other stream
	for _, v := range ids {
		known[v] = true
	}
	open := map[graph.Pair]bool{} // our edges that it may have had, and whether a copy is last in line, not a gap
	for _, e := range w.log.entries {
		if u, v := e.pair.Ends(); e.pair != deleted && known[u] && known[v] {
			open[e.pair] = !e.isShadow() || !e.isDoubtful()
		}
	}
	if reserve == nil {
		for _, e := range w.log.entries {
			if open[e.pair] {
				added, open[e.pair] = append(added, entry{oneShadow, e.pair, math.NaN()}), false
			}
		}
		return added
	}
	// Its log has the latest copies of each edge, so the rest are the reserve's first.
	missing := map[graph.Pair]int64{}
	for b := range reserve {
		for i := range b.Len() {
			if p := graph.PairOf(ids[b.Src[i]], ids[b.Dst[i]]); hasKey(open, p) {
				added = append(added, entry{oneShadow, p, b.Weight(i)})
				missing[p]++
			}
		}
	}
	for _, e := range o.log.entries {
		if e.pair != deleted && hasKey(open, e.pair.Renumbered(ids)) {
			missing[e.pair.Renumbered(ids)] -= e.copies()
		}
	}
	kept := added[:0]
	for _, e := range added {
		if missing[e.pair]--; missing[e.pair] >= 0 {
			kept = append(kept, e)
		}
	}
	return kept
}

func hasKey(set map[graph.Pair]bool, p graph.Pair) bool {
	_, has := set[p]
	return has
}

// behindGap reports whether a gap of p is later in the log than the given place.
func (l *log) behindGap(p graph.Pair, place uint32) bool {
	x, link := l.chain(p, math.NaN())
	for ; *link > place; link = x.Next(link) {
		if e := l.entries[*link-1]; e.pair == p && e.isShadow() && e.isDoubtful() {
			return true
		}
	}
	return false
}

// answerInDoubt answers for a window with copies that may have been deleted.
func (w *window) answerInDoubt(ctx context.Context, v *view, q summary.Question) (summary.Answer, error) {
	answer, err := skeleton.Doubtful(nil, nil), error(nil)
	if !q.Threshold.Set && (isSpanning(q.Topic) || isSmallCut(q.Topic)) {
		if answer, err = w.answerPast(ctx, v, q); answer.Table != nil {
			answer.Table = answer.Table.Weighing(math.NaN())
		}
	}
	if answer.Unsettled {
		answer.Warnings = []string{doubtWarning}
	}
	return answer, err
}
