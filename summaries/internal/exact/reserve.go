package exact

import (
	"math"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// reserve keeps every copy of every edge, and answers everything exactly.
//
// An update takes O(1) expected time, or time in proportion to the runs of weights
// that its edge has if it must find a named one. A distinct edge takes 13 to 19
// bytes, one more where there are repeats and eight more where there are weights.
type reserve struct {
	store
	env   summary.Env
	limit int64

	present int // edges that have a copy
	owing   int // edges that have a negative count

	forest   forest
	solver   *solve.Graph // nil once the simple graph changes
	warnings []string     // about negative counts; nil once those change
}

func newReserve(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	e := &reserve{store: store{salt: env.Seed}, env: env, limit: -1}
	if spec.Has("edges") {
		e.limit = int64(spec.Int("edges"))
		e.expected = int(min(e.limit, 1<<20))
	}
	e.index.reset(0)
	return e, nil
}

func (e *reserve) Limit() int64    { return e.limit }
func (e *reserve) Distinct() int64 { return int64(e.live) }
func (e *reserve) Bytes() int64    { return e.bytes() + e.forest.bytes() + e.solver.Bytes() }

func (e *reserve) Copies(u, v uint32) (copies int64, known bool) {
	p := graph.PairOf(u, v)
	if place, _ := e.find(p, e.hash(p)); place >= 0 {
		copies = total(e.history(place, new([1]run)).copies)
	}
	return copies, true
}

// Apply takes the whole batch as a partial shard's, past the limit if need be.
func (e *reserve) Apply(b *update.Batch) {
	for i := range b.Len() {
		e.change(graph.PairOf(b.Src[i], b.Dst[i]), b.Op(i), run{b.Weight(i), 1})
	}
}

func (e *reserve) Admit(b *update.Batch, partial bool) (taken, kept int) {
	if taken, kept = e.admit(b, partial); kept > 0 && e.solver != nil {
		e.solver.Reweighted()
	}
	return taken, kept
}

func (e *reserve) admit(b *update.Batch, partial bool) (taken, kept int) {
	var hashes [lookahead]uint64
	for taken < b.Len() {
		group := hashes[:min(lookahead, b.Len()-taken)]
		e.makeRoom(len(group))
		for i := range group {
			group[i] = e.hash(graph.PairOf(b.Src[taken+i], b.Dst[taken+i]))
		}
		e.prefetch(group)
		for _, hash := range group {
			p, inserts := graph.PairOf(b.Src[taken], b.Dst[taken]), b.Op(taken) == update.Insert
			place, slot := e.find(p, hash)
			if place < 0 && int64(e.live) >= e.limit && e.limit >= 0 && (inserts || partial) {
				return taken, kept
			}
			at := spot{p, hash, place, slot}
			if inserts {
				e.insert(at, run{b.Weight(taken), 1})
			}
			if inserts || e.admitDeletion(at, b, taken, partial) {
				if kept < taken {
					b.Move(kept, taken)
				}
				kept++
			}
			taken++
		}
	}
	return taken, kept
}

// spot is an edge with what find said of it.
type spot struct {
	pair  graph.Pair
	hash  uint64
	place int
	slot  *uint32
}

func (e *reserve) locate(p graph.Pair) spot {
	e.makeRoom(1)
	at := spot{pair: p, hash: e.hash(p)}
	at.place, at.slot = e.find(p, at.hash)
	return at
}

// change inserts or deletes a run of copies, and keeps any negative count.
func (e *reserve) change(p graph.Pair, op update.Op, r run) {
	if e.solver != nil {
		e.solver.Reweighted()
	}
	if op == update.Insert {
		e.insert(e.locate(p), r)
		return
	}
	e.edit(e.locate(p), func(h *history) { h.owed = extend(h.owed, run{r.weight, h.remove(r)}) })
}

func (e *reserve) insert(at spot, r run) {
	if at.place < 0 && r.count <= irregular {
		e.add(at.pair, at.hash, at.slot, r)
		e.present++
		e.solver = nil
		return
	}
	if at.place >= 0 {
		if old, _ := e.regular(at.place); old.weight == r.weight && old.count+r.count <= irregular {
			e.set(at.place, run{r.weight, old.count + r.count})
			return
		}
	}
	e.edit(at, func(h *history) { h.insert(r) })
}

// admitDeletion applies and rewrites update i, and reports whether it is to be kept.
func (e *reserve) admitDeletion(at spot, b *update.Batch, i int, partial bool) bool {
	weight, left, found := e.removeCopy(at, b.Weight(i))
	b.Ops[i] = update.Delete
	switch {
	case found:
		b.WeightColumn()[i] = weight
		if left {
			b.Ops[i] = update.DeleteSpare
		}
	case partial:
		e.edit(at, func(h *history) { h.owed = extend(h.owed, run{b.Weight(i), 1}) })
	}
	return found || partial
}

// removeCopy removes the newest copy, of the named weight unless that is NaN. It returns
// that copy's weight, and whether others are left.
func (e *reserve) removeCopy(at spot, named float64) (weight float64, left, found bool) {
	if at.place < 0 {
		return 0, false, false
	}
	r, ok := e.regular(at.place)
	switch {
	case !ok:
		e.edit(at, func(h *history) {
			if weight = named; math.IsNaN(named) && len(h.copies) > 0 {
				weight = h.copies[len(h.copies)-1].weight
			}
			found = h.remove(run{weight, 1}) == 0
			left = len(h.copies) > 0
		})
		return weight, left, found
	case named != r.weight && !math.IsNaN(named):
		return 0, true, false
	case r.count > 1:
		e.set(at.place, run{r.weight, r.count - 1})
	default:
		e.drop(at.place, at.slot)
		e.vanished(at.place)
	}
	return r.weight, r.count > 1, true
}

func (e *reserve) vanished(place int) {
	e.present--
	e.solver = nil
	e.forest.lose(place)
}

// edit is the slow way to change an edge: through its history, which it has for as
// long as it is irregular.
func (e *reserve) edit(at spot, change func(*history)) {
	h := e.histories[at.pair]
	if h == nil {
		h = e.startHistory(&at)
	}
	had, owed := len(h.copies) > 0, len(h.owed) > 0
	e.held -= h.bytes()
	change(h)
	has, owes := len(h.copies) > 0, len(h.owed) > 0
	if owed || owes {
		e.warnings = nil
	}
	if owed {
		e.owing--
	}
	if owes {
		e.owing++
	}
	if had && !has {
		e.vanished(at.place)
	} else if has && !had {
		e.present++
		e.solver = nil
		e.forest.gain(at.place)
	}
	switch {
	case owes || len(h.copies) > 1 || has && h.copies[0].count > irregular:
		e.held += h.bytes()
		return
	case has:
		e.set(at.place, h.copies[0])
	default:
		e.drop(at.place, at.slot)
	}
	delete(e.histories, at.pair)
}

func (e *reserve) startHistory(at *spot) *history {
	h, marker := &history{}, run{1, irregular + 1}
	if at.place < 0 {
		at.place = e.add(at.pair, at.hash, at.slot, marker)
	} else {
		r, _ := e.regular(at.place)
		h.copies = append(make([]run, 0, 2), r)
		e.set(at.place, marker)
	}
	if e.histories == nil {
		e.histories = map[graph.Pair]*history{}
	}
	e.histories[at.pair] = h
	e.held += h.bytes()
	return h
}
