package matching

import (
	"fmt"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

// result is a matching with what is proven about it. It is kept until the summary changes.
type result struct {
	edges []graph.Edge
	total summary.Answer // its size or weight
}

// newResult takes the size or weight of the edges, a bound on the best, and the ratio that was promised.
func newResult[N int64 | float64](edges []graph.Edge, total, upper N, ratio float64, damaged bool) *result {
	answer := summary.Between(total, total, upper)
	switch {
	case answer.Guarantee == summary.Exact:
	case damaged:
		answer.Unsettled, answer.Warnings = true, []string{damageWarning}
	case float64(upper) > ratio*float64(total)*(1+4*rounding):
		answer.Note = fmt.Sprintf("MERGE weakened the promise of 1/%.6g of the best", ratio)
	}
	return &result{edges, answer}
}

func (r *result) answer(topic summary.Topic) summary.Answer {
	answer := r.total
	if topic == summary.MatchingTable {
		answer.Value, answer.Lower, answer.Upper, answer.Table = nil, nil, nil, &summary.Table{Edges: r.edges}
	}
	return answer
}

func (r *result) bytes() int64 {
	if r == nil {
		return 0
	}
	return 16 * int64(cap(r.edges))
}
