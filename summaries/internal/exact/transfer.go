package exact

import (
	"iter"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const replayBatch = 1 << 16

func (e *reserve) Replay(owed bool) iter.Seq[*update.Batch] {
	return func(yield func(*update.Batch) bool) {
		size := min(e.copies.Len(), replayBatch)
		r := replay{yield: yield, batch: update.Batch{Src: make([]uint32, 0, size), Dst: make([]uint32, 0, size)}}
		if (!owed || r.all(e.debts, update.Delete)) && r.all(e.copies, update.Insert) && r.batch.Len() > 0 {
			yield(&r.batch)
		}
	}
}

// replay gathers updates into batches. Its methods report whether to go on.
type replay struct {
	yield func(*update.Batch) bool
	batch update.Batch
}

func (r *replay) flush() bool {
	src, dst := r.batch.Src[:0], r.batch.Dst[:0]
	more := r.yield(&r.batch)
	r.batch = update.Batch{Src: src, Dst: dst}
	return more
}

func (r *replay) all(g *packed.Graph, op update.Op) bool {
	b := &r.batch
	var runs []packed.Run
	for block := range g.Blocks(true) {
		for i := range block.Len() {
			u, v := block.Ends(i)
			if block.AllSingle() && op == update.Insert && b.Ops == nil && b.Weights == nil { // five times as fast
				if b.Src, b.Dst = append(b.Src, u), append(b.Dst, v); b.Len() == replayBatch && !r.flush() {
					return false
				}
				continue
			}
			runs = block.Copies(i).Runs(runs)
			for _, run := range runs {
				for range run.Count {
					if b.Append(update.Update{Src: u, Dst: v, Op: op, Weight: run.Weight, Time: update.NoTime}); b.Len() == replayBatch && !r.flush() {
						return false
					}
				}
			}
		}
	}
	return true
}

// Merge takes other's updates as if they came after this one's.
func (e *reserve) Merge(other summary.Summary, ids []uint32) {
	from := other.(*reserve)
	var runs []packed.Run
	each := func(g *packed.Graph, take func(u, v uint32, runs []packed.Run)) {
		for b := range g.Blocks(true) {
			for i := range b.Len() {
				u, v := b.Ends(i)
				runs = b.Copies(i).Runs(runs)
				take(ids[u], ids[v], runs)
			}
		}
	}
	each(from.debts, func(u, v uint32, runs []packed.Run) {
		for _, r := range runs {
			e.remove(u, v, r, true)
		}
	})
	f := filler{reserve: e}
	each(from.copies, f.add)
	f.flush()
	e.components.Reset()
}

// filler inserts many distinct edges. It queues those of few copies, and sets the others aside.
type filler struct {
	*reserve
	light update.Batch
	heavy []pairRun
}

type pairRun struct {
	pair graph.Pair
	packed.Run
}

func (f *filler) add(u, v uint32, runs []packed.Run) {
	const fewCopies = 8
	light := f.debts.Len() == 0 || f.debts.Copies(u, v).Count == 0
	for _, r := range runs {
		light = light && r.Count <= fewCopies
	}
	for _, r := range runs {
		if !light {
			f.heavy = append(f.heavy, pairRun{graph.PairOf(u, v), r})
			continue
		}
		for range r.Count {
			f.light.Append(update.Update{Src: u, Dst: v, Weight: r.Weight, Time: update.NoTime})
		}
	}
	if f.light.Len() >= replayBatch || len(f.heavy) >= replayBatch {
		f.flush()
	}
}

func (f *filler) flush() {
	f.queue(&f.light)
	for _, h := range f.heavy {
		u, v := h.pair.Ends()
		f.insert(u, v, h.Run)
	}
	f.light, f.heavy = update.Batch{Src: f.light.Src[:0], Dst: f.light.Dst[:0]}, f.heavy[:0]
}
