package stream

import (
	"context"

	"github.com/edgewise/edgewise/internal/base/meter"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
)

// AskEach is Ask for one function on many rows. q.Vertices holds their arguments, row after
// row. Summaries cache what the rows have in common, so a row costs about what its own answer does.
func (s *Stream) AskEach(ctx context.Context, line []*plan.Candidate, q summary.Question, rows int, visit func(row int, reply *Reply)) (err error) {
	all := q.Vertices
	var reply Reply
	for row := 0; row < rows && err == nil; row++ {
		width := len(all) / rows
		q.Vertices = all[row*width:][:width:width]
		if row == 0 && meter.Watched(ctx) { // the first fills the caches, and so is the slow one
			reply, err = s.askWatched(ctx, line, q)
		} else {
			reply, err = s.ask(ctx, line, q)
		}
		if err == nil {
			visit(row, &reply)
			err = ctx.Err()
		}
	}
	return err
}

// AskColumn answers a function of one vertex at each of q.Vertices, without an Answer for each. The reply is
// that of the first, and stands for all. The column is empty where they must be asked by AskEach instead.
func (s *Stream) AskColumn(ctx context.Context, line []*plan.Candidate, q summary.Question) (column summary.Column, reply Reply, err error) {
	columnar, ok := s.slotOf(line[0]).Summary.(summary.Columnar)
	if !ok || len(q.Vertices) < 2 {
		return column, reply, nil
	}
	first := q
	first.Vertices = q.Vertices[:1]
	if reply, err = s.Ask(ctx, line[:1], first); err == nil && reply.Guarantee == summary.Exact {
		column, err = columnar.AnswerColumn(ctx, q)
	}
	return column, reply, err
}
