package spanner

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// online is the greedy spanner of Althöfer, Das, Dobkin, Joseph and Soares (1993), in
// order of arrival: it drops an edge only if the kept ones join its ends within the
// stretch. With stretch 2t-1 it keeps O(n^(1+1/t)) edges.
//
// It looks for the detour among the [hubs], and then by a search from both ends.
// The quick method rations the searches, and keeps a few edges to hubs in their place; the greedy one does not, and so keeps no
// cycle of stretch+1 edges or fewer.
type online struct {
	oracle
	hubs   hubs
	effort budget
}

func newOnline(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	stretch, err := stretchOf(spec)
	s := onlineOf(env.Names, stretch)
	s.effort.unlimited, s.effort.t = spec.Text("method") == "greedy", (stretch+1)/2
	return s, err
}

func onlineOf(dict *names.Dict, stretch int) *online {
	s := &online{oracle: newOracle(dict, stretch, 0), hubs: newHubs(stretch)}
	// With a longer stretch one edge to a hub already reaches far, and more would not pay.
	s.kept.spare, s.effort.byHubs = s.hubs.radius, stretch == 3
	return s
}

func (s *online) grow() {
	s.oracle.grow()
	s.hubs.grow(&s.kept)
}

func (s *online) insert(u, v, copies uint32) {
	x, y := s.hubs.record(u), s.hubs.record(v)
	if first, second := filterBits(u, v); x.lacks(first, second)&y.lacks(first, second) == 0 {
		if held := s.kept.copies(u, v); held > 0 {
			s.effort.earn(edgeEffort)
			s.kept.recount(u, v, edgemap.Plus(held, copies))
			return
		}
	}
	if s.needless(x, y, u, v) {
		s.dropped = true
	} else {
		s.keep(u, v, copies)
	}
}

func (s *online) keep(u, v, copies uint32) {
	s.kept.link(u, v, copies)
	s.hubs.linked(&s.kept.lists, u, v)
}

// needless reports whether a short detour is found for an edge that is not kept, whose ends have the records x and y.
func (s *online) needless(x, y *record, u, v uint32) bool {
	g := &s.kept.lists
	if (x[0]|y[0])&hubFlag != 0 && !s.effort.unlimited {
		if more := s.effort.byHubs && s.effort.short(); y.isHub() && x.wants(g.Degree(u), more) || x.isHub() && y.wants(g.Degree(v), more) {
			s.effort.earn(edgeEffort)
			return false
		}
	}
	if s.hubs.rest > 0 && s.hubs.joining(x, y) != 0 {
		s.effort.spare(1)
		return true
	}
	s.effort.earn(edgeEffort)
	allowed := s.effort.grant(g.Degree(g.lesser(u, v)), s.kept.touched)
	if allowed == 0 || s.stretch == 1 {
		return false
	}
	found, spent := s.search.Within(&s.kept, u, v, s.stretch, allowed)
	s.effort.settle(spent, found)
	return found
}

func (s *online) delete(u, v uint32, op update.Op) {
	switch held := s.kept.copies(u, v); {
	case held > 1:
		s.kept.recount(u, v, held-1)
	case held == 1 && op == update.Delete:
		s.kept.recount(u, v, 0)
		s.hubs.unlinked(&s.kept.lists, u, v)
		s.lose(u, v)
	}
}

// Copies knows every edge until the first is dropped.
func (s *online) Copies(u, v uint32) (copies int64, known bool) {
	copies = int64(s.kept.copies(u, v))
	return copies, !s.dropped && copies < math.MaxUint32
}

// Merge keeps every edge that may be on a detour of other, since a detour of detours
// could be stretch times too long.
func (s *online) Merge(other summary.Summary, ids []uint32) {
	from := other.(*online)
	s.grow()
	for _, e := range from.kept.edges() {
		u, v, copies := ids[e.U], ids[e.V], from.kept.copies(e.U, e.V)
		if from.dropped && s.kept.copies(u, v) == 0 {
			s.keep(u, v, copies)
		} else {
			s.insert(u, v, copies)
		}
	}
	s.damage.merge(&from.damage, ids)
}

func (s *online) Encode(w *codec.Writer) {
	s.kept.encode(w, s.names.Len(), func(u, v uint32) { edgemap.WriteCount(w, s.kept.copies(u, v)) })
	s.damage.encode(w)
	s.hubs.encode(w)
	s.effort.encode(w)
}

func (s *online) Decode(r *codec.Reader) {
	s.grow()
	s.kept.decode(r, s.names.Len(), edgemap.ReadCount)
	s.damage.decode(r, s.names.Len())
	s.hubs.decode(r, &s.kept.lists)
	s.effort.decode(r)
}
