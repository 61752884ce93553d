package spanner

import (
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
	srcIsHub = step << iota
	dstIsHub
	mayBeKept
)

// insertions stands in for the column that a batch of insertions leaves out.
var insertions [step]update.Op

// Apply has the result of taking the updates one by one.
func (s *online) Apply(b *update.Batch) {
	s.grow()
	for i := 0; i < b.Len(); {
		end := min(i+step, b.Len())
		if end-i >= leastStep && s.dropped && s.hubs.rest > 0 && s.kept.size > 0 {
			i = s.takeScreened(b, i, end)
		}
		for ; i < end; i++ {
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

// takeScreened takes some updates, but passes over the insertions that a hub settles, and returns where it
// stopped. Edges that are kept meanwhile only settle more, but any other change ends the run.
func (s *online) takeScreened(b *update.Batch, from, to int) (next int) {
	var room [step]uint32
	rows, changes := s.screen(room[:], b, from, to), s.hubs.changes
	s.fetch(rows, b.Src[from:to], b.Dst[from:to])
	next = from
	for _, row := range rows {
		i := from + int(row%step)
		s.effort.spare(i - next)
		s.take(b, i)
		if next = i + 1; s.hubs.changes != changes {
			return next
		}
	}
	s.effort.spare(to - next)
	return to
}

// screen lists the updates that delete, that touch a hub, or whose edge may be kept or may have to be.
func (s *online) screen(rows []uint32, b *update.Batch, from, to int) []uint32 {
	const ahead = 64
	src, dst, ops := b.Src[from:to], b.Dst[from:to], insertions[:]
	if b.Ops != nil {
		ops = b.Ops[from:to]
	}
	records, stride, i, n := s.kept.records, s.kept.stride(), 0, 0
	near, far := filterWords+s.hubs.rest-1, filterWords+s.hubs.radius-1
	if vector.Usable {
		i, n = screenFours(rows, records, src, dst, ops, s.kept.Len(), stride, near, far, min(ahead, b.Len()-to))
	} else {
		memory.Prefetch(records, stride, src)
		memory.Prefetch(records, stride, dst)
	}
	for ; i < len(src); i++ {
		u, v := src[i], dst[i]
		x, y := s.hubs.record(u), s.hubs.record(v)
		first, second := filterBits(u, v)
		absent := neitherZero(first&^x[0]|second&^x[1], first&^y[0]|second&^y[1])
		reasons := x[0]&hubFlag*srcIsHub | y[0]&hubFlag*dstIsHub | (1-absent)*mayBeKept
		rows[n] = uint32(i) | uint32(reasons)
		n += 1 - int(neitherZero(s.hubs.joining(x, y), ((reasons|uint64(ops[i]))-1)>>63))
	}
	return rows[:n]
}

// fetch starts to bring into the cache what taking some rows is likely to touch.
func (s *online) fetch(rows, src, dst []uint32) {
	var ends, doubtful [2 * step]uint32
	var joining [step]uint32
	var words [2 * step]*uint32
	g, h, joins, doubts := &s.kept.lists, &s.hubs, 0, 0
	for i, row := range rows {
		// No branch, as the outcomes are random.
		u, v := src[row%step], dst[row%step]
		ends[2*i], ends[2*i+1], doubtful[doubts], doubtful[doubts+1] = u, v, u, v
		joining[joins] = u ^ (u^v)&-(row/srcIsHub&1)
		joins, doubts = joins+int((row/srcIsHub|row/dstIsHub)&1), doubts+2*int(row/mayBeKept)
	}
	open := ends[:2*len(rows)]
	memory.Prefetch(g.spans, 1, open)
	for i, v := range open {
		words[i] = g.end(v)
	}
	memory.PrefetchEach(words[:len(open)])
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
