package spanner

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/codec"
)

const (
	maxHubs      = 64 // one bit each
	minHubDegree = 16
)

// hubs knows, for every vertex, which of a few vertices of high degree lie within one
// kept edge of it and which within two. Most detours in a dense or skewed graph pass
// such a hub, and are then found without a search. The masks are always exactly what
// the kept edges and the members imply, so they need not be stored.
type hubs struct {
	members []uint32
	near    []nearby
}

type nearby struct{ one, two uint64 }

// detour reports whether u and v are joined through a hub by at most hops edges.
func (h *hubs) detour(u, v uint32, hops int) bool {
	a, b := h.near[u], h.near[v]
	switch hops {
	case 1:
		return false
	case 2:
		return a.one&b.one != 0
	case 3:
		return a.one&b.two|a.two&b.one != 0
	}
	return a.two&b.two != 0
}

// bit returns the mask of v alone, which is zero unless it is a hub.
func (h *hubs) bit(v uint32) uint64 {
	for rest := h.near[v].one; rest != 0; rest &= rest - 1 {
		if h.members[bits.TrailingZeros64(rest)] == v {
			return rest & -rest
		}
	}
	return 0
}

// linked takes note of a new edge.
func (h *hubs) linked(lists [][]uint32, u, v uint32) {
	for range 2 {
		h.near[u].two |= h.near[v].one
		if bit := h.bit(v); bit != 0 {
			h.adjoin(lists, u, bit)
		}
		u, v = v, u
	}
	h.promote(lists, u)
	h.promote(lists, v)
}

// adjoin records that v is, or is next to, the hub with the given bit.
func (h *hubs) adjoin(lists [][]uint32, v uint32, bit uint64) {
	h.near[v].one |= bit
	h.near[v].two |= bit
	for _, w := range lists[v] {
		h.near[w].two |= bit
	}
}

// promote makes v a hub, each time that its degree reaches a power of two, if there is
// room or a hub of under half that degree. The margin keeps replacements few.
func (h *hubs) promote(lists [][]uint32, v uint32) {
	degree := len(lists[v])
	if degree < minHubDegree || degree&(degree-1) != 0 || h.bit(v) != 0 {
		return
	}
	seat := len(h.members)
	if seat < maxHubs {
		h.members = append(h.members, v)
	} else {
		weakest := slices.MinFunc(h.members, func(a, b uint32) int { return len(lists[a]) - len(lists[b]) })
		if 2*len(lists[weakest]) >= degree {
			return
		}
		seat = slices.Index(h.members, weakest)
		h.near[weakest].one &^= 1 << seat
		h.near[weakest].two &^= 1 << seat
		for _, w := range lists[weakest] {
			h.near[w].one &^= 1 << seat
			h.near[w].two &^= 1 << seat
			for _, x := range lists[w] {
				h.near[x].two &^= 1 << seat
			}
		}
		h.members[seat] = v
	}
	h.spread(lists, seat)
}

func (h *hubs) spread(lists [][]uint32, seat int) {
	hub := h.members[seat]
	h.adjoin(lists, hub, 1<<seat)
	for _, v := range lists[hub] {
		h.adjoin(lists, v, 1<<seat)
	}
}

// unlinked takes note that an edge has left the lists.
func (h *hubs) unlinked(lists [][]uint32, u, v uint32) {
	ends, was := [2]uint32{u, v}, [2]uint64{h.near[u].one, h.near[v].one}
	own := [2]uint64{h.bit(u), h.bit(v)}
	h.near[u].one &^= own[1]
	h.near[v].one &^= own[0]
	for side, end := range ends {
		h.recheck(lists, end, was[1-side])
		if lost := own[1-side]; lost != 0 {
			for _, w := range lists[end] {
				h.recheck(lists, w, lost)
			}
		}
	}
}

// recheck clears those of the doubted hubs that are no longer within two edges of v.
func (h *hubs) recheck(lists [][]uint32, v uint32, doubted uint64) {
	doubted &^= h.near[v].one
	for i := 0; i < len(lists[v]) && doubted != 0; i++ {
		doubted &^= h.near[lists[v][i]].one
	}
	h.near[v].two &^= doubted
}

func (h *hubs) encode(w *codec.Writer) {
	w.Len(len(h.members))
	for _, v := range h.members {
		w.ID(v)
	}
}

func (h *hubs) decode(r *codec.Reader, lists [][]uint32) {
	for seat := range r.Items() {
		v := r.ID(len(lists))
		if r.Check(seat < maxHubs && !slices.Contains(h.members, v), "a spanner's hubs are too many or repeat") {
			h.members = append(h.members, v)
			h.spread(lists, seat)
		}
	}
}
