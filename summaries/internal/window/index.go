package window

import (
	"cmp"
	"math"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// chain returns the head of the chain that has an edge's copies, latest first: all of them
// if weight is NaN, and else those of that weight.
func (l *log) chain(p graph.Pair, weight float64) (*edgemap.Index, *uint32) {
	x, weighted := &l.byPair, !math.IsNaN(weight)
	if weighted {
		x = &l.byWeight
	}
	hash := func(p graph.Pair, weight float64) uint64 {
		if weighted {
			return names.Mix(uint64(p) ^ names.Mix(radix.Float(weight)))
		}
		return names.Mix(uint64(p))
	}
	return x, x.Chain(hash(p, weight), len(l.entries), func(place int) uint64 {
		// Deleted entries are scattered, or they would make one long chain.
		return hash(cmp.Or(l.entries[place].pair, ^graph.Pair(place)), l.entries[place].weight)
	})
}

// remove deletes the copy of an edge that arrived last, among those of the given weight
// unless that is NaN. It returns the copy's stamp, or one below every cutoff.
func (l *log) remove(p graph.Pair, weight float64) (stamp int64) {
	x, link := l.chain(p, weight)
	for *link != 0 {
		e, next := &l.entries[*link-1], x.Next(link)
		switch {
		case e.pair == deleted:
			*link = *next
		case e.pair != p || e.isDoubtful() || e.weight != weight && !math.IsNaN(weight):
			link = next
		case e.copies() > 1:
			e.stamp--
			return never
		case l.doubts && !e.isShadow() && l.behindGap(p, *link):
			e.weight = math.NaN()
			return never
		default:
			e.pair, l.holes = deleted, true
			return e.stamp
		}
	}
	return never
}

// copies counts an edge's copies from the last to arrive back to the first that is above cutoff.
func (l *log) copies(p graph.Pair, cutoff int64) (copies int64, known bool) {
	x, link := l.chain(p, math.NaN())
	for passed := int64(0); *link != 0; link = x.Next(link) {
		if e := l.entries[*link-1]; e.pair == p {
			if e.isDoubtful() {
				return 0, false
			}
			if passed += e.copies(); e.stamp > cutoff {
				copies = passed
			}
		}
	}
	return copies, true
}
