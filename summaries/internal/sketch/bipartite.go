package sketch

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// bipartite is SKETCH BIPARTITE: the connectivity sketch of the double cover, as in Ahn,
// Guha and McGregor (SODA 2012). A component has two components above it if it is
// bipartite, and else one.
//
// It has the guarantee of connectivity, with the same lists and twice the tables.
type bipartite struct {
	tracker
	names *names.Dict
}

// reach makes the sketch cover the first n vertices. It covers only those that have
// had an update, as other names can still be taken back.
func (b *bipartite) reach(n int) {
	if n > b.vertices() {
		b.use(b.names.Keys()[:n])
	}
}

func (b *bipartite) Apply(batch *update.Batch) {
	if batch.Len() > 0 && b.vertices() < b.names.Len() {
		b.reach(int(max(slices.Max(batch.Src), slices.Max(batch.Dst))) + 1)
	}
	b.update(batch)
}

// beneath returns the edge that an edge of the cover stands for.
func beneath(pair graph.Pair) graph.Pair {
	u, v := pair.Ends()
	return graph.PairOf(u/2, v/2)
}

// twin returns the other edge of the cover that stands for the same one.
func twin(pair graph.Pair) graph.Pair {
	u, v := pair.Ends()
	return graph.PairOf(u^1, v^1)
}

// spanningBeneath returns edges whose pairs in the cover connect all that its forest does:
// a tree for each component, and an edge that closes an odd cycle if there is one.
func spanningBeneath(nodes int, forest []graph.Pair) []graph.Pair {
	sets, edges := graph.NewUnionFind(nodes), make([]graph.Pair, 0, nodes/2)
	for _, pair := range forest {
		if sets.Union(pair.Ends()) {
			sets.Union(twin(pair).Ends())
			edges = append(edges, beneath(pair))
		}
	}
	return edges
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
		edges := make([]graph.Pair, len(failed.edges))
		for i, pair := range failed.edges {
			edges[i] = beneath(pair)
		}
		a, err = answerFailure(ctx, b.names, edges, q)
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

func (b *bipartite) Copies(u, v uint32) (int64, bool) { return b.copies(u, v) }

func (b *bipartite) Bytes() int64 { return b.bytes() + b.kept.bytes() }

func (b *bipartite) Encode(w *codec.Writer) { b.write(w) }

func (b *bipartite) Decode(r *codec.Reader) {
	b.reach(r.Below(b.names.Len() + 1))
	b.read(r, b.vertices())
}

func (b *bipartite) Merge(other summary.Summary, ids []uint32) {
	source := other.(*bipartite).incidence
	if source.vertices() > 0 {
		b.reach(int(slices.Max(ids[:source.vertices()])) + 1)
	}
	b.kept, b.failed = nil, nil
	b.absorb(source, ids)
}
