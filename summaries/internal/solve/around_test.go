package solve

import (
	"fmt"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// rowsWhere spells the rows of a table that pass a test of their first two vertices.
func rowsWhere(table *summary.Table, keep func(u, v uint32) bool) (rows []string) {
	for _, e := range table.Edges {
		if keep(e.U, e.V) {
			rows = append(rows, fmt.Sprint(min(e.U, e.V), max(e.U, e.V), e.Weight))
		}
	}
	for i, v := range table.Listed() {
		switch {
		case !keep(v, v):
		case table.Labels != nil:
			rows = append(rows, fmt.Sprint(v, table.Labels[i]))
		default:
			rows = append(rows, fmt.Sprint(v, table.Counts[i]))
		}
	}
	return slices.Sorted(slices.Values(rows))
}

func TestAHintGivesJustTheRowsAroundItsVertices(t *testing.T) {
	for seed := range graphtest.Runs(60, 2000) {
		rng := graphtest.Rand(seed)
		source := graphtest.Random(rng, 30, 5+rng.IntN(30)).Weighted(rng, 4)
		source.Edges = append(source.Edges, source.Edges[:3]...)
		g := New(graphtest.Names(30, 1), source.Edges)
		if seed%2 == 1 {
			g = Induced(graphtest.Names(30, 1), source.Edges)
		}
		threshold := summary.Threshold{Set: seed%3 == 0, Weight: 2}
		around := []uint32{rng.Uint32N(30), rng.Uint32N(30), rng.Uint32N(30)}
		for _, topic := range []summary.Topic{summary.EdgesTable, summary.VerticesTable, summary.ComponentsTable} {
			wanted := func(u, v uint32) bool {
				return slices.ContainsFunc(around, func(at uint32) bool {
					together := graphtest.Must(g.Answer(t.Context(), summary.Question{Topic: summary.Connected, Vertices: []uint32{at, u}, Threshold: threshold}))
					return at == u || at == v || topic != summary.EdgesTable && together.Value == true
				})
			}
			all := graphtest.Must(g.Answer(t.Context(), summary.Question{Topic: topic, Threshold: threshold}))
			some := graphtest.Must(g.Answer(t.Context(), summary.Question{Topic: topic, Threshold: threshold, Around: around}))
			if got, want := rowsWhere(some.Table, func(_, _ uint32) bool { return true }), rowsWhere(all.Table, wanted); !slices.Equal(got, want) {
				t.Fatalf("seed %d: %s around %v has %q, not %q", seed, topic, around, got, want)
			}
		}
	}
}
