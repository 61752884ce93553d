package matching

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

func (l link) encode(w *codec.Writer) {
	w.ID(l.to)
	edgemap.WriteCount(w, l.copies)
}

func (s *greedy) Encode(w *codec.Writer) {
	s.grow()
	for _, at := range s.vertices[:s.names.Len()] {
		w.Len(len(at.spares))
		for _, e := range at.spares {
			e.encode(w)
		}
		w.Bool(at.crowded)
		w.Uint(uint64(at.status))
		if at.status == matched || at.status == displaced {
			at.partner.encode(w)
		}
	}
	s.sides.Encode(w, s.names.Len())
}

func (s *greedy) Decode(r *codec.Reader) {
	s.grow()
	keys := s.names.Keys()
	for u := range uint32(len(keys)) {
		at := &s.vertices[u]
		readLink := func() link {
			l := link{r.ID(len(keys)), edgemap.ReadCount(r)}
			r.Check(l.to != u, "a matching has a loop")
			return l
		}
		for i := range r.Items() {
			if l := readLink(); r.Check(i < s.spares && at.find(l.to) < 0, "a vertex has too many spares, or one twice") {
				s.offer(u, l, rankOf(keys[u], keys[l.to]))
			}
		}
		at.crowded = r.Bool()
		if status := status(r.Below(int(orphaned) + 1)); status == matched || status == displaced {
			s.become(u, status, readLink())
		} else {
			s.become(u, status, link{})
		}
	}
	s.sides.Decode(r, len(keys))
	if r.Err() != nil {
		return
	}
	for u, at := range s.vertices {
		mate := s.vertices[at.partner.to]
		mutual := mate.status == matched && mate.partner == link{uint32(u), at.partner.copies}
		r.Check(at.status != matched || mutual, "a matched vertex is not its mate's mate")
	}
	for _, e := range s.edges() {
		r.Check(s.sides.Opposite(e.U, e.V), "a matching's edges and components disagree")
	}
}
