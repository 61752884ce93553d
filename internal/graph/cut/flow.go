package cut

import (
	"math/rand/v2"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// finishByFlows settles the minimum cut. It adds the vertices to a sink one by one,
// first checking that each can send it as much as the best cut weighs: the first
// vertex on the far side of a lighter cut cannot. In a scattered order the sink is
// soon close to every vertex, so nearly all the flows are local.
//
// Without weights, the sink's neighbours are passed over, as Matula showed they can be:
// a cut below the least degree has on each side a vertex with all its neighbours.
func (c *cutter) finishByFlows() {
	g, plain := c.graph.(*graph.Adjacency)
	if !plain {
		g = graph.NewAdjacency(c.graph.Len(), graph.Blocks(graph.EdgesOf(c.graph)), graph.Total)
	}
	f := newFlow(g, &c.Pace)
	order := rand.New(rand.NewPCG(1, 1)).Perm(c.graph.Len())
	f.level[order[0]] = inSink
	touchesSink := func(v uint32) bool { return f.level[v] == inSink }
	for _, source := range order[1:] {
		if !c.weighted && slices.ContainsFunc(g.Neighbours(uint32(source)), touchesSink) {
			continue
		}
		if f.send(uint32(source), c.best.Weight) {
			f.absorb(uint32(source))
			continue
		}
		if c.Err != nil {
			return
		}
		if weight := f.blockade(); weight < c.best.Weight {
			c.record(weight, func(v uint32) bool { return f.level[v] > 0 })
		}
		f.absorb(uint32(source))
	}
}

const inSink = -1

// flow runs Dinic's algorithm many times on one graph, each time at the cost of
// what it visits.
type flow struct {
	*graph.Pace
	graph   *graph.Adjacency
	reverse []int     // the arc that runs the other way
	room    []float64 // what each arc can still carry
	changed []int     // arcs whose room is not their weight
	level   []int32   // 1 at the source, 0 where not reached, or inSink
	next    []int     // the first arc of each vertex that may still lead to the sink
	reached []uint32
	path    []int
}

func newFlow(g *graph.Adjacency, p *graph.Pace) *flow {
	f := &flow{
		Pace: p, graph: g, reverse: make([]int, len(g.To)), room: make([]float64, len(g.To)),
		level: make([]int32, g.Len()), next: slices.Clone(g.Start),
	}
	for arc, v := range g.To {
		f.room[arc], f.reverse[arc] = g.Weight(arc), f.next[v]
		f.next[v]++
	}
	return f
}

// send reports whether source can send amount to the sink. If not, the vertices
// with a level are its side of a minimum cut.
func (f *flow) send(source uint32, amount float64) bool {
	for amount > 0 {
		if !f.layer(source) {
			return false
		}
		amount = f.saturate(source, amount)
	}
	return true
}

// layer levels the vertices that are nearer to source than the sink is, and reports
// whether the sink can be reached.
func (f *flow) layer(source uint32) bool {
	g := f.graph
	f.clearLevels()
	f.level[source], f.next[source], f.reached = 1, g.Start[source], append(f.reached, source)
	for i := 0; i < len(f.reached); i++ {
		u := f.reached[i]
		if f.Stopped(g.Degree(u)) {
			return false
		}
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			v := g.To[arc]
			if f.level[v] > 0 || f.room[arc] <= 0 {
				continue
			}
			if f.level[v] == inSink {
				for last := len(f.reached) - 1; f.level[f.reached[last]] > f.level[u]; last-- {
					f.level[f.reached[last]], f.reached = 0, f.reached[:last]
				}
				return true
			}
			f.level[v], f.next[v], f.reached = f.level[u]+1, g.Start[v], append(f.reached, v)
		}
	}
	return false
}

// saturate sends up to amount along rising levels, and returns what is left.
func (f *flow) saturate(source uint32, amount float64) float64 {
	g, u := f.graph, source
	f.path = f.path[:0]
	for amount > 0 {
		if f.level[u] == inSink {
			amount -= f.augment(amount)
			u, f.path = source, f.path[:0]
			continue
		}
		arc, end, onward := f.next[u], g.Start[u+1], f.level[u]+1
		for arc < end && (f.level[g.To[arc]] != onward && f.level[g.To[arc]] != inSink || f.room[arc] <= 0) {
			arc++
		}
		f.next[u] = arc
		switch {
		case arc < end:
			u, f.path = g.To[arc], append(f.path, arc)
		case u == source:
			return amount
		default:
			last := len(f.path) - 1
			u, f.path = g.To[f.reverse[f.path[last]]], f.path[:last]
			f.next[u]++
		}
	}
	return 0
}

// augment sends as much of amount along the path as fits, and returns that.
func (f *flow) augment(amount float64) float64 {
	for _, arc := range f.path {
		amount = min(amount, f.room[arc])
	}
	for _, arc := range f.path {
		f.room[arc] -= amount
		f.room[f.reverse[arc]] += amount
	}
	f.changed = append(f.changed, f.path...)
	return amount
}

// blockade weighs the cut around the vertices that have a level.
func (f *flow) blockade() (weight float64) {
	for _, u := range f.reached {
		for arc := f.graph.Start[u]; arc < f.graph.Start[u+1]; arc++ {
			if f.level[f.graph.To[arc]] <= 0 {
				weight += f.graph.Weight(arc)
			}
		}
	}
	return weight
}

// absorb undoes the flow and adds its source to the sink.
func (f *flow) absorb(source uint32) {
	for _, arc := range f.changed {
		f.room[arc], f.room[f.reverse[arc]] = f.graph.Weight(arc), f.graph.Weight(arc)
	}
	f.changed = f.changed[:0]
	f.clearLevels()
	f.level[source] = inSink
}

func (f *flow) clearLevels() {
	for _, v := range f.reached {
		f.level[v] = 0
	}
	f.reached = f.reached[:0]
}
