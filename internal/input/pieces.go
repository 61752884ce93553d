package input

import (
	"cmp"
	"errors"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Piece is whole rows.
type Piece struct {
	Name string
	Line int64 // how many come before them
	Data []byte
}

// Step is how far a batch moves on through the pieces.
type Step struct {
	Piece                int
	Data                 []byte
	Lines, Rows, Skipped int64
}

// Apply takes a batch, which may be empty, whole or not at all. After an error the names that came with it must be gone.
type Apply func(*update.Batch, Step) error

// Apply parses pieces side by side and passes them on in order, up to a bad row that is not to be skipped.
func (r *Rows) Apply(dict *names.Dict, pieces []Piece, apply Apply) error {
	f, width := r.file, max(r.file.Threads, 1)
	if f.Names = dict; f.oldNames < 0 {
		f.oldNames = dict.Len()
	}
	for from := 0; from < len(pieces); from += width {
		group := pieces[from:min(from+width, len(pieces))]
		for i, piece := range group {
			if i == len(f.chunks) {
				f.chunks = append(f.chunks, &updates.Chunk{})
			}
			if f.chunks[i].Data = piece.Data; r.Prepare != nil {
				r.Prepare(f.chunks[i])
			}
		}
		parallel.For(width, len(group), func(_, i int) { f.parse(f.chunks[i]) })
		for i, piece := range group {
			f.source.Name, f.line = piece.Name, piece.Line
			err := r.commitAround(f.chunks[i], func(b *update.Batch, step Step) error {
				step.Piece = from + i
				return apply(b, step)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// commitAround commits a parsed chunk, in parts if the stream refuses some of its rows.
func (r *Rows) commitAround(c *updates.Chunk, apply Apply) error {
	const smallPart = 2 << 10 // so that many refusals do not each parse the whole chunk again
	f := r.file
	for rest := c.Data; ; f.parse(c) {
		at, refusal := r.commit(c, apply)
		if at < 0 && refusal != nil {
			return refusal
		}
		done := len(c.Data)
		if at >= 0 {
			c.Data, done = rest[:at], at+r.rowsWithin(rest[at:], 0)
			f.parse(c)
			if _, err := r.commit(c, apply); err != nil || !r.follower.SkipRefused {
				return cmp.Or(err, refusal)
			}
			step := Step{Data: rest[at:done], Lines: r.Decoder.Count(rest[at:done]), Skipped: 1}
			if err := apply(&update.Batch{}, step); err != nil {
				return err
			}
			f.line, f.report.Skipped, r.follower.LastBad = f.line+step.Lines, f.report.Skipped+1, refusal.Error()
		}
		if rest = rest[done:]; len(rest) == 0 {
			return nil
		}
		c.Data = rest[:r.rowsWithin(rest, smallPart)]
	}
}

// rowsWithin returns the length of the rows that data starts with: about size bytes, and at least one.
func (r *Rows) rowsWithin(data []byte, size int) int {
	for end := text.NextLine(data, min(size, len(data))); end < len(data); end = text.NextLine(data, end) {
		if length := r.Decoder.Cut(data[:end]); length > 0 {
			return length
		}
	}
	return len(data)
}

// commit returns where the row starts that the stream refused, or -1. Nothing is applied then.
func (r *Rows) commit(c *updates.Chunk, apply Apply) (refusedAt int, err error) {
	f := r.file
	step := func() Step {
		if !c.Stopped {
			return Step{Data: c.Data, Lines: c.Lines, Rows: int64(len(c.Src)) - c.Surplus, Skipped: c.Skipped}
		}
		data := c.Data[:c.Bad[0].At]
		return Step{Data: data, Lines: r.Decoder.Count(data), Rows: int64(len(c.Src)) - c.Surplus}
	}
	called, refused, before := false, -1, f.report
	f.apply = func(b *update.Batch) error {
		err := apply(b, step())
		if rejected, ok := errors.AsType[*update.Rejected](err); ok {
			if refused = rejected.Index; b.Len() < len(c.Src) {
				refused = f.kept[refused]
			}
		}
		called = true
		return err
	}
	if len(c.Bad) > 0 && c.SkipBad {
		r.follower.LastBad = f.describeRow(c, c.Bad[len(c.Bad)-1]).Cause
	}
	switch err = f.commit(c); {
	case refused >= 0:
		f.report.Rows, f.report.Filtered = before.Rows, before.Filtered
		return c.Starts[refused], &RowError{err}
	case err == nil && !called && len(c.Data) > 0:
		err = apply(&update.Batch{}, step())
	case err != nil && c.Stopped && f.report.Rows == before.Rows+step().Rows:
		err = &RowError{err}
	}
	return -1, err
}

// RowError is a bad row that was not to be skipped. The rows before it have been applied.
type RowError struct{ Err error }

func (e *RowError) Error() string { return e.Err.Error() }
