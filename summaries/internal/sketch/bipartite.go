package sketch

import (
	"context"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/names"
	"github.com/edgewise/edgewise/internal/solve"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/update"
)

// bipartite is SKETCH BIPARTITE: the connectivity sketch of the double cover, as in Ahn,
// Guha and McGregor (SODA 2012). Vertex v becomes 2v and 2v+1, and an edge joins each
// copy of one end to the other copy of the other. A component has two components
// above it if it is bipartite, and else one.
//
// It has the guarantee of connectivity, at twice the cost.
type bipartite struct {
	tracker
	names *names.Dict
	cover update.Batch
}

// coverStep is the updates that are doubled at a time.
const coverStep = 32 << 10

// reach gives the first n vertices their keys in the cover. Only vertices that have
// had an update are given keys, as other names can still be taken back.
func (b *bipartite) reach(n int) {
	keys := b.keys
	for v := len(keys) / 2; v < n; v++ {
		key := b.names.Keys()[v]
		keys = append(keys, key, names.Mix(^key))
	}
	b.use(keys)
}

func (b *bipartite) Apply(batch *update.Batch) {
	for from := 0; from < batch.Len(); from += coverStep {
		part, top := batch.Slice(from, min(from+coverStep, batch.Len())), uint32(0)
		src, dst, ops := b.cover.Src[:0], b.cover.Dst[:0], b.cover.Ops[:0]
		for i, u := range part.Src {
			v, op := part.Dst[i], part.Op(i)
			src, dst, ops = append(src, 2*u, 2*u+1), append(dst, 2*v+1, 2*v), append(ops, op, op)
			top = max(top, u, v)
		}
		b.cover = update.Batch{Src: src, Dst: dst, Ops: ops}
		b.reach(int(top) + 1)
		b.update(&b.cover)
	}
}

// beneath returns the edge that an edge of the cover stands for.
func beneath(pair graph.Pair) graph.Pair {
	u, v := pair.Ends()
	return graph.PairOf(u/2, v/2)
}

func (b *bipartite) Answer(ctx context.Context, q summary.Question) (a summary.Answer, err error) {
	failed, err := b.components(ctx)
	if err != nil {
		return a, err
	}
	var owed map[graph.Pair]int64
	if failed == nil {
		a, owed = b.answerKept(q), b.kept.owed
	} else {
		for i, pair := range failed.edges {
			failed.edges[i] = beneath(pair)
		}
		a, err = answerFailure(ctx, b.names, failed.edges, q)
		owed = failed.owed
	}
	if len(owed) > 0 {
		debts := make(map[graph.Pair]int64, len(owed)/2)
		for pair, count := range owed {
			debts[beneath(pair)] = count
		}
		a.Warnings = append(a.Warnings, warnOfDebts(b.names, debts)...)
	}
	return a, err
}

func (b *bipartite) answerKept(q summary.Question) summary.Answer {
	f := b.kept
	if f.halves == nil {
		f.halves = graph.NewUnionFind(f.sets.Len() / 2)
		for v := range uint32(f.sets.Len()) {
			f.halves.Union(v/2, f.sets.Find(v)/2)
		}
	}
	if q.Topic != summary.Bipartite {
		return solve.Partition(b.names, f.halves, q)
	}
	// Counting unions leaves out the lone vertices, of which the two may know different numbers.
	return summary.Exactly(f.sets.Len()-f.sets.Sets() == 2*(f.halves.Len()-f.halves.Sets()))
}

func (b *bipartite) Copies(u, v uint32) (int64, bool) {
	if count, known := b.copies(2*u, 2*v+1); known {
		return count, true
	}
	return b.copies(2*u+1, 2*v)
}

func (b *bipartite) Bytes() int64 {
	return b.bytes() + b.kept.bytes() + int64(8*cap(b.keys)+9*cap(b.cover.Src))
}

func (b *bipartite) Encode(w *codec.Writer) {
	w.Len(len(b.keys) / 2)
	b.write(w)
}

func (b *bipartite) Decode(r *codec.Reader) {
	b.reach(r.Below(b.names.Len() + 1))
	b.read(r)
}

func (b *bipartite) Merge(other summary.Summary, ids []uint32) {
	source := other.(*bipartite)
	var doubled []uint32
	for _, id := range ids[:len(source.keys)/2] {
		doubled = append(doubled, 2*id, 2*id+1)
		b.reach(int(id) + 1)
	}
	b.kept = nil
	b.absorb(source.incidence, doubled)
}
