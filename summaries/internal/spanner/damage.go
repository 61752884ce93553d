package spanner

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

const (
	damageWarning = "the spanner lost an edge that it had kept, so its paths may be longer than promised and some may be missing"
	noPathLeft    = "no path is left in the spanner, but the graph may have one"
)

// damage records how the kept edges fall short of the graph.
//
// The kept edges and the deleted ones together still span every edge of the graph. So
// a short path of the graph implies a short walk that either stays on kept edges, or
// leaves them at one loose end and returns at another. That is what bounds distances from
// below after damage, at one flag to a vertex.
type damage struct {
	dropped   bool   // some edge was not kept; until then the spanner is the graph
	looseEnds []bool // the ends of kept edges that were deleted since; nil if there are none
}

// Damaged reports whether a dropped edge may have lost its detour.
func (l *damage) Damaged() bool { return l.looseEnds != nil }

func (l *damage) grow(n int) {
	if l.Damaged() {
		l.looseEnds = memory.Grown(l.looseEnds, n)
	}
}

// lose takes note that a kept edge was deleted.
func (l *damage) lose(u, v uint32) {
	if l.dropped {
		l.markLoose(u)
		l.markLoose(v)
	}
}

func (l *damage) markLoose(v uint32) {
	l.looseEnds = memory.Grown(l.looseEnds, int(v)+1)
	l.looseEnds[v] = true
}

func (l *damage) merge(other *damage, ids []uint32) {
	l.dropped = l.dropped || other.dropped
	for v, loose := range other.looseEnds {
		if loose {
			l.markLoose(ids[v])
		}
	}
}

// state describes a spanner of so many edges.
func (l *damage) state(edges int) string {
	if !l.dropped {
		return value.Counted(edges, "edge") + " kept, none dropped"
	}
	return value.Counted(edges, "edge") + " kept"
}

// qualified marks an answer that the damage, if there is any, leaves in doubt.
func (l *damage) qualified(answer summary.Answer) summary.Answer {
	if l.Damaged() && (answer.Guarantee != summary.Exact || answer.Unsettled) {
		answer.Unsettled = true
		answer.Warnings = append(answer.Warnings, damageWarning)
	}
	return answer
}

// tableGuarantee is that of the list of kept edges.
func (l *damage) tableGuarantee() summary.Guarantee {
	if l.dropped {
		return summary.Bounded
	}
	return summary.Exact
}

func (l *damage) encode(w *codec.Writer) {
	var loose []uint32
	for v, isLoose := range l.looseEnds {
		if isLoose {
			loose = append(loose, uint32(v))
		}
	}
	w.Bool(l.dropped)
	w.Len(len(loose))
	for _, v := range loose {
		w.ID(v)
	}
}

func (l *damage) decode(r *codec.Reader, n int) {
	l.dropped = r.Bool()
	for range r.Items() {
		v := r.ID(n)
		if r.Check(l.dropped && int(v) >= len(l.looseEnds), "a spanner's record of damage is impossible") {
			l.markLoose(v)
		}
	}
}
