package spanner

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
)

const (
	maxHubs      = 64 // one bit each
	minHubDegree = 16
	maxRadius    = 4
)

// hubs knows, for every vertex, which of a few vertices of high degree lie within each
// small number of kept edges from it. Most detours in a dense or skewed graph pass
// such a hub, and are then found without a search. The masks are always exactly what
// the kept edges and the members imply, so they need not be stored.
type hubs struct {
	members      []uint32
	radius, rest int      // the two parts of a detour; rest is radius or one less
	masks        []uint64 // for each vertex, those of the radii from 1 up
}

func newHubs(stretch int) hubs {
	return hubs{radius: min((stretch+1)/2, maxRadius), rest: min(stretch/2, maxRadius)}
}

func (h *hubs) grow(n int) { h.masks = memory.Grown(h.masks, n*h.radius) }

// within returns the mask of the hubs at most hops from v, for hops from 1 to radius.
func (h *hubs) within(v uint32, hops int) *uint64 { return &h.masks[int(v)*h.radius+hops-1] }

// detour reports whether a hub joins u and v within the stretch.
func (h *hubs) detour(u, v uint32) bool {
	return h.rest > 0 && *h.within(u, h.radius)&*h.within(v, h.rest)|*h.within(u, h.rest)&*h.within(v, h.radius) != 0
}

// wanted reports whether an edge would be a vertex's first to a hub. That is worth
// keeping even if it has a detour, as it gives detours to most later edges.
func (h *hubs) wanted(u, v uint32) bool {
	a, b := *h.within(u, 1), *h.within(v, 1)
	return a == 0 && h.own(v) != 0 || b == 0 && h.own(u) != 0
}

// own returns the mask of v alone, which is zero unless it is a hub.
func (h *hubs) own(v uint32) uint64 {
	for rest := *h.within(v, 1); rest != 0; rest &= rest - 1 {
		if h.members[bits.TrailingZeros64(rest)] == v {
			return rest & -rest
		}
	}
	return 0
}

// offered returns the hubs that v brings within hops of its neighbours.
func (h *hubs) offered(v uint32, hops int) uint64 {
	if hops == 1 {
		return h.own(v)
	}
	return *h.within(v, hops-1)
}

// linked takes note of a new edge.
func (h *hubs) linked(lists [][]uint32, u, v uint32) {
	for hops := 1; hops <= h.radius; hops++ {
		h.gain(lists, u, hops, h.offered(v, hops))
		h.gain(lists, v, hops, h.offered(u, hops))
	}
	h.promote(lists, u)
	h.promote(lists, v)
}

// gain records that some hubs are within hops of v, and what follows from that.
func (h *hubs) gain(lists [][]uint32, v uint32, hops int, some uint64) {
	mask := h.within(v, hops)
	if some &^= *mask; some == 0 {
		return
	}
	if *mask |= some; hops < h.radius {
		h.gain(lists, v, hops+1, some)
		for _, w := range lists[v] {
			h.gain(lists, w, hops+1, some)
		}
	}
}

// promote makes v a hub, each time that its degree reaches a power of two, if there is
// room or a hub of under half that degree. The margin keeps replacements few.
func (h *hubs) promote(lists [][]uint32, v uint32) {
	degree := len(lists[v])
	if degree < minHubDegree || degree&(degree-1) != 0 || h.rest == 0 || h.own(v) != 0 {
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
		h.erase(lists, weakest, 0, 1<<seat)
		h.members[seat] = v
	}
	h.spread(lists, seat)
}

func (h *hubs) spread(lists [][]uint32, seat int) {
	hub := h.members[seat]
	h.gain(lists, hub, 1, 1<<seat)
	for _, v := range lists[hub] {
		h.gain(lists, v, 1, 1<<seat)
	}
}

// erase takes a hub out of the masks of all vertices that v, which is hops from it, leads to.
func (h *hubs) erase(lists [][]uint32, v uint32, hops int, hub uint64) {
	if hops > 0 {
		mask := h.within(v, hops)
		if *mask&hub == 0 {
			return
		}
		*mask &^= hub
	}
	if hops < h.radius {
		h.erase(lists, v, hops+1, hub)
		for _, w := range lists[v] {
			h.erase(lists, w, hops+1, hub)
		}
	}
}

// unlinked takes note that an edge has left the lists.
func (h *hubs) unlinked(lists [][]uint32, u, v uint32) {
	// Widest first, so that each end still offers what it did over the edge.
	for hops := h.radius; hops > 1; hops-- {
		h.doubt(lists, u, hops, h.offered(v, hops))
		h.doubt(lists, v, hops, h.offered(u, hops))
	}
	h.lose(lists, u, 1, h.own(v))
	h.lose(lists, v, 1, h.own(u))
}

// doubt drops those of some hubs that are no longer within hops of v, which is at least 2.
func (h *hubs) doubt(lists [][]uint32, v uint32, hops int, some uint64) {
	some &= *h.within(v, hops) &^ *h.within(v, hops-1)
	for i := 0; i < len(lists[v]) && some != 0; i++ {
		some &^= *h.within(lists[v][i], hops-1)
	}
	h.lose(lists, v, hops, some)
}

func (h *hubs) lose(lists [][]uint32, v uint32, hops int, some uint64) {
	if *h.within(v, hops) &^= some; some != 0 && hops < h.radius {
		h.doubt(lists, v, hops+1, some)
		for _, w := range lists[v] {
			h.doubt(lists, w, hops+1, some)
		}
	}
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
