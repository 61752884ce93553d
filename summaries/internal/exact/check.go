package exact

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// step is an update's edge, as the packed graph orders edges, and its place in a batch.
type step struct {
	edge uint64
	at   int
}

// doubtful lists, in order of edge, the updates whose effects depend on what the reserve holds, and a few others.
// Those are the updates of edges that b deletes, or all where one might pay a debt. It chooses the rest for the queue.
func (e *reserve) doubtful(b *update.Batch, queued []bool) []step {
	edgeOf := func(i int) uint64 { return uint64(max(b.Src[i], b.Dst[i]))<<32 | uint64(min(b.Src[i], b.Dst[i])) }
	deletions, owed := b.Deletions(), e.debts.Len() > 0
	deleted := make([]uint64, 1+deletions/4) // a Bloom filter, with two bits of one word for an edge
	place := func(i int) (word *uint64, mask uint64) {
		hash := names.Mix(edgeOf(i))
		return &deleted[hash>>32*uint64(len(deleted))>>32], 1<<(hash&63) | 1<<(hash>>6&63)
	}
	for i, op := range b.Ops {
		if op != update.Insert {
			word, mask := place(i)
			*word |= mask
		}
	}
	steps := make([]step, 0, min(b.Len(), deletions+deletions/2))
	for i := range queued {
		if word, mask := place(i); owed || *word&mask == mask {
			steps = append(steps, step{edgeOf(i), i})
		} else {
			queued[i] = true
		}
	}
	return radix.Sort(steps, func(s step) uint64 { return s.edge })
}

// queueChecked is admit for a whole batch, which must fit, and returns how many updates it kept. It goes edge by edge,
// in the order in which they lie, and tries each one's updates on its copies. Then it queues those that have an effect.
func (e *reserve) queueChecked(b *update.Batch, partial bool) (kept int) {
	given := *b // as the weights are before any is filled in
	given.Weights = slices.Clone(b.Weights)
	queued, dropped := make([]bool, b.Len()), make([]bool, b.Len())
	steps := e.doubtful(b, queued)
	for len(steps) > 0 {
		count, deletes := 0, false
		for ; count < len(steps) && steps[count].edge == steps[0].edge; count++ {
			deletes = deletes || b.Op(steps[count].at) != update.Insert
		}
		u, v, group := uint32(steps[0].edge), uint32(steps[0].edge>>32), steps[:count]
		var copies packed.Copies
		if steps = steps[count:]; deletes {
			copies = e.copies.Copies(u, v)
		}
		owes := e.debts.Len() > 0 && e.debts.Copies(u, v).Count > 0 || partial && deletes && lacks(copies, b, group)
		for _, s := range group {
			switch {
			case owes:
				dropped[s.at] = !e.admit(b, s.at, partial)
			case !deletes:
				queued[s.at] = true
			default:
				before := copies
				if queued[s.at] = try(&copies, b, s.at); queued[s.at] && b.Op(s.at) != update.Insert {
					rewrite(b, s.at, before, copies)
				}
				dropped[s.at] = !queued[s.at]
			}
		}
	}
	e.queueSome(&given, queued)
	for i := range dropped {
		if !dropped[i] {
			if kept < i {
				b.Move(kept, i)
			}
			kept++
		}
	}
	return kept
}

// try applies update i to the copies of its edge, and reports whether it changed them.
func try(copies *packed.Copies, b *update.Batch, i int) bool {
	if b.Op(i) == update.Insert {
		copies.Insert(b.Weight(i))
		return true
	}
	return copies.Remove(b.Weight(i))
}

// lacks reports whether some deletion among an edge's updates would find no copy.
func lacks(copies packed.Copies, b *update.Batch, group []step) bool {
	return slices.ContainsFunc(group, func(s step) bool { return !try(&copies, b, s.at) })
}

// rewrite makes deletion i say what it took, and whether copies are left.
func rewrite(b *update.Batch, i int, before, after packed.Copies) {
	if b.Ops[i] = update.Delete; after.Count > 0 {
		b.Ops[i] = update.DeleteSpare
	}
	if math.IsNaN(b.Weight(i)) {
		b.WeightColumn()[i] = before.Weight
	}
}

// queueSome queues the chosen updates, a stretch at a time.
func (e *reserve) queueSome(b *update.Batch, chosen []bool) {
	for from, to := 0, 0; from < len(chosen); from = to + 1 {
		for to = from; to < len(chosen) && chosen[to]; {
			to++
		}
		if to > from {
			e.queue(b.Slice(from, to))
		}
	}
}
