package feed

import (
	"context"
	"io"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Pipe reads standard input, or else the named pipe at path, until it ends. It has no position.
func (r *Reader) Pipe(ctx context.Context, path string) error {
	return r.run(ctx, func() error {
		in, err := source.Open(ctx, path, r.Request.Stdin)
		if err != nil {
			return err
		}
		defer in.Close()
		rows, err := r.follower.Begin(in, true)
		if err != nil {
			return err
		}
		defer rows.Close()
		for piece := (input.Piece{}); err == nil; {
			if piece, err = rows.Next(piece.Data); err == nil {
				err = r.apply(rows, []input.Piece{piece}, false, func(input.Step) (map[string]string, func()) { return map[string]string{}, func() {} })
			}
			r.progress(in.Name, in.Offset, 0)
		}
		if err != io.EOF {
			return err
		}
		return r.Lock(func(s Stream) error {
			return rows.Finish(ctx, s.Names(), func(b *update.Batch) error { return s.Commit(b, nil) })
		})
	})
}
