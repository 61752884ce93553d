package sketch

import (
	"context"
	"maps"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// leastPatience is the updates that a kept forest follows between two queries, however
// small the graph. Following more than the graph's size would cost more than a decode.
const leastPatience = 1 << 10

// forest is a certified decode, kept up to date between queries.
//
// Its edges are present, and together with the broken pairs they span each component.
// Every pair that crosses components has count zero, unless it is in owed.
// In a double cover, each edge that it holds is one of the graph beneath, and stands for both above.
type forest struct {
	sets   *graph.UnionFind
	edges  []graph.Pair
	index  *edgeSet // replaces edges at the first deletion, or at once in a double cover
	cover  bool
	broken []graph.Pair // whose ends were connected, and may no longer be
	owed   map[graph.Pair]int64
	halves *graph.UnionFind // if not nil, the components of the graph beneath a double cover

	cost     int // of a decode, in list words
	patience int // the updates that it will still follow before the next query
	search   search
}

// tracker is a sketch with its kept forest.
type tracker struct {
	*incidence
	kept   *forest   // nil when the next query must decode
	failed *recovery // of a decode that failed since the last update
	// strains counts the repairs that took time in proportion to the graph.
	strains int
}

func (t *tracker) update(b *update.Batch) {
	t.failed = nil
	if t.kept != nil {
		if t.kept.patience -= b.Len(); t.kept.patience < 0 {
			t.kept = nil
		}
	}
	t.apply(b)
	if t.kept == nil {
		return
	}
	f := t.kept
	f.sets.Grow(t.nodes())
	for i, u := range b.Src {
		for side := range t.sides() {
			near := t.node(u, side)
			f.follow(near, t.across(near, b.Dst[i]), b.Op(i))
		}
	}
	// A negative count inside a component changes no answer, but is worth a warning where it is cheap to see.
	if b.Len() < leastBuffered {
		for i, op := range b.Ops {
			if op == update.Delete {
				if count, _ := t.copies(b.Src[i], b.Dst[i]); count < 0 {
					near := t.node(b.Src[i], 0)
					f.owed[graph.PairOf(near, t.across(near, b.Dst[i]))] = count
				}
			}
		}
	}
}

func (f *forest) follow(u, v uint32, op update.Op) {
	pair := graph.PairOf(u, v)
	if len(f.owed) > 0 && f.owed[pair] != 0 {
		if f.owed[pair] += 1 - 2*int64(deleted(op)); f.owed[pair] == 0 {
			delete(f.owed, pair)
		}
		return
	}
	switch {
	case op == update.Insert:
		if f.sets.Union(u, v) {
			f.add(pair)
			if f.halves != nil {
				f.halves.Grow(f.sets.Len() / 2)
				f.halves.Union(u/2, v/2)
			}
		}
	case f.sets.Find(u) != f.sets.Find(v):
		f.owed[pair] = -1
	case op == update.Delete:
		f.remove(pair)
	}
}

// held returns the edge that the index holds for a pair of nodes.
func (f *forest) held(pair graph.Pair) graph.Pair {
	if f.cover {
		return beneath(pair)
	}
	return pair
}

func (f *forest) add(pair graph.Pair) {
	if f.index == nil {
		f.edges = append(f.edges, pair)
	} else {
		f.index.add(f.held(pair))
	}
}

func (f *forest) remove(pair graph.Pair) {
	if f.index == nil {
		f.index, f.edges = newEdgeSet(f.sets.Len(), f.edges), nil
	}
	if !f.index.remove(f.held(pair)) {
		return
	}
	f.broken = append(f.broken, pair)
	if f.cover {
		f.broken = append(f.broken, twin(pair))
	}
}

func (f *forest) bytes() int64 {
	if f == nil {
		return 0
	}
	total := f.sets.Bytes() + f.index.bytes() + int64(8*cap(f.edges)+mapEntry*len(f.owed)) + f.search.bytes()
	if f.halves != nil {
		total += f.halves.Bytes()
	}
	return total
}

// components brings the kept forest up to date. If the decode that this may need
// fails, there is no kept forest, and it returns what was recovered.
func (t *tracker) components(ctx context.Context) (failed *recovery, err error) {
	if t.kept != nil && t.repair() {
		t.kept.patience = leastPatience + t.kept.cost + t.nodes()
		return nil, nil
	}
	if t.kept != nil {
		t.strains++
	}
	if t.kept = nil; t.failed == nil {
		_, err = t.refresh(ctx, false)
	}
	return t.failed, err
}

// refresh decodes one forest and keeps it, or else sets failed. The two kinds of decode
// meet different cuts, so either may succeed where the other fails.
func (t *tracker) refresh(ctx context.Context, ordered bool) (*recovery, error) {
	found, err := t.decode(ctx, 1, ordered)
	if err == nil && len(found.unsure) > 0 {
		found, err = t.decode(ctx, 1, !ordered)
	}
	switch {
	case err != nil:
	case len(found.unsure) > 0:
		t.failed = found
	default:
		t.adopt(found)
	}
	return found, err
}

// adopt keeps a certified decode of one forest.
func (t *tracker) adopt(found *recovery) {
	cost := t.listedWords()
	t.failed = nil
	t.kept = &forest{
		sets: found.forests[0], edges: found.edges, owed: map[graph.Pair]int64{},
		cost: cost, patience: leastPatience + cost + t.nodes(),
	}
	maps.Copy(t.kept.owed, found.owed)
	if f := t.kept; t.cover == 1 {
		f.cover, f.index, f.edges = true, newEdgeSet(t.vertices(), spanningBeneath(t.nodes(), f.edges)), nil
	}
}
