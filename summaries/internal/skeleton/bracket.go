package skeleton

import (
	"context"

	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// Bracket is what a damaged k-skeleton knows. Inner is some of the present edges, and
// Outer is a skeleton of all the present edges and more, on the same vertices.
// Where a question concerns bipartiteness, Outer must keep that too.
type Bracket struct {
	Inner, Outer *solve.Graph
	K            int
}

// Answer bounds the answer by those of the two graphs. It is exact where they agree.
func (b Bracket) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	switch q.Topic {
	case summary.Components, summary.Component, summary.Bipartite:
		return b.between(ctx, q, b.Outer, b.Inner)
	case summary.LargestComponent, summary.ComponentSize, summary.Connected, summary.KConnected, summary.MinCut:
		return b.between(ctx, q, b.Inner, b.Outer)
	case summary.LinkStrength:
		if a, err := b.Outer.Answer(ctx, q); err != nil || a.Value == nil {
			return a, err
		}
		a, err := b.between(ctx, q, b.Inner, b.Outer)
		if a.Lower == nil {
			a.Upper = nil // it may be NULL
		}
		return a, err
	case summary.Oldest:
		// The order of arrival is not that of names, so the two are no bounds unless they meet.
		if a, err := b.between(ctx, q, b.Outer, b.Inner); err != nil || !a.Unsettled {
			return a, err
		}
	case summary.ComponentsTable, summary.VerticesTable, summary.ForestTable:
		count, err := b.Answer(ctx, summary.Question{Topic: summary.Components})
		if err == nil && !count.Unsettled {
			return b.Inner.Answer(ctx, q)
		}
	}
	return Doubtful(nil, nil), ctx.Err()
}

func (b Bracket) between(ctx context.Context, q summary.Question, low, high *solve.Graph) (summary.Answer, error) {
	lower, err := b.ask(ctx, low, q)
	if err != nil {
		return lower, err
	}
	upper, err := b.ask(ctx, high, q)
	if lower.Lower != nil && lower.Lower == upper.Upper {
		return summary.Answer{Value: lower.Lower, Lower: lower.Lower, Upper: upper.Upper, Note: upper.Note}, err
	}
	return Doubtful(lower.Lower, upper.Upper), err
}

func (b Bracket) ask(ctx context.Context, g *solve.Graph, q summary.Question) (summary.Answer, error) {
	if q.Topic == summary.KConnected || q.Topic == summary.MinCut {
		return g.AnswerSkeleton(ctx, q, b.K)
	}
	return g.Answer(ctx, q)
}

// Doubtful returns the answer of a summary that has lost an edge which it needs.
func Doubtful(lower, upper any) summary.Answer {
	answer := summary.Unknown(lower, upper, "an edge that it kept was deleted")
	answer.Warnings = []string{"an edge that the summary kept was deleted, and it may have forgotten others that take its place"}
	return answer
}

// Bytes is the memory held.
func (b Bracket) Bytes() int64 { return b.Inner.Bytes() + b.Outer.Bytes() }
