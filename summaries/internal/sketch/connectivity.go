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

// connectivity is SKETCH CONNECTIVITY: the sketch of Ahn, Guha and McGregor, "Analyzing
// graph structure via linear measurements" (SODA 2012), with one peelable table to a
// level in place of a fresh sampler for each round.
//
// An update costs O(1) at any k, and a vertex O(k log degree) memory. An answer is
// given only when the sums of all components peel to zero; otherwise the failure is
// reported, with bounds. That assumes fewer than 2^30 copies of any one edge.
type connectivity struct {
	tracker
	names    *names.Dict
	k        int
	skeleton *skeleton        // nil after any update
	whole    solve.Components // see answerListed
}

// skeleton is a decode of k forests.
type skeleton struct {
	*solve.Graph
	*recovery
}

func (c *connectivity) Apply(b *update.Batch) {
	c.use(c.names.Keys())
	c.skeleton = nil
	c.update(b)
	c.followListed(b)
}

func (c *connectivity) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	c.use(c.names.Keys())
	switch {
	case q.Topic == summary.ForestTable:
		return c.answerForest(ctx, q)
	case !slices.Contains(summary.ComponentTopics, q.Topic):
		return c.answerCut(ctx, q)
	}
	if a, ok := c.answerListed(q); ok {
		return a, nil
	}
	failed, err := c.components(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	if failed != nil {
		return c.answerPartly(ctx, failed, q)
	}
	a := solve.Partition(c.names, c.kept.sets, q)
	a.Warnings = warnOfDebts(c.names, c.kept.owed)
	return a, nil
}

// answerForest decodes afresh, since the kept forest depends on when questions were asked.
func (c *connectivity) answerForest(ctx context.Context, q summary.Question) (summary.Answer, error) {
	found, err := c.refresh(ctx, true)
	if err != nil {
		return summary.Answer{}, err
	}
	if len(found.unsure) > 0 {
		return c.answerFailed(ctx, found, q)
	}
	a := summary.EdgeTable(graph.UnitEdges(found.edges), summary.Exact)
	a.Warnings = warnOfDebts(c.names, found.owed)
	return a, nil
}

func (c *connectivity) answerCut(ctx context.Context, q summary.Question) (summary.Answer, error) {
	// A graph that is known to be in pieces has no cut to look for.
	if c.skeleton == nil && c.kept != nil && q.Topic != summary.BridgesTable && len(c.kept.broken)+len(c.kept.owed) == 0 {
		if sets := c.kept.sets; sets.Len() == c.names.Len() && sets.Sets() > 1 {
			stars := graph.Blocks(func(yield func(graph.Edge) bool) {
				for v := range uint32(sets.Len()) {
					if root := sets.Find(v); root != v && !yield(graph.Edge{U: root, V: v, Weight: 1}) {
						return
					}
				}
			})
			return solve.Over(c.names, func(graph.Combine) graph.Stream { return stars }).AnswerSkeleton(ctx, q, c.k)
		}
	}
	if c.skeleton == nil {
		found, err := c.decode(ctx, c.k, true)
		if err != nil {
			return summary.Answer{}, err
		}
		found.forests = nil
		c.skeleton = &skeleton{solve.New(c.names, graph.UnitEdges(found.edges)), found}
	}
	if len(c.skeleton.unsure) > 0 {
		return c.answerFailed(ctx, c.skeleton.recovery, q)
	}
	a, err := c.skeleton.AnswerSkeleton(ctx, q, c.k)
	a.Warnings = slices.Concat(a.Warnings, warnOfDebts(c.names, c.skeleton.owed))
	return a, err
}

// answerPartly answers about components after a failed decode. Those whose own sums
// peeled to zero are still certified.
func (c *connectivity) answerPartly(ctx context.Context, failed *recovery, q summary.Question) (summary.Answer, error) {
	sets, open := failed.forests[0], map[uint32]bool{}
	sets.Grow(c.names.Len())
	for _, v := range failed.unsure {
		open[sets.Find(v)] = true
	}
	fewest := sets.Sets() - (sets.Len() - c.names.Len()) - len(open) + 1
	whole := func(v uint32) bool { return !open[sets.Find(v)] }
	if slices.ContainsFunc(q.Vertices, whole) || q.Topic == summary.Connected && len(q.Vertices) == 0 && fewest > 1 {
		a := solve.Partition(c.names, sets, q)
		a.Warnings = warnOfDebts(c.names, failed.owed)
		return a, nil
	}
	a, err := c.answerFailed(ctx, failed, q)
	if q.Topic == summary.Components {
		a.Lower = int64(fewest)
	}
	return a, err
}

func (c *connectivity) answerFailed(ctx context.Context, failed *recovery, q summary.Question) (summary.Answer, error) {
	a, err := answerFailure(ctx, c.names, failed.edges, q)
	a.Warnings = append(a.Warnings, warnOfDebts(c.names, failed.owed)...)
	return a, err
}

func (c *connectivity) Copies(u, v uint32) (int64, bool) {
	c.use(c.names.Keys())
	return c.copies(u, v)
}

func (c *connectivity) Bytes() int64 {
	total := c.bytes() + c.kept.bytes() + c.whole.Bytes()
	if c.skeleton != nil {
		total += c.skeleton.Bytes() + 24*int64(len(c.skeleton.edges))
	}
	return total
}

func (c *connectivity) Encode(w *codec.Writer) {
	c.use(c.names.Keys())
	c.write(w)
}

func (c *connectivity) Decode(r *codec.Reader) {
	c.use(c.names.Keys())
	c.read(r, r.Below(c.vertices()+1))
}

func (c *connectivity) Merge(other summary.Summary, ids []uint32) {
	c.use(c.names.Keys())
	c.kept, c.failed, c.skeleton = nil, nil, nil
	c.leaveListed()
	c.absorb(other.(*connectivity).incidence, ids)
}
