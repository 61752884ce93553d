package spanner

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// online is the greedy spanner of Althöfer, Das, Dobkin, Joseph and Soares (1993), in
// order of arrival: it drops an edge only if the kept ones join its ends within the
// stretch. With stretch 2t-1 it keeps O(n^(1+1/t)) edges.
//
// It looks for the detour among the [hubs], and then by a search from both ends.
// The quick method rations the searches; the greedy one does not, and so keeps no
// cycle of stretch+1 edges or fewer.
type online struct {
	oracle
	hubs    hubs
	effort  budget
	fetched uint64 // gives the loads of prefetch a use
}

func newOnline(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	stretch, err := stretchOf(spec)
	return &online{
		oracle: newOracle(env.Names, stretch, 0),
		hubs:   newHubs(stretch),
		effort: budget{unlimited: spec.Text("method") == "greedy", t: (stretch + 1) / 2},
	}, err
}

func (s *online) grow() {
	s.oracle.grow()
	s.hubs.grow(s.names.Len())
}

func (s *online) Apply(b *update.Batch) {
	const block = 64
	s.grow()
	for from := 0; from < b.Len(); from += block {
		to := min(from+block, b.Len())
		s.prefetch(b.Src[from:to], b.Dst[from:to])
		for i := from; i < to; i++ {
			if op := b.Op(i); op == update.Insert {
				s.insert(b.Src[i], b.Dst[i], 1)
			} else {
				s.delete(b.Src[i], b.Dst[i], op)
			}
		}
	}
}

// prefetch reads what the coming updates will need, so that their cache misses overlap.
func (s *online) prefetch(src, dst []uint32) {
	table, lists, sum := &s.kept.table, s.kept.lists, uint64(0)
	for i := 0; i < len(src) && table.Len() > 0; i++ {
		u, v := src[i], dst[i]
		sum += table.Touch(graph.PairOf(u, v)) + *s.hubs.within(u, 1) + *s.hubs.within(v, 1) + uint64(len(lists[u])+len(lists[v]))
	}
	s.fetched = sum
}

func (s *online) insert(u, v, copies uint32) {
	s.effort.earn(edgeEffort)
	if held := s.kept.find(u, v); held != nil {
		*held = edgemap.Plus(*held, copies)
	} else if s.needless(u, v) {
		s.dropped = true
	} else {
		s.keep(u, v, copies)
	}
}

func (s *online) keep(u, v, copies uint32) {
	s.kept.link(u, v, copies)
	s.hubs.linked(s.kept.lists, u, v)
}

// needless reports whether a short detour is found for an edge that is not kept.
func (s *online) needless(u, v uint32) bool {
	if !s.effort.unlimited && s.hubs.wanted(u, v) {
		return false
	}
	if s.hubs.detour(u, v) {
		return true
	}
	lists := s.kept.lists
	allowed := s.effort.grant(min(len(lists[u]), len(lists[v])), s.kept.touched)
	if allowed == 0 || s.stretch == 1 {
		return false
	}
	found, spent := s.search.Within(&s.kept, u, v, s.stretch, allowed)
	s.effort.settle(spent, found)
	return found
}

func (s *online) delete(u, v uint32, op update.Op) {
	switch held := s.kept.find(u, v); {
	case held == nil:
	case *held > 1:
		*held--
	case op == update.Delete:
		s.kept.unlink(u, v)
		s.hubs.unlinked(s.kept.lists, u, v)
		s.lose(u, v)
	}
}

// Copies knows every edge until the first is dropped.
func (s *online) Copies(u, v uint32) (copies int64, known bool) {
	if held := s.kept.find(u, v); held != nil {
		copies = int64(*held)
	}
	return copies, !s.dropped && copies < math.MaxUint32
}

// Merge keeps every edge that may be on a detour of other, since a detour of detours
// could be stretch times too long.
func (s *online) Merge(other summary.Summary, ids []uint32) {
	from := other.(*online)
	s.grow()
	for _, e := range from.kept.edges() {
		u, v, copies := ids[e.U], ids[e.V], *from.kept.find(e.U, e.V)
		if from.dropped && s.kept.find(u, v) == nil {
			s.keep(u, v, copies)
		} else {
			s.insert(u, v, copies)
		}
	}
	s.damage.merge(&from.damage, ids)
}

func (s *online) Bytes() int64 { return s.oracle.Bytes() + 8*int64(cap(s.hubs.masks)) }

func (s *online) Encode(w *codec.Writer) {
	s.kept.encode(w, s.names.Len(), edgemap.WriteCount)
	s.damage.encode(w)
	s.hubs.encode(w)
	s.effort.encode(w)
}

func (s *online) Decode(r *codec.Reader) {
	s.grow()
	s.kept.decode(r, s.names.Len(), edgemap.ReadCount)
	s.damage.decode(r, s.names.Len())
	s.hubs.decode(r, s.kept.lists)
	s.effort.decode(r)
}
