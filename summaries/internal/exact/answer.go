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
	switch whole := !q.Threshold.Set; {
	case q.Topic == summary.Vertices:
		a = summary.Exactly(int64(e.env.Names.Len()))
	case q.Unlabelled:
		all := make([]uint32, e.env.Names.Len())
		for v := range all {
			all[v] = uint32(v)
		}
		a = summary.ColumnTable(summary.Column{Vertices: all})
	case whole && q.Topic == summary.Edges:
		a = summary.Exactly(int64(e.copies.Len()))
	case whole && slices.Contains(summary.ComponentTopics, q.Topic) && !e.inSmallComponents(q.Around):
		a = e.components.Answer(e.env.Names, e.edgesIfNeeded(), q)
	default:
		a, err = e.graph().Answer(ctx, q)
	}
	if e.debts.Len() > 0 {
		a.Warnings = slices.Concat(e.negativeCounts(), a.Warnings)
	}
	return a, err
}

func (e *reserve) AnswerColumn(ctx context.Context, q summary.Question) (summary.Column, error) {
	if !q.Threshold.Set && slices.Contains(summary.ComponentTopics, q.Topic) {
		return solve.PartitionColumn(e.env.Names, e.sets(), q), nil
	}
	return e.graph().AnswerColumn(ctx, q)
}

func (e *reserve) graph() *solve.Graph {
	if e.asked = true; e.solver == nil {
		e.solver = solve.Packed(e.env.Names, e.copies)
	}
	return e.solver
}

func (e *reserve) edgesIfNeeded() graph.Stream {
	if e.components.Known() {
		return nil
	}
	return e.copies.Edges(graph.Unweighted)
}

func (e *reserve) sets() solve.Sets {
	sets := e.components.Sets(e.env.Names.Len(), e.edgesIfNeeded())
	sets.Grow(e.env.Names.Len())
	return sets
}

// inSmallComponents reports whether searching from some vertices costs less than listing all the labels.
func (e *reserve) inSmallComponents(vertices []uint32) bool {
	if vertices == nil {
		return false
	}
	members, sets := 0, e.sets()
	for _, v := range vertices {
		members += sets.Size(v)
	}
	return members <= 64+e.env.Names.Len()/64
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
