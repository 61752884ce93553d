package forest

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

var thresholdsKind = &summary.Kind{
	Name:       "THRESHOLDS",
	Help:       "the components at every threshold on the weights, from a maximum spanning forest",
	InsertOnly: true,
	Offers: func(summary.Spec) []summary.Offer {
		topics := slices.Concat(summary.ComponentTopics, []summary.Topic{summary.ThresholdsTable, summary.LinkStrength, summary.ForestTable})
		return summary.Offering(summary.Offer{Cost: 4, Weighted: true}, topics...)
	},
	Merge: summary.Always(summary.MergeKeeps),
	New: func(_ summary.Spec, env summary.Env) (summary.Summary, error) {
		return &thresholds{negated: newMST(env.Names)}, nil
	},
	Shrink: "it holds a few edges for each vertex, so load fewer vertices",
	Trials: []summary.Trial{{}},
}

// thresholds keeps a maximum spanning forest. An edge outside it is the lightest on a cycle, so
// at any threshold that it passes its ends are joined already (Gower and Ross, 1969).
type thresholds struct {
	negated *mst
	solved  skeleton.Bracket // Outer only while damaged
	held    int              // edges that solved was given
	lost    float64          // while damaged, the weight of the heaviest edge that is in doubt
}

func (t *thresholds) Apply(b *update.Batch) {
	m := t.negated
	m.components.Grow(m.names.Len())
	for i, u := range b.Src {
		if e := (graph.Edge{U: u, V: b.Dst[i], Weight: -b.Weight(i)}); b.Op(i) == update.Insert {
			m.insert(e)
		} else {
			m.delete(e)
		}
	}
	t.solved, t.held = skeleton.Bracket{}, 0
}

func (t *thresholds) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	m := t.negated
	m.components.Grow(m.names.Len())
	if !q.Threshold.Set && slices.Contains(summary.ComponentTopics, q.Topic) && !m.Damaged() {
		return solve.Partition(m.names, &m.components, q), nil
	}
	if t.solved.Inner == nil {
		t.solve()
	}
	if t.solved.Outer == nil || q.Threshold.Set && q.Threshold.Weight > t.lost {
		return t.solved.Inner.Answer(ctx, q)
	}
	both := skeleton.Bracket{Inner: t.solved.Inner.Above(q.Threshold), Outer: t.solved.Outer.Above(q.Threshold), K: 1}
	q.Threshold = summary.Threshold{}
	return both.Answer(ctx, q)
}

func (t *thresholds) solve() {
	m := t.negated
	m.rebuild()
	edges := slices.Clone(m.forest)
	for i := range edges {
		edges[i].Weight = 0 - edges[i].Weight
	}
	if t.held = len(edges); m.Damaged() {
		t.solved.Outer, t.held = solve.New(m.names, edges), 2*len(edges)
		t.lost = edges[slices.IndexFunc(edges, m.isLost)].Weight
		edges = slices.DeleteFunc(slices.Clone(edges), m.isLost)
	}
	t.solved.Inner = solve.New(m.names, edges)
}

func (t *thresholds) Damaged() bool { return t.negated.Damaged() }

func (t *thresholds) Bytes() int64 { return t.negated.Bytes() + t.solved.Bytes() + 16*int64(t.held) }

func (t *thresholds) Merge(other summary.Summary, ids []uint32) {
	t.negated.Merge(other.(*thresholds).negated, ids)
	t.solved, t.held = skeleton.Bracket{}, 0
}

func (t *thresholds) Encode(w *codec.Writer) { t.negated.Encode(w) }

func (t *thresholds) Decode(r *codec.Reader) { t.negated.Decode(r) }
