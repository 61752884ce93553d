package spanner

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// rounding is a relative margin, wider than the error in any sum of weights along a path.
const rounding = 1e-9

// weighted drops an edge if the kept ones join its ends within (1+ε)(2t-1) times its weight.
//
// That refines the rule of Feigenbaum, Kannan, McGregor, Suri and Zhang (2005), who keep
// one spanner for each class of weights within a factor 1+ε: here a detour may mix
// classes, and one graph serves them all. Each class still has O(n^(1+1/t)) edges.
type weighted struct {
	damage
	names     *names.Dict
	stretch   float64
	kept      network
	copies    edgemap.Table[edgemap.Lightest] // of the kept edges
	search    path.Dijkstra
	hops      path.Search
	landmarks landmarks
	effort    budget

	negative     int     // kept edges that weigh less than zero; none such is dropped
	worst        float64 // the most that a detour has stretched an edge, and at least 1
	leastMissing float64 // no edge that was dropped or lost weighs less
}

func newWeighted(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	return &weighted{
		names: env.Names, stretch: weightedStretchOf(spec), effort: budget{t: spec.Int("t")},
		worst: 1, leastMissing: math.MaxFloat64,
	}, nil
}

func (s *weighted) grow() {
	s.kept.grow(s.names.Len())
	s.damage.grow(s.names.Len())
	s.kept.weights = memory.Grown(s.kept.weights, s.names.Len())
}

// find returns the copies of a kept edge, valid until edges come or go, or nil.
func (s *weighted) find(u, v uint32) *edgemap.Lightest { return s.copies.Find(graph.PairOf(u, v)) }

func (s *weighted) Apply(b *update.Batch) {
	s.grow()
	for i := range b.Len() {
		u, v, weight := b.Src[i], b.Dst[i], b.Weight(i)
		if b.Op(i) != update.Insert {
			s.delete(u, v, weight)
			continue
		}
		s.effort.earn(edgeEffort)
		if held := s.find(u, v); held != nil {
			before := held.Weight
			held.Insert(weight)
			s.reweigh(u, v, before, held.Weight)
		} else if !s.needless(u, v, weight) {
			s.keep(u, v, edgemap.One(weight))
		}
	}
}

// needless reports whether a short detour is found for an edge that is not kept, and then counts it as dropped.
func (s *weighted) needless(u, v uint32, weight float64) bool {
	if weight < 0 {
		return false
	}
	limit := min(s.stretch*(1-2*rounding)*weight, math.MaxFloat64)
	length := s.landmarks.detour(u, v)
	if length > limit {
		allowed := s.effort.grant(min(s.kept.Degree(u), s.kept.Degree(v)), s.kept.touched)
		if allowed == 0 {
			return false
		}
		length = s.search.Within(&s.kept, u, v, limit, allowed)
		if s.effort.settle(s.search.Spent, length <= limit); length > limit {
			return false
		}
	}
	if length > weight {
		if length/weight > s.stretch {
			return false // the limit of a weight near zero is rounded coarsely
		}
		s.worst = max(s.worst, length/weight)
	}
	s.dropped, s.leastMissing = true, min(s.leastMissing, weight)
	return true
}

func (s *weighted) keep(u, v uint32, copies edgemap.Lightest) {
	if copies.Weight < 0 {
		s.negative++
	}
	s.kept.link(u, v)
	s.copies.Add(graph.PairOf(u, v), copies)
	s.kept.weights[u], s.kept.weights[v] = append(s.kept.weights[u], copies.Weight), append(s.kept.weights[v], copies.Weight)
	s.noteLighter(u, v, copies.Weight)
}

// noteLighter tells the landmarks of an edge that is new or lighter.
func (s *weighted) noteLighter(u, v uint32, weight float64) {
	if s.landmarks.linked(u, v, weight, s.kept.size) {
		s.landmarks.renew(&s.search, &s.kept)
	}
}

// reweigh follows a kept edge's weight, which can only fall.
func (s *weighted) reweigh(u, v uint32, before, after float64) {
	if after == before {
		return
	}
	if after < 0 && before >= 0 {
		s.negative++
		s.landmarks.forget()
	}
	s.kept.weights[u][slices.Index(s.kept.Neighbours(u), v)] = after
	s.kept.weights[v][slices.Index(s.kept.Neighbours(v), u)] = after
	s.noteLighter(u, v, after)
}

func (s *weighted) delete(u, v uint32, weight float64) {
	held := s.find(u, v)
	if held == nil || held.Delete(weight) {
		return
	}
	if held.Weight < 0 {
		s.negative--
	}
	// Any heavier copies were forgotten, with this one as their detour.
	if s.dropped = s.dropped || held.Mixed; s.dropped {
		s.leastMissing = min(s.leastMissing, max(held.Weight, 0))
	}
	s.lose(u, v)
	s.landmarks.forget()
	s.kept.unlink(u, v)
	s.copies.Remove(graph.PairOf(u, v))
}

// Merge keeps every edge of other, since any may be on a detour.
func (s *weighted) Merge(other summary.Summary, ids []uint32) {
	from := other.(*weighted)
	s.grow()
	for _, e := range from.kept.edges() {
		u, v, more := ids[e.U], ids[e.V], *from.find(e.U, e.V)
		if held := s.find(u, v); held != nil {
			before := held.Weight
			held.Merge(more)
			s.reweigh(u, v, before, held.Weight)
		} else if from.dropped || !s.needless(u, v, more.Weight) {
			s.keep(u, v, more)
		}
	}
	s.damage.merge(&from.damage, ids)
	s.worst, s.leastMissing = max(s.worst, from.worst), min(s.leastMissing, from.leastMissing)
}

func (s *weighted) State() string { return s.state(s.kept.size) }

func (s *weighted) Bytes() int64 {
	return s.kept.bytes() + s.search.Bytes() + s.hops.Bytes() + s.copies.Bytes() + int64(cap(s.looseEnds)+32*cap(s.landmarks.distances))
}

func (s *weighted) Encode(w *codec.Writer) {
	s.kept.encode(w, s.names.Len(), func(u, v uint32) { s.find(u, v).Encode(w) })
	s.damage.encode(w)
	s.effort.encode(w)
	w.Float(s.worst)
	w.Float(s.leastMissing)
	s.landmarks.encode(w)
}

func (s *weighted) Decode(r *codec.Reader) {
	s.grow()
	s.kept.decode(r, s.names.Len(), func(u, v uint32) { s.copies.Add(graph.PairOf(u, v), edgemap.DecodeLightest(r)) })
	s.damage.decode(r, s.names.Len())
	s.effort.decode(r)
	s.worst, s.leastMissing = r.Float(), r.Float()
	sound := s.worst >= 1 && s.worst <= s.stretch && s.leastMissing >= 0 && s.leastMissing <= math.MaxFloat64
	if !r.Check(sound, "a spanner's record of dropped edges is impossible") {
		return
	}
	for u := range uint32(s.kept.Len()) {
		for _, v := range s.kept.Neighbours(u) {
			weight := s.find(u, v).Weight
			if s.kept.weights[u] = append(s.kept.weights[u], weight); weight < 0 && u < v {
				s.negative++
			}
		}
	}
	s.landmarks.decode(r, &s.search, &s.kept)
}
