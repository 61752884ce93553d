package exact

import (
	"context"
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

func (e *reserve) Answer(ctx context.Context, q summary.Question) (a summary.Answer, err error) {
	switch plain := !q.Threshold.Set && q.Around == nil; {
	case q.Topic == summary.Vertices:
		a = summary.Exactly(int64(e.env.Names.Len()))
	case plain && q.Topic == summary.Edges:
		a = summary.Exactly(int64(e.copies.Len()))
	case plain && slices.Contains(summary.ComponentTopics, q.Topic):
		var edges graph.Stream
		if !e.components.Known() {
			edges = e.copies.Edges(graph.Unweighted)
		}
		a = e.components.Answer(e.env.Names, edges, q)
	default:
		if e.solver == nil {
			e.solver = solve.Packed(e.env.Names, e.copies)
		}
		e.asked = true
		a, err = e.solver.Answer(ctx, q)
	}
	if e.debts.Len() > 0 {
		a.Warnings = slices.Concat(e.negativeCounts(), a.Warnings)
	}
	return a, err
}

func (e *reserve) negativeCounts() []string {
	if e.warnings == nil {
		first := ^graph.Pair(0)
		for b := range e.debts.Blocks(false) {
			for i := range b.Len() {
				first = min(first, graph.PairOf(b.Ends(i)))
			}
		}
		u, v := first.Ends()
		text := fmt.Sprintf("the edge (%s, %s) has a negative count: %s matched no insertion",
			value.Quote(e.env.Names.Name(u)), value.Quote(e.env.Names.Name(v)), value.Counted(e.debts.Copies(u, v).Total(), "deletion"))
		if e.debts.Len() > 1 {
			text += fmt.Sprintf(" (%s in all have one)", value.Counted(e.debts.Len(), "edge"))
		}
		e.warnings = []string{text + "; MERGE the shards that hold the insertions"}
	}
	return e.warnings
}

func (e *reserve) Owed() (deletions int64) {
	for b := range e.debts.Blocks(true) {
		for i := range b.Len() {
			deletions += b.Copies(i).Total()
		}
	}
	return deletions
}

func (e *reserve) Degrees() []uint32 {
	degrees := make([]uint32, e.env.Names.Len())
	for b := range e.copies.Blocks(false) {
		for i := range b.Len() {
			u, v := b.Ends(i)
			degrees[u]++
			degrees[v]++
		}
	}
	return degrees
}
