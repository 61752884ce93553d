// Package layout places the vertices of a graph in the plane.
package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Point is a place, in units of about the room that one vertex needs.
type Point struct{ X, Y float64 }

// Drawing is where a graph's vertices go.
type Drawing struct {
	At []Point
	// Component numbers each vertex's component from 0, the largest first.
	Component     []int
	Components    int
	Width, Height float64
}

// piece is one component, laid out with its corner at the origin.
type piece struct {
	members       []uint32
	at            []Point
	width, height float64
}

// Of lays out each component by itself, and packs them in rows. The result depends only on
// the graph. Time and memory grow with the square of the largest component.
func Of(a *graph.Adjacency) Drawing {
	pieces, local := split(a)
	area, widest := 0.0, 0.0
	for _, p := range pieces {
		p.at = byStress(a, p.members, local)
		turnFlat(p.at)
		spread(p.at)
		p.frame()
		area, widest = area+p.width*p.height, max(widest, p.width)
	}
	const aspect = 1.8
	d := Drawing{At: make([]Point, a.Len()), Component: make([]int, a.Len()), Components: len(pieces)}
	room, corner := max(widest, math.Sqrt(area*aspect)), Point{}
	left, rowEnd := 0.0, 0.0 // small pieces fill the space beside the first, and then whole rows
	for i, p := range pieces {
		if i > 0 && corner.X+p.width > room {
			if corner.Y = rowEnd; rowEnd >= pieces[0].height || left+p.width > room {
				left, corner.Y = 0, d.Height
			}
			corner.X = left
		}
		for j, v := range p.members {
			d.At[v], d.Component[v] = Point{corner.X + p.at[j].X, corner.Y + p.at[j].Y}, i
		}
		corner.X += p.width
		d.Width, d.Height = max(d.Width, corner.X), max(d.Height, corner.Y+p.height)
		if i == 0 {
			left = p.width
		} else {
			rowEnd = max(rowEnd, corner.Y+p.height)
		}
	}
	return d
}

// split returns the components, the largest first, and each vertex's place in its own.
func split(a *graph.Adjacency) (pieces []*piece, local []uint32) {
	local = slices.Repeat([]uint32{graph.None}, a.Len())
	for root := range uint32(a.Len()) {
		if local[root] != graph.None {
			continue
		}
		members := []uint32{root}
		local[root] = 0
		for i := 0; i < len(members); i++ {
			for _, v := range a.Neighbours(members[i]) {
				if local[v] == graph.None {
					local[v], members = uint32(len(members)), append(members, v)
				}
			}
		}
		pieces = append(pieces, &piece{members: members})
	}
	slices.SortStableFunc(pieces, func(a, b *piece) int { return cmp.Compare(len(b.members), len(a.members)) })
	return pieces, local
}

// turnFlat turns points so that their longest direction is across the page.
func turnFlat(at []Point) {
	var mean Point
	for _, p := range at {
		mean.X, mean.Y = mean.X+p.X/float64(len(at)), mean.Y+p.Y/float64(len(at))
	}
	var xx, yy, xy float64
	for _, p := range at {
		x, y := p.X-mean.X, p.Y-mean.Y
		xx, yy, xy = xx+x*x, yy+y*y, xy+x*y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range at {
		x, y := p.X-mean.X, p.Y-mean.Y
		at[i] = Point{x*cos + y*sin, y*cos - x*sin}
	}
}

// spread enlarges a layout round the origin until there is room for its vertices, and then pushes apart those that crowd.
func spread(at []Point) {
	const edge, roomEach, rounds = 1.6, 0.3, 25
	squares := 1e-9
	for _, p := range at {
		squares += (p.X*p.X + p.Y*p.Y) / float64(len(at))
	}
	scale := max(edge, math.Sqrt(roomEach*float64(len(at))/squares))
	for i := range at {
		at[i] = Point{at[i].X * scale, at[i].Y * scale}
	}
	order := make([]*Point, len(at))
	for i := range at {
		order[i] = &at[i]
	}
	for range rounds {
		slices.SortFunc(order, func(a, b *Point) int { return cmp.Compare(a.X, b.X) })
		for i, p := range order {
			for _, q := range order[i+1:] {
				if q.X-p.X > 1 {
					break
				}
				if dx, dy := q.X-p.X, q.Y-p.Y; dx*dx+dy*dy < 1 {
					pull(p, q, 1, 1)
				}
			}
		}
	}
}

func (p *piece) frame() {
	const margin = 0.9
	least, most := p.at[0], p.at[0]
	for _, q := range p.at {
		least, most = Point{min(least.X, q.X), min(least.Y, q.Y)}, Point{max(most.X, q.X), max(most.Y, q.Y)}
	}
	for i, q := range p.at {
		p.at[i] = Point{q.X - least.X + margin, q.Y - least.Y + margin}
	}
	p.width, p.height = most.X-least.X+2*margin, most.Y-least.Y+2*margin
}
