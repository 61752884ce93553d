package path

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// DiameterEffort is the arcs that Diameter may usually scan, on a graph of so many edges.
func DiameterEffort(edges int) int { return 2_000_000_000 + 200*edges }

// Diameter bounds the longest finite distance. The bounds meet unless effort runs out.
//
// A vertex is a suspect while it may be an end of a longer path than is known. A search from s
// clears each v for which d(v, s) plus the distance from s to the farthest suspect is no longer,
// which joins the bounds of Takes and Kosters (2011) to those of iFUB (Crescenzi and others,
// 2013). Searches from the middle and from the rim take turns, and usually a few clear everyone.
// Where all vertices look alike it takes one from each, and those go 64 at a time.
func Diameter(ctx context.Context, g graph.Rows, effort int) (lower, upper int, err error) {
	n := g.Len()
	d := &diameter{
		levels: levels{Pace: graph.NewPace(ctx, effort), graph: g, hops: slices.Repeat([]uint32{graph.None}, n)},
		effort: effort, least: make([]uint32, n), most: make([]uint32, n), fromCentre: make([]uint32, n),
	}
	for v := range uint32(n) {
		if d.hops[v] == graph.None && g.Degree(v) > 0 {
			if upper = max(upper, d.component(v)); d.Err != nil {
				return 0, 0, d.Err
			}
		}
	}
	return int(d.longest), max(upper, int(d.longest)), nil
}

type diameter struct {
	levels
	effort   int
	longest  uint32
	suspects []uint32
	// By vertex: bounds on its distance to the farthest vertex, and to the farthest suspect.
	least, most []uint32
	fromCentre  []uint32 // the hops from the most central source so far
	radius      uint32   // the most of those
}

// component clears the suspects of first's component, and bounds its diameter.
func (d *diameter) component(first uint32) (upper int) {
	reach := d.discover(first)
	if d.longest = max(d.longest, reach); min(2*int(reach), len(d.members)-1) <= int(d.longest) {
		return 0
	}
	d.suspects, d.radius = append(d.suspects[:0], d.members...), graph.None
	for _, v := range d.members {
		d.most[v] = uint32(len(d.members) - 1)
	}
	d.learn(reach)
	for cleared := len(d.members); len(d.suspects) > 0 && d.spent < d.effort && d.Err == nil; {
		before := len(d.suspects)
		d.learn(d.search(d.middle()))
		if len(d.suspects) > 0 {
			d.learn(d.search(slices.MaxFunc(d.suspects, d.outwards)))
		}
		// Searching abreast scans every arc at each level, so it pays only on a shallow graph.
		cleared = (cleared/16 + 3*(before-len(d.suspects))) / 3
		if depth := int(d.longest); cleared*depth < 2*abreast && depth < abreast && len(d.suspects) > 2*depth {
			d.clearRim()
		}
	}
	for _, v := range d.suspects {
		upper = max(upper, int(d.most[v]))
	}
	return upper
}

// learn takes in the last search, which reached so far.
func (d *diameter) learn(reach uint32) {
	d.longest = max(d.longest, reach)
	for _, v := range d.members {
		// The source is never the middle again.
		if d.least[v] = max(d.least[v], d.hops[v], reach-d.hops[v]); d.hops[v] == 0 {
			d.least[v], d.most[v] = graph.None, reach
		}
		if reach < d.radius {
			d.fromCentre[v] = d.hops[v]
		}
	}
	d.radius = min(d.radius, reach)
	d.spent += len(d.members)
	d.clearBy(d.hops)
	d.clearBy(d.fromCentre)
}

// clearBy drops the suspects that are near enough to all others by way of one source.
func (d *diameter) clearBy(hops []uint32) {
	farthest := uint32(0)
	for _, v := range d.suspects {
		if d.most[v] > d.longest {
			farthest = max(farthest, hops[v])
		}
	}
	d.suspects = slices.DeleteFunc(d.suspects, func(v uint32) bool {
		d.most[v] = min(d.most[v], hops[v]+farthest)
		return d.most[v] <= d.longest
	})
}

// middle returns the vertex that may be nearest to all others, and of those the best connected.
func (d *diameter) middle() uint32 {
	best := d.members[0]
	for _, v := range d.members {
		if d.least[v] < d.least[best] || d.least[v] == d.least[best] && d.graph.Degree(v) > d.graph.Degree(best) {
			best = v
		}
	}
	return best
}

// outwards orders suspects by how far out they lie.
func (d *diameter) outwards(u, v uint32) int {
	if d.fromCentre[u] != d.fromCentre[v] {
		return int(d.fromCentre[u]) - int(d.fromCentre[v])
	}
	return int(d.most[u]) - int(d.most[v])
}

// clearRim searches from the outermost suspects, several words of them.
func (d *diameter) clearRim() {
	const words = 4
	slices.SortFunc(d.suspects, d.outwards)
	for i := 0; i < words && len(d.suspects) > 0 && d.spent < d.effort; i++ {
		stay := max(0, len(d.suspects)-abreast)
		d.longest = max(d.longest, d.searchAbreast(d.suspects[stay:]))
		d.suspects = d.suspects[:stay]
		d.clearBy(d.fromCentre)
	}
}
