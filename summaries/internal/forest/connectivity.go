package forest

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// connectivity keeps k edge-disjoint spanning forests (Feigenbaum, Kannan, McGregor,
// Suri and Zhang, 2005). Components and cuts of fewer than k edges are exact. It holds
// at most k(n-1) edges, and an insertion costs O(log k) finds.
type connectivity struct {
	names *names.Dict
	k     int
	kept  *skeleton.Skeleton

	solved   skeleton.Bracket // Outer only while damaged
	solvedAt int64
}

func (c *connectivity) Apply(b *update.Batch) {
	if b.Ops == nil {
		c.kept.InsertAll(c.names.Len(), b.Src, b.Dst)
		return
	}
	for i, op := range b.Ops {
		switch op {
		case update.Insert:
			c.kept.Insert(b.Src[i], b.Dst[i])
		case update.Delete:
			c.kept.Delete(b.Src[i], b.Dst[i])
		}
	}
}

func (c *connectivity) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	switch {
	case c.Damaged():
		return c.graphs().Answer(ctx, q)
	case slices.Contains(summary.ComponentTopics, q.Topic):
		return solve.Partition(c.names, c.kept.Components(c.names.Len()), q), nil
	}
	return c.graphs().Inner.AnswerSkeleton(ctx, q, c.k)
}

func (c *connectivity) graphs() skeleton.Bracket {
	if now := c.kept.Changes(); c.solved.Inner == nil || c.solvedAt != now {
		c.solved, c.solvedAt = skeleton.Bracket{Inner: solve.New(c.names, c.kept.Edges()), K: c.k}, now
		if c.Damaged() {
			c.solved.Outer = solve.New(c.names, graph.UnitEdges(c.kept.Pairs()))
		}
	}
	return c.solved
}

func (c *connectivity) Damaged() bool { return c.kept.Damaged() }

func (c *connectivity) Bytes() int64 { return c.kept.Bytes() + c.solved.Bytes() }

func (c *connectivity) Merge(other summary.Summary, ids []uint32) {
	c.kept.Merge(other.(*connectivity).kept, ids)
}

func (c *connectivity) Encode(w *codec.Writer) { c.kept.Encode(w) }

func (c *connectivity) Decode(r *codec.Reader) { c.kept.Decode(r, c.names.Len()) }
