package matching

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/kept"
)

// Merge feeds in the other's kept edges, oldest first, and keeps the better of the two
// matchings as a rival. So k parts give at least 1/k of what was promised.
func (s *weighted) Merge(other summary.Summary, ids []uint32) {
	from := other.(*weighted)
	s.grow()
	from.grow()
	s.result = nil
	here := func(pair graph.Pair) graph.Pair {
		u, v := pair.Ends()
		return graph.PairOf(ids[u], ids[v])
	}
	ours, theirs := s.greedyMatching(), from.greedyMatching()
	theirsWins := weightOf(theirs) > weightOf(ours)
	before := s.newestFirst()
	for _, e := range before {
		s.edges.Find(e.pair).rival = false
	}
	for i := 0; i < len(ours) && !theirsWins; i++ {
		s.edges.Find(ours[i].pair).rival = true
	}
	for _, e := range before {
		if e.place == 0 {
			s.demote(e.pair)
		}
	}
	for _, e := range slices.Backward(from.newestFirst()) {
		u, v := here(e.pair).Ends()
		s.insert(u, v, e.copies)
	}
	for i := 0; i < len(theirs) && theirsWins; i++ {
		s.entryOf(here(theirs[i].pair), theirs[i].copies).rival = true
	}
	for v, id := range ids {
		mine, their := &s.vertices[id], from.vertices[v]
		mine.share, mine.heaviest = max(mine.share, their.share), max(mine.heaviest, their.heaviest)
	}
	if from.dropped {
		s.retired += from.cover()
	}
	s.dropped, s.damaged, s.fractional = s.dropped || from.dropped, s.damaged || from.damaged, s.fractional || from.fractional
}

// Encode writes the edges oldest first, which gives their places.
func (s *weighted) Encode(w *codec.Writer) {
	s.grow()
	for _, at := range s.vertices[:s.names.Len()] {
		w.Float(at.potential)
		w.Float(at.share)
		w.Float(at.heaviest)
	}
	w.Len(s.edges.Len())
	for _, e := range slices.Backward(s.newestFirst()) {
		u, v := e.pair.Ends()
		w.ID(u)
		w.ID(v)
		e.copies.Encode(w)
		w.Bool(e.place > 0)
		w.Bool(e.rival)
	}
	w.Uint(uint64(s.trimAt))
	w.Float(s.retired)
	w.Bool(s.dropped)
	w.Bool(s.damaged)
	w.Bool(s.fractional)
}

func (s *weighted) Decode(r *codec.Reader) {
	s.grow()
	amount := func() float64 {
		x := r.Float()
		r.Check(x >= 0, "a matching's bound is negative or not a number")
		return x
	}
	for v := range s.vertices {
		s.vertices[v] = load{potential: amount(), share: amount(), heaviest: amount()}
	}
	for range r.Items() {
		u, v, e := r.ID(len(s.vertices)), r.ID(len(s.vertices)), entry{copies: kept.DecodeLightest(r)}
		if r.Bool() {
			s.pushes++
			e.place = s.pushes
		}
		e.rival = r.Bool()
		sound := u < v && e.weight() > 0 && (e.place > 0 || e.rival) && s.edges.Find(graph.PairOf(u, v)) == nil
		if !r.Check(sound, "a matching has an edge that it could not have kept") {
			return
		}
		s.edges.Add(graph.PairOf(u, v), e)
		if x, y := &s.vertices[u], &s.vertices[v]; s.replace && e.place > 0 {
			r.Check(x.mate == 0 && y.mate == 0, "a vertex is matched twice")
			x.mate, y.mate = v+1, u+1
		}
	}
	s.trimAt, s.retired = r.Below(math.MaxInt), amount()
	s.dropped, s.damaged, s.fractional = r.Bool(), r.Bool(), r.Bool()
}
