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

// losses records how the kept edges fall short of the graph.
//
// The kept edges and the deleted ones together still span every edge of the graph. So
// a short path of the graph implies a short walk that either stays on kept edges, or
// leaves them at one scar and returns at another. That is what bounds distances from
// below after damage, at one flag to a vertex.
type losses struct {
	dropped bool   // some edge was not kept; until then the spanner is the graph
	scars   []bool // the ends of kept edges that were deleted since; nil if there are none
}

// Damaged reports whether a dropped edge may have lost its detour.
func (l *losses) Damaged() bool { return l.scars != nil }

func (l *losses) grow(n int) {
	if l.Damaged() {
		l.scars = memory.Grown(l.scars, n)
	}
}

// lose takes note that a kept edge was deleted.
func (l *losses) lose(u, v uint32) {
	if l.dropped {
		l.scar(u)
		l.scar(v)
	}
}

func (l *losses) scar(v uint32) {
	l.scars = memory.Grown(l.scars, int(v)+1)
	l.scars[v] = true
}

func (l *losses) merge(other *losses, ids []uint32) {
	l.dropped = l.dropped || other.dropped
	for v, scarred := range other.scars {
		if scarred {
			l.scar(ids[v])
		}
	}
}

// state describes a spanner of so many edges.
func (l *losses) state(edges int) string {
	if !l.dropped {
		return value.Counted(edges, "edge") + " kept, none dropped"
	}
	return value.Counted(edges, "edge") + " kept"
}

// qualified marks an answer that the damage, if there is any, leaves in doubt.
func (l *losses) qualified(answer summary.Answer) summary.Answer {
	if l.Damaged() && (answer.Guarantee != summary.Exact || answer.Unsettled) {
		answer.Unsettled = true
		answer.Warnings = append(answer.Warnings, damageWarning)
	}
	return answer
}

// tableGuarantee is that of the list of kept edges.
func (l *losses) tableGuarantee() summary.Guarantee {
	if l.dropped {
		return summary.Bounded
	}
	return summary.Exact
}

func (l *losses) encode(w *codec.Writer) {
	var scarred []uint32
	for v, scar := range l.scars {
		if scar {
			scarred = append(scarred, uint32(v))
		}
	}
	w.Bool(l.dropped)
	w.Len(len(scarred))
	for _, v := range scarred {
		w.ID(v)
	}
}

func (l *losses) decode(r *codec.Reader, n int) {
	l.dropped = r.Bool()
	for range r.Items() {
		v := r.ID(n)
		if r.Check(l.dropped && int(v) >= len(l.scars), "a spanner's record of damage is impossible") {
			l.scar(v)
		}
	}
}
