package spanner

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// step is how many updates go through each stage of the pipeline at once.
const step = 16

// open is the updates of one step that the hubs do not settle.
type open struct {
	n      int
	places [step]int
	ends   [2 * step]uint32
}

// Apply has the result of taking the updates one by one.
func (s *online) Apply(b *update.Batch) {
	s.grow()
	for i := 0; i < b.Len(); {
		if b.Len()-i >= step && s.dropped && s.hubs.rest > 0 {
			i = s.pipeline(b, i)
		} else {
			s.take(b, i)
			i++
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

// pipeline takes updates from next on, and returns where it stopped. Nearly all their cost is cache
// misses, so it looks a few steps ahead: it screens out the insertions that a hub settles, and fetches
// the lists of the rest. Edges kept meanwhile only settle more, but any other change ends the run.
func (s *online) pipeline(b *update.Batch, next int) int {
	var ring [4]open
	changes, n := s.hubs.changes, b.Len()
	for from, turn := next, 0; from < n+2*step; from, turn = from+step, turn+1 {
		soon, later := min(from+2*step, n), min(from+3*step, n)
		memory.Prefetch(s.kept.records, s.kept.stride(), b.Src[soon:later])
		screened, fetched, due := &ring[turn%4], &ring[(turn+3)%4], &ring[(turn+2)%4]
		s.screen(screened, b, min(from, n), min(from+step, n))
		memory.Prefetch(s.kept.spans, 1, screened.ends[:2*screened.n])
		for _, v := range fetched.ends[:2*fetched.n] {
			if list := s.kept.Neighbours(v); len(list) > 0 {
				memory.PrefetchOne(&list[len(list)-1])
			}
		}
		memory.Prefetch(s.kept.records, s.kept.stride(), b.Dst[soon:later])
		for _, i := range due.places[:due.n] {
			s.effort.spare(i - next)
			s.take(b, i)
			if next = i + 1; s.hubs.changes != changes {
				return next
			}
		}
	}
	s.effort.spare(n - next)
	return n
}

// screen lists the updates that delete, that touch a hub, or whose edge may be kept or may have to be.
func (s *online) screen(o *open, b *update.Batch, from, to int) {
	records, stride, n := s.kept.records, s.kept.stride(), 0
	near, far := filterWords+s.hubs.rest-1, filterWords+s.hubs.radius-1
	for i := from; i < to; i++ {
		u, v := b.Src[i], b.Dst[i]
		x, y := records[int(u)*stride:][:stride], records[int(v)*stride:][:stride]
		first, second := filterBits(u, v)
		detour := x[near]&y[far] | x[far]&y[near]
		// No branch, as the outcome is random.
		_, unsettled := bits.Sub64(min(detour, first&^x[0]|second&^x[1], first&^y[0]|second&^y[1]), 1, 0)
		o.places[n%step], o.ends[2*(n%step)], o.ends[2*(n%step)+1] = i, u, v
		n += int((unsettled | x[0] | y[0] | uint64(b.Op(i)+1)>>1) & hubFlag)
	}
	o.n = n
}
