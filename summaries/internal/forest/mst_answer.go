package forest

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/skeleton"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

func (m *mst) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	m.components.Grow(m.names.Len())
	switch {
	case q.Topic == summary.MSTWeight:
		return m.weight()
	case q.Topic == summary.MSTTable && m.Damaged():
		return skeleton.Doubtful(nil, nil), nil
	case q.Topic == summary.MSTTable:
		m.rebuild()
		return summary.EdgeTable(m.forest, summary.Exact), nil
	case !m.Damaged():
		return solve.Partition(m.names, &m.components, q), nil
	}
	if m.solved.Inner == nil {
		present := slices.DeleteFunc(slices.Clone(m.forest), m.isLost)
		m.solved = skeleton.Bracket{Inner: solve.New(m.names, present), Outer: solve.New(m.names, slices.Clone(m.forest)), K: 1}
	}
	return m.solved.Answer(ctx, q)
}

// weight bounds the forest's weight. The edges that are not lost are still in a minimum
// forest, and each lost one gives way to nothing or to an edge that is no lighter.
func (m *mst) weight() (summary.Answer, error) {
	m.rebuild()
	var least, most graph.Sum
	for _, e := range m.forest {
		if m.isLost(e) {
			least.Add(min(e.Weight, 0))
			most.Add(m.heaviest)
		} else {
			least.Add(e.Weight)
			most.Add(e.Weight)
		}
	}
	switch lower, upper := least.Value(), most.Value(); {
	case math.IsInf(lower, 0):
		return summary.Answer{}, solve.OutOfRange(string(summary.MSTWeight))
	case !m.Damaged():
		return summary.Exactly(lower), nil
	case math.IsInf(upper, 0):
		return skeleton.Doubtful(lower, nil), nil
	default:
		return skeleton.Doubtful(lower, upper), nil
	}
}
