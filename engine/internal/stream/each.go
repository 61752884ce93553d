package stream

import (
	"context"

	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
)

// AskEach is Ask for one function on many rows. q.Vertices holds their arguments, row after
// row. Summaries cache what the rows have in common, so a row costs about what its own answer does.
func (s *Stream) AskEach(ctx context.Context, line []*plan.Candidate, q summary.Question, rows int, visit func(row int, reply *Reply)) error {
	all := q.Vertices
	var reply Reply
	for row := range rows {
		width := len(all) / rows
		q.Vertices = all[row*width:][:width:width]
		var err error
		if reply, err = s.Ask(ctx, line, q); err != nil {
			return err
		}
		visit(row, &reply)
	}
	return ctx.Err()
}
