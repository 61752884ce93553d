package spanner

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
)

const (
	maxHubs      = 64 // one bit each
	minHubDegree = 16
	mostHubEdges = 6 // that a vertex keeps though they have detours
	maxRadius    = 4
)

// hubs knows, for every vertex, which of a few vertices of high degree lie within each
// small number of kept edges from it. Most detours in a dense or skewed graph pass
// such a hub, and are then found without a search. The masks are always exactly what
// the kept edges and the members imply, so they need not be stored.
type hubs struct {
	members      []uint32
	radius, rest int      // the two parts of a detour; rest is radius or one less
	records      []uint64 // the network's: each vertex's spare words are its masks, for the radii from 1 up
	stride       int
	least        int // no hub has a lower degree
	changes      int // counts the times that a mask may have lost a hub, or a vertex became one
}

func newHubs(stretch int) hubs {
	return hubs{radius: min((stretch+1)/2, maxRadius), rest: min(stretch/2, maxRadius)}
}

// grow follows the network, which must have radius spare words for each vertex.
func (h *hubs) grow(g *counted) { h.records, h.stride = g.records, g.stride() }

func (h *hubs) record(v uint32) *record { return (*record)(h.records[int(v)*h.stride:]) }

func (r *record) isHub() bool { return r[0]&hubFlag != 0 }

// within returns the mask of the hubs that are at most hops away, for hops from 1 to radius.
func (r *record) within(hops int) *uint64 { return &r[uint(filterWords+hops-1)%uint(len(r))] }

func (h *hubs) within(v uint32, hops int) *uint64 { return h.record(v).within(hops) }

// joining returns the hubs that join two vertices within the stretch, which must be at least 2.
func (h *hubs) joining(x, y *record) uint64 {
	return *x.within(h.radius)&*y.within(h.rest) | *x.within(h.rest)&*y.within(h.radius)
}

// wants reports whether a vertex should keep an edge to a hub even if that has a detour, as it gives detours
// to its later edges and to those of all its neighbours. The first such edge always pays. With more, a few
// further ones stand in for the searches that cannot be afforded.
func (r *record) wants(degree int, more bool) bool {
	has := bits.OnesCount64(*r.within(1))
	return has == 0 || more && has < mostHubEdges && 2*has <= degree
}

// own returns the mask of v alone, which is zero unless it is a hub.
func (h *hubs) own(v uint32) uint64 {
	for rest := *h.within(v, 1) * (h.record(v)[0] & hubFlag); rest != 0; rest &= rest - 1 {
		if h.members[bits.TrailingZeros64(rest)] == v {
			return rest & -rest
		}
	}
	return 0
}

// offered returns the hubs that v brings within hops of its neighbours, for hops from 2.
func (h *hubs) offered(v uint32, hops int) uint64 { return *h.within(v, hops-1) }

// linked takes note of a new edge.
func (h *hubs) linked(g *lists, u, v uint32) {
	x, y := h.record(u), h.record(v)
	if y.isHub() {
		h.gain(g, u, 1, h.own(v))
	}
	if x.isHub() {
		h.gain(g, v, 1, h.own(u))
	}
	for hops := 2; hops < h.radius; hops++ {
		h.gain(g, u, hops, h.offered(v, hops))
		h.gain(g, v, hops, h.offered(u, hops))
	}
	if h.radius > 1 { // nothing follows from the widest
		*x.within(h.radius) |= *y.within(h.radius - 1)
		*y.within(h.radius) |= *x.within(h.radius - 1)
	}
	if degree := g.Degree(u); promotes(degree) {
		h.promote(g, u, degree)
	}
	if degree := g.Degree(v); promotes(degree) {
		h.promote(g, v, degree)
	}
}

func promotes(degree int) bool { return degree&(degree-1|(minHubDegree-1)) == 0 }

// gain records that some hubs are within hops of v, and what follows from that.
func (h *hubs) gain(g *lists, v uint32, hops int, some uint64) {
	mask := h.within(v, hops)
	if some &^= *mask; some == 0 {
		return
	}
	if *mask |= some; hops+1 == h.radius {
		// No branch, so that the cache misses overlap.
		widest, stride := h.records[filterWords+hops:], h.stride
		widest[int(v)*stride] |= some
		for _, w := range g.Neighbours(v) {
			widest[int(w)*stride] |= some
		}
	} else if hops < h.radius {
		h.gain(g, v, hops+1, some)
		for _, w := range g.Neighbours(v) {
			h.gain(g, w, hops+1, some)
		}
	}
}

// promote makes v a hub, each time that its degree reaches a power of two, if there is
// room or a hub of under half that degree. The margin keeps replacements few.
func (h *hubs) promote(g *lists, v uint32, degree int) {
	if h.rest == 0 || h.record(v).isHub() {
		return
	}
	seat := len(h.members)
	if seat < maxHubs {
		h.members = append(h.members, v)
	} else {
		if 2*h.least >= degree {
			return
		}
		weakest := slices.MinFunc(h.members, func(a, b uint32) int { return g.Degree(a) - g.Degree(b) })
		if h.least = g.Degree(weakest); 2*h.least >= degree {
			return
		}
		seat = slices.Index(h.members, weakest)
		h.erase(g, weakest, 0, 1<<seat)
		h.members[seat] = v
		h.record(weakest)[0] &^= hubFlag
	}
	h.spread(g, seat)
}

func (h *hubs) spread(g *lists, seat int) {
	hub := h.members[seat]
	h.changes++
	h.record(hub)[0] |= hubFlag
	h.gain(g, hub, 1, 1<<seat)
	for _, v := range g.Neighbours(hub) {
		h.gain(g, v, 1, 1<<seat)
	}
}

// erase takes a hub out of the masks of all vertices that v, which is hops from it, leads to.
func (h *hubs) erase(g *lists, v uint32, hops int, hub uint64) {
	if hops > 0 {
		mask := h.within(v, hops)
		if *mask&hub == 0 {
			return
		}
		*mask &^= hub
	}
	if hops < h.radius {
		h.erase(g, v, hops+1, hub)
		for _, w := range g.Neighbours(v) {
			h.erase(g, w, hops+1, hub)
		}
	}
}

// unlinked takes note that an edge has left the lists.
func (h *hubs) unlinked(g *lists, u, v uint32) {
	h.changes, h.least = h.changes+1, 0
	// Widest first, so that each end still offers what it did over the edge.
	for hops := h.radius; hops > 1; hops-- {
		h.doubt(g, u, hops, h.offered(v, hops))
		h.doubt(g, v, hops, h.offered(u, hops))
	}
	h.lose(g, u, 1, h.own(v))
	h.lose(g, v, 1, h.own(u))
}

// doubt drops those of some hubs that are no longer within hops of v, which is at least 2.
func (h *hubs) doubt(g *lists, v uint32, hops int, some uint64) {
	some &= *h.within(v, hops) &^ *h.within(v, hops-1)
	for i := 0; i < g.Degree(v) && some != 0; i++ {
		some &^= *h.within(g.Neighbours(v)[i], hops-1)
	}
	h.lose(g, v, hops, some)
}

func (h *hubs) lose(g *lists, v uint32, hops int, some uint64) {
	if *h.within(v, hops) &^= some; some != 0 && hops < h.radius {
		h.doubt(g, v, hops+1, some)
		for _, w := range g.Neighbours(v) {
			h.doubt(g, w, hops+1, some)
		}
	}
}

func (h *hubs) encode(w *codec.Writer) {
	w.Len(len(h.members))
	for _, v := range h.members {
		w.ID(v)
	}
}

func (h *hubs) decode(r *codec.Reader, g *lists) {
	for seat := range r.Items() {
		v := r.ID(g.Len())
		if r.Check(seat < maxHubs && !slices.Contains(h.members, v), "a spanner's hubs are too many or repeat") {
			h.members = append(h.members, v)
			h.spread(g, seat)
		}
	}
}
