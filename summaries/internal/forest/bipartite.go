package forest

import (
	"context"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
)

// bipartite two-colours a spanning forest, and keeps the first edge whose ends have one
// colour (Feigenbaum, Kannan, McGregor, Suri and Zhang, 2005). It is exact, holds at most
// n edges, and an insertion costs a few finds.
type bipartite struct {
	forest  connectivity
	sides   skeleton.Sides
	odd     graph.Pair // zero while there is none
	oddLost bool
}

func (b *bipartite) Apply(batch *update.Batch) {
	b.sides.Grow(b.forest.names.Len())
	if forest := b.forest.kept; batch.Ops == nil && b.odd != 0 && !b.oddLost {
		before := len(forest.Pairs())
		forest.InsertAll(b.forest.names.Len(), batch.Src, batch.Dst)
		b.colour(forest.Pairs()[before:])
		return
	}
	for i, u := range batch.Src {
		switch batch.Op(i) {
		case update.Insert:
			b.insert(u, batch.Dst[i])
		case update.Delete:
			b.delete(u, batch.Dst[i])
		}
	}
}

func (b *bipartite) colour(forest []graph.Pair) {
	for _, p := range forest {
		b.sides.Link(p.Ends())
	}
}

func (b *bipartite) insert(u, v uint32) {
	if b.forest.kept.Insert(u, v) {
		b.sides.Link(u, v)
	} else if (b.odd == 0 || b.oddLost) && b.sides.Same(u, v) {
		b.odd, b.oddLost = graph.PairOf(u, v), false
	}
}

func (b *bipartite) delete(u, v uint32) {
	b.forest.kept.Delete(u, v)
	b.oddLost = b.oddLost || b.odd == graph.PairOf(u, v)
}

func (b *bipartite) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	switch {
	case q.Topic != summary.Bipartite:
		return b.forest.Answer(ctx, q)
	case b.odd == 0 || !b.Damaged(): // deletions make no odd cycle
		return summary.Exactly(b.odd == 0), nil
	case !b.oddLost:
		u, v := b.odd.Ends()
		cycle, err := b.forest.graphs().Inner.Answer(ctx, summary.Question{Topic: summary.Connected, Vertices: []uint32{u, v}})
		if err != nil || cycle.Value == true {
			return summary.Exactly(false), err
		}
	}
	return skeleton.Doubtful(false, true), nil
}

func (b *bipartite) Damaged() bool { return b.oddLost || b.forest.Damaged() }

func (b *bipartite) Bytes() int64 { return b.forest.Bytes() + b.sides.Bytes() }

func (b *bipartite) Merge(other summary.Summary, ids []uint32) {
	o := other.(*bipartite)
	b.sides.Grow(b.forest.names.Len())
	add := func(p graph.Pair, lost bool) {
		u, v := p.Ends()
		u, v = ids[u], ids[v]
		p = graph.PairOf(u, v)
		lost = lost && !b.forest.kept.Holds(p) && (p != b.odd || b.oddLost)
		if b.insert(u, v); lost {
			b.delete(u, v)
		}
	}
	for _, p := range o.forest.kept.Pairs() {
		add(p, o.forest.kept.Lost(p))
	}
	if o.odd != 0 {
		add(o.odd, o.oddLost)
	}
}

func (b *bipartite) Encode(w *codec.Writer) {
	b.forest.Encode(w)
	if w.Bool(b.odd != 0); b.odd != 0 {
		edgemap.WritePair(w, b.odd)
		w.Bool(b.oddLost)
	}
}

func (b *bipartite) Decode(r *codec.Reader) {
	n := b.forest.names.Len()
	b.forest.Decode(r)
	b.sides.Grow(n)
	b.colour(b.forest.kept.Pairs())
	if r.Bool() {
		u, v := r.ID(n), r.ID(n)
		b.odd, b.oddLost = graph.PairOf(u, v), r.Bool()
		r.Check(u < v && b.sides.Same(u, v), "an odd edge closes no odd cycle")
	}
}
