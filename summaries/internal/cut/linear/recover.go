package linear

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/cell"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
)

// arc is an amount of the edge from near to far.
type arc struct {
	near, far uint32
	amount    int32
}

// stratum is what the lists say about one level.
type stratum struct {
	folded []uint32 // the vertices that have a table
	listed []arc    // the edges that some end lists, once each
	// owed are to be added to the tables of their near ends. The tables then hold
	// just the edges that are folded at both ends.
	owed []arc
}

// recovery reads edges out of a sketch, which it leaves as it was.
type recovery struct {
	*Sketch
	keys   []uint64
	index  *cell.Index
	strata []stratum
	faults faults
	sums   table // scratch: a table for each class
}

func (s *Sketch) newRecovery(ctx context.Context) (*recovery, error) {
	r := &recovery{Sketch: s, keys: s.env.Names.Keys(), strata: make([]stratum, sample.Levels)}
	var waiting, entries []entry
	for u := range uint32(len(s.listings)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v := s.vertex(u)
		for level := 0; v.folds != nil && level < sample.Levels; level++ {
			if v.table(level) != nil {
				r.strata[level].folded = append(r.strata[level].folded, u)
			}
		}
		waiting = append(waiting[:0], v.list[v.settled:]...)
		slices.Sort(waiting)
		entries = s.net(entries[:0], v.list[:v.settled], waiting)
		for _, e := range entries {
			r.sort(arc{u, e.far(), e.amount()})
		}
	}
	for top := len(r.strata) - 1; top >= 0 && len(r.strata[top].folded)+len(r.strata[top].listed) == 0; top-- {
		r.strata = r.strata[:top]
	}
	return r, nil
}

// sort files an entry of the near end's list under its level.
func (r *recovery) sort(a arc) {
	level := r.level(sample.Draw(r.keys[a.near], r.keys[a.far]), a.amount)
	switch s := &r.strata[level]; {
	case r.vertex(a.near).table(level) != nil:
		s.owed = append(s.owed, a)
	case r.vertex(a.far).table(level) != nil:
		s.listed, s.owed = append(s.listed, a), append(s.owed, arc{a.far, a.near, -a.amount})
	case a.near < a.far:
		s.listed = append(s.listed, a)
	}
}

// edges appends to out the present edges of a level that join two sets, and reports
// whether it found them all. Whatever it finds is in the graph.
func (r *recovery) edges(ctx context.Context, out []graph.Edge, level int, sets *graph.UnionFind) ([]graph.Edge, bool, error) {
	peeled, complete, err := r.peel(ctx, level, sets)
	for _, arcs := range [][]arc{r.strata[level].listed, peeled} {
		for _, a := range arcs {
			if r.admissible(a, level) && sets.Find(a.near) != sets.Find(a.far) {
				e := graph.Edge{U: a.near, V: a.far, Weight: 1}
				if r.weighted {
					e.Weight = float64(a.amount)
				}
				out = append(out, e)
			}
		}
	}
	return out, complete, err
}

// admissible reports whether an edge counts as present, and notes what is wrong with it.
// Two weights of one level add up to a weight of a higher one, and differ by one of a lower.
func (r *recovery) admissible(a arc, level int) bool {
	if a.amount < 0 {
		r.faults.note(overdrawn, a.near, a.far)
		return false
	}
	if r.weighted {
		switch own := r.level(sample.Draw(r.keys[a.near], r.keys[a.far]), a.amount); {
		case own < level:
			r.faults.note(overdrawn, a.near, a.far)
			return false
		case own > level:
			r.faults.note(repeated, a.near, a.far)
		}
	}
	return true
}

// peel sums each set's tables of a level, and takes out edges that are alone in a cell,
// at both their ends, until none is. It is complete if nothing is left.
func (r *recovery) peel(ctx context.Context, level int, sets *graph.UnionFind) (found []arc, complete bool, err error) {
	s, cells := &r.strata[level], r.cells()
	if len(s.folded) == 0 {
		return nil, true, nil
	}
	place, count := slices.Repeat([]uint32{graph.None}, sets.Len()), 0
	for _, v := range s.folded {
		if root := sets.Find(v); place[root] == graph.None {
			place[root] = uint32(count)
			count++
		}
	}
	if count == 1 {
		return nil, true, nil
	}
	if r.index == nil {
		r.index = cell.NewIndex(r.keys)
	}
	r.sums = slices.Grow(r.sums[:0], count*cells)[:count*cells]
	clear(r.sums)
	start := func(v uint32) int { return int(place[sets.Find(v)]) * cells }
	add := func(a arc) {
		near, far := r.keys[a.near], r.keys[a.far]
		r.put(r.sums[start(a.near):], near, far, sample.Draw(near, far), a.amount)
	}
	for _, v := range s.folded {
		r.sums[start(v):].add(r.vertex(v).table(level))
	}
	for _, a := range s.owed {
		add(a)
	}
	var peeler cell.Peeler
	err = peeler.Peel(ctx, len(r.sums), func(at int) bool {
		u, v, residue, pure := r.index.Pure(r.sums[at].unpack())
		if !pure || int(max(u, v)) >= len(r.listings) || r.vertex(u).table(level) == nil || r.vertex(v).table(level) == nil {
			return false
		}
		a := arc{u, v, int32(cell.Signed(residue))}
		if start(u) != at-at%cells {
			a = arc{v, u, -a.amount}
		}
		slots := r.slots(sample.Draw(r.keys[u], r.keys[v]))
		if start(u) == start(v) || !slices.Contains(slots[:], at-start(a.near)) {
			return false
		}
		found = append(found, a)
		add(arc{u, v, -a.amount})
		add(arc{v, u, -a.amount})
		for _, slot := range slots {
			for _, changed := range [2]int{start(u) + slot, start(v) + slot} {
				if changed <= peeler.Scanned {
					peeler.Changed(changed)
				}
			}
		}
		return true
	})
	return found, err == nil && !slices.ContainsFunc(r.sums, func(c packed) bool { return c != packed{} }), err
}
