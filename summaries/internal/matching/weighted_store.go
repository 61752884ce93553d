package matching

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// Encode writes the edges oldest first, which gives their places.
func (s *weighted) Encode(w *codec.Writer) {
	s.grow()
	for _, at := range s.vertices[:s.names.Len()] {
		w.Float(at.potential)
		w.Float(at.share)
		w.Float(at.heaviest)
		w.Float(at.floor)
	}
	w.Len(s.edges.Len())
	for _, e := range slices.Backward(s.newestFirst()) {
		edgemap.WritePair(w, e.pair)
		e.copies.Encode(w)
		w.Bool(e.place > 0)
		w.Bool(e.rival)
	}
	w.Uint(uint64(s.trimAt))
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
		s.vertices[v] = load{potential: amount(), share: amount(), heaviest: amount(), floor: amount()}
	}
	for range r.Items() {
		u, v, e := r.ID(len(s.vertices)), r.ID(len(s.vertices)), entry{copies: edgemap.DecodeLightest(r)}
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
	s.trimAt = r.Below(math.MaxInt)
	s.dropped, s.damaged, s.fractional = r.Bool(), r.Bool(), r.Bool()
}
