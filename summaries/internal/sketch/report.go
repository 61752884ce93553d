package sketch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// answerFailure answers from the edges that a failed decode did recover.
func answerFailure(ctx context.Context, dict *names.Dict, edges []graph.Pair, q summary.Question) (summary.Answer, error) {
	a, err := solve.New(dict, graph.UnitEdges(edges)).AnswerSubgraph(ctx, q)
	if a.Unsettled {
		a.Note = "the sketch failed to decode"
		a.Warnings = append(a.Warnings, "the sketch failed to decode, so only bounds are known; "+
			"load the stream again with another --seed or a larger keep")
	}
	return a, err
}

// warnOfDebts names the edges that have a negative count, the first few by name.
func warnOfDebts(dict *names.Dict, owed map[graph.Pair]int64) (warnings []string) {
	const mostNamed = 3
	if len(owed) == 0 {
		return nil
	}
	byName := func(pair graph.Pair) (u, v uint32) {
		if u, v = pair.Ends(); dict.Compare(u, v) > 0 {
			return v, u
		}
		return u, v
	}
	order := func(a, b graph.Pair) int {
		au, av := byName(a)
		bu, bv := byName(b)
		return cmp.Or(dict.Compare(au, bu), dict.Compare(av, bv))
	}
	var first []graph.Pair
	for pair := range owed {
		if at, _ := slices.BinarySearchFunc(first, pair, order); at < mostNamed {
			first = slices.Insert(first[:min(len(first), mostNamed-1)], at, pair)
		}
	}
	for _, pair := range first {
		u, v := byName(pair)
		warnings = append(warnings, fmt.Sprintf("edge (%s, %s) has count %d: it was deleted more often than inserted, and counts as absent",
			value.Quote(dict.Name(u)), value.Quote(dict.Name(v)), owed[pair]))
	}
	if more := len(owed) - len(first); more > 0 {
		warnings = append(warnings, "negative counts were also met on "+value.Counted(more, "other edge"))
	}
	return warnings
}
