package exact

import (
	"math"

	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// leastQueued is the number of updates from which queueing them beats making them one by one.
const leastQueued = 512

// reserve keeps every copy of every edge, and answers everything exactly.
type reserve struct {
	env    summary.Env
	copies *packed.Graph
	// debts holds the deletions that found no copy, with NaN where they named no weight.
	debts *packed.Graph
	both  int // edges that have a copy and a debt

	components solve.Components
	solver     *solve.Graph
	asked      bool     // the solver may have cached something
	warnings   []string // about negative counts; nil once those change
}

func newReserve(_ summary.Spec, env summary.Env) (summary.Summary, error) {
	return over(env, &packed.Graph{Threads: env.Threads}, &packed.Graph{}), nil
}

func over(env summary.Env, copies, debts *packed.Graph) *reserve {
	return &reserve{env: env, copies: copies, debts: debts, components: solve.Components{Threads: env.Threads}}
}

func (e *reserve) Snapshot(env summary.Env) summary.Reserve {
	frozen := over(env, e.copies.Snapshot(), e.debts.Snapshot())
	frozen.both = e.both
	return frozen
}

func (e *reserve) Distinct() int64     { return int64(e.copies.Len() + e.debts.Len() - e.both) }
func (e *reserve) MostDistinct() int64 { return int64(e.copies.MostEdges() + e.debts.Len() - e.both) }
func (e *reserve) Settle() int64       { return int64(e.copies.TakeAbsent()) }
func (e *reserve) Size() int64         { return e.copies.Size() + e.debts.Size() }

func (e *reserve) Bytes() int64 {
	return e.copies.Bytes() + e.debts.Bytes() + e.components.Bytes() + e.solver.Bytes()
}

func (e *reserve) Shrink() {
	e.copies.Shrink()
	e.components.Reset()
	e.solver = nil
}

func (e *reserve) Copies(u, v uint32) (copies int64, known bool) {
	return e.copies.Copies(u, v).Total(), true
}

// Apply takes the whole batch as a partial shard's.
func (e *reserve) Apply(b *update.Batch) {
	e.Admit(b.Clone(), summary.Admission{Partial: true, Limit: math.MaxInt64})
}

func (e *reserve) Admit(b *update.Batch, terms summary.Admission) (taken, kept int) {
	// What a queued update did is not known until later, and a debt would change that.
	large, owed := b.Len() >= leastQueued, e.debts.Len() > 0
	deletes := large && b.Deletions() > 0
	blind := !owed && (!deletes || terms.Unchecked && !terms.Partial)
	for full := false; taken < b.Len() && !full; {
		count := b.Len() - taken
		if large && e.MostDistinct()+int64(count) > terms.Limit {
			count = int(min(int64(count), terms.Limit-e.Distinct()))
		}
		if count >= leastQueued {
			part, left := b, count
			if count < b.Len() {
				part = b.Slice(taken, taken+count)
			}
			if blind {
				e.queue(part)
			} else if left = e.queueChecked(part, terms.Partial); part.Weights != nil && b.Weights == nil {
				copy(b.WeightColumn()[taken:], part.Weights)
			}
			for i := 0; kept < taken && i < left; i++ {
				b.Move(kept+i, taken+i)
			}
			taken, kept = taken+count, kept+left
			continue
		}
		for end := min(taken+leastQueued, b.Len()); taken < end; taken++ {
			if taken%packed.MostExpected == 0 && end-taken > 4 {
				e.copies.Expect(b.Src[taken:end], b.Dst[taken:end])
			}
			if full = e.overflows(b, taken, terms); full {
				break
			}
			if e.admit(b, taken, terms.Partial) {
				if kept < taken {
					b.Move(kept, taken)
				}
				kept++
			}
		}
	}
	if owed || e.debts.Len() > 0 || terms.Partial && b.Ops != nil || blind && deletes {
		e.components.Reset()
	} else if kept == b.Len() {
		e.components.Follow(b)
	} else {
		e.components.Follow(b.Slice(0, kept))
	}
	return taken, kept
}

func (e *reserve) Expect(src, dst []uint32) (expected int) {
	expected = min(len(src), packed.MostExpected)
	e.copies.Expect(src, dst)
	e.components.Expect(src[:expected])
	e.components.Expect(dst[:expected])
	return expected
}

func (e *reserve) queue(b *update.Batch) {
	packed.Queue(e.copies, b.Src, b.Dst, b.Ops, b.Weights)
	e.changed(true)
}

// overflows reports whether update i would add a distinct edge past the limit.
func (e *reserve) overflows(b *update.Batch, i int, terms summary.Admission) bool {
	return e.MostDistinct() >= terms.Limit && e.Distinct() >= terms.Limit && (b.Op(i) == update.Insert || terms.Partial) &&
		e.copies.Copies(b.Src[i], b.Dst[i]).Count == 0 && e.debts.Copies(b.Src[i], b.Dst[i]).Count == 0
}

// admit applies and rewrites update i, and reports whether it is to be kept.
func (e *reserve) admit(b *update.Batch, i int, partial bool) bool {
	u, v, r := b.Src[i], b.Dst[i], packed.Run{Weight: b.Weight(i), Count: 1}
	if b.Op(i) == update.Insert {
		e.insert(u, v, r)
		return true
	}
	c := e.remove(u, v, r, partial)
	if c.Removed == 0 {
		b.Ops[i] = update.Delete
		return partial
	}
	rewrite(b, i, c.Before, c.After)
	return true
}

// insert adds copies, after paying off the debts that they match.
func (e *reserve) insert(u, v uint32, r packed.Run) {
	if e.debts.Len() > 0 && e.debts.Copies(u, v).Count > 0 {
		defer e.recount(u, v)()
		r.Count -= e.debts.Remove(u, v, r).Removed
		r.Count -= e.debts.Remove(u, v, packed.Run{Weight: math.NaN(), Count: r.Count}).Removed
	}
	if r.Count > 0 {
		e.changed(e.copies.Insert(u, v, r).Before.Count == 0)
	}
}

// remove takes the newest copies, of the run's weight unless that is NaN. With partial it owes those that it lacks.
func (e *reserve) remove(u, v uint32, r packed.Run, partial bool) (c packed.Change) {
	if partial || e.debts.Len() > 0 {
		defer e.recount(u, v)()
	}
	if math.IsNaN(r.Weight) {
		c = e.copies.RemoveNewest(u, v, r.Count)
	} else {
		c = e.copies.Remove(u, v, r)
	}
	if c.Removed > 0 {
		e.changed(c.After.Count == 0)
	}
	if r.Count -= c.Removed; partial && r.Count > 0 {
		e.debts.Insert(u, v, r)
	}
	return c
}

// recount keeps e.both right over a change to an edge, which ends when done is called.
func (e *reserve) recount(u, v uint32) (done func()) {
	hasBoth := func() int {
		if e.debts.Copies(u, v).Count == 0 {
			return 0
		}
		return int(min(e.copies.Copies(u, v).Count, 1))
	}
	e.both -= hasBoth()
	e.warnings = nil
	return func() { e.both += hasBoth() }
}

// changed discards what the solver knew of the weights, and with simple of the simple graph too.
func (e *reserve) changed(simple bool) {
	switch {
	case !e.asked || e.solver == nil:
	case simple:
		e.solver.Changed()
		e.asked = false
	default:
		e.solver.Reweighted()
	}
}
