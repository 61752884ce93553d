package spanner

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	// step is how many updates go through each stage at once. Nearly all their cost is cache misses, which then overlap.
	step = 256
	// leastStep is the fewest that are worth it.
	leastStep = 16
)

// A row that the screen leaves open is its place in the step, and some of these.
const (
	dstMayJoin = step << iota // src is a hub, and dst may want the edge
	srcMayJoin
	srcMayHave // its filter does not turn the edge away
	dstMayHave
)

// Apply has the result of taking the updates one by one.
func (s *online) Apply(b *update.Batch) {
	s.grow()
	for i := 0; i < b.Len(); {
		if b.Len()-i >= leastStep && s.dropped && s.hubs.rest > 0 && s.kept.size > 0 {
			i = s.takeScreened(b, i)
		}
		// Where one change ends a run, more are likely to follow.
		for end := min(i+step/2, b.Len()); i < end; i++ {
			s.take(b, i)
		}
	}
}

func (s *online) take(b *update.Batch, i int) {
	if op := b.Op(i); op == update.Insert {
		s.insert(b.Src[i], b.Dst[i], 1)
	} else {
		s.delete(b.Src[i], b.Dst[i], op)
	}
}

// opening is what the screen has left of a step.
type opening struct {
	from, n int
	rows    [step]uint32
	ends    [2 * step]uint32
}

// takeScreened takes updates from next on, but passes over the insertions that a hub settles, and returns where it
// stopped. It screens a step ahead: edges that are kept meanwhile only settle more, and any other change ends the run.
func (s *online) takeScreened(b *update.Batch, next int) int {
	var both [2]opening
	due, soon, changes := &both[0], &both[1], s.hubs.changes
	for from := next; from < b.Len()+step; from, due, soon = from+step, soon, due {
		s.fetch(due)
		s.open(soon, b, min(from, b.Len()))
		for _, row := range due.rows[:due.n] {
			i := due.from + int(row%step)
			s.effort.spare(i - next)
			s.take(b, i)
			if next = i + 1; s.hubs.changes != changes {
				return next
			}
		}
	}
	s.effort.spare(b.Len() - next)
	return b.Len()
}

func (s *online) open(o *opening, b *update.Batch, from int) {
	o.from, o.n = from, len(s.screen(o.rows[:], b, from, min(from+step, b.Len())))
	src, dst := b.Src[from:], b.Dst[from:]
	for i, row := range o.rows[:o.n] {
		o.ends[2*i], o.ends[2*i+1] = src[row%step], dst[row%step]
	}
	memory.Prefetch(s.kept.spans, 1, o.ends[:2*o.n])
}

// screen lists the updates that delete, or whose edge may be kept or may have to be.
func (s *online) screen(rows []uint32, b *update.Batch, from, to int) []uint32 {
	const ahead = 64
	src, dst, ops := b.Src[from:to], b.Dst[from:to], b.OpsOf(from, to)
	records, stride, i, n := s.kept.records, s.kept.stride(), 0, 0
	near, far := filterWords+s.hubs.rest-1, filterWords+s.hubs.radius-1
	sated := maxHubs + 1 // the near hubs with which a vertex wants no more
	if s.hubs.rest == 1 {
		sated = mostHubEdges
	}
	if vector.Usable {
		i, n = screenFours(rows, records, src, dst, ops, s.kept.Len(), stride, near, far, min(ahead, b.Len()-to), sated)
	} else {
		memory.Prefetch(records, stride, src)
		memory.Prefetch(records, stride, dst)
	}
	for ; i < len(src); i++ {
		u, v := src[i], dst[i]
		x, y := s.hubs.record(u), s.hubs.record(v)
		first, second := filterBits(u, v)
		hungry := func(r *record) uint64 { return uint64(bits.OnesCount64(r[near])-sated) >> 63 }
		reasons := x[0]&hungry(y)*dstMayJoin | y[0]&hungry(x)*srcMayJoin |
			(1-x.lacks(first, second))*srcMayHave | (1-y.lacks(first, second))*dstMayHave
		rows[n] = uint32(i) | uint32(reasons)
		n += int((1 - nonZero(s.hubs.joining(x, y))) | nonZero(reasons|uint64(ops[i])))
	}
	return rows[:n]
}

// fetch starts to bring into the cache what taking some rows is likely to touch.
func (s *online) fetch(o *opening) {
	var doubtful, joining [step]uint32
	var words [2 * step]*uint32
	g, h, joins, doubts := &s.kept.lists, &s.hubs, uint32(0), uint32(0)
	for i, row := range o.rows[:o.n] {
		// No branch, as the outcomes are random.
		u, v := o.ends[2*i], o.ends[2*i+1]
		words[2*i], words[2*i+1] = g.end(u), g.end(v)
		joining[joins] = u ^ (u^v)&-(row/dstMayJoin&1)
		joins += (row/srcMayJoin | row/dstMayJoin) & 1
		doubtful[doubts] = v ^ (u^v)&-(row/srcMayHave&1)
		doubts += (row/srcMayHave | row/dstMayHave) & 1
	}
	memory.PrefetchEach(words[:2*o.n])
	for _, v := range doubtful[:doubts] {
		if list := g.Neighbours(v); len(list) > 0 {
			memory.PrefetchRun(list[:min(len(list), scanned)])
		}
	}
	// A vertex that joins a hub passes that on to all its neighbours.
	more, near := s.effort.short(), joining[:0]
	for _, v := range joining[:joins] {
		if list := g.Neighbours(v); len(list) > 0 && h.record(v).wants(len(list), more) {
			memory.PrefetchRun(list[:min(len(list), step)])
			near = append(near, v)
		}
	}
	for _, v := range near {
		list := g.Neighbours(v)
		memory.Prefetch(h.records, h.stride, list[:min(len(list), step)])
	}
}
