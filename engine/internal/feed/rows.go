package feed

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/text"
)

func (w *watcher) readRows(t *tracked, c *cursor, final bool) error {
	// Until a row is taken, the header is only passed over, and the layout is open to revision.
	at, changes := t.mark, map[string]string{}
	if t.Offset == 0 {
		header := make([]byte, t.rows.Start)
		if _, err := io.ReadFull(c, header); err != nil {
			return nil
		}
		at.Offset, at.Line, c.print = int64(len(header)), text.CountLines(header), c.print.after(header)
		if len(header) > 0 && len(header) <= remembered {
			changes[headerKey+w.Pattern] = encode(preamble{Header: header})
		}
	}
	reach := func(step input.Step) (map[string]string, func()) {
		next, print := at, c.print.after(step.Data)
		next.Offset, next.Line, next.Sum, next.Done = at.Offset+int64(len(step.Data)), at.Line+step.Lines, print.sum(), nil
		next.Unended = len(print.tail) > 0 && !text.IsLineEnd(print.tail[len(print.tail)-1])
		changes[t.key] = encode(next)
		return changes, func() { at, t.mark, t.saved, c.print, changes = next, next, next, print, map[string]string{} }
	}
	data, size := w.buffer[:0], min(w.Request.Threads, 8)*text.ChunkSize
	for ended := false; !ended; {
		room := max(size, len(data))
		if c.plain != nil {
			room = int(min(int64(room), c.plain.Size()-at.Offset+1))
		}
		data = slices.Grow(data, room)
		n, readErr := io.ReadFull(c, data[len(data):len(data)+room])
		data, ended, w.buffer = data[:len(data)+n], readErr != nil, data
		if readErr == io.EOF || readErr == io.ErrUnexpectedEOF {
			readErr = nil
		}
		if !c.intact(at.Offset) {
			return nil
		}
		from := at.Offset
		if err := w.passRemnant(t, c, data, reach); err != nil {
			return err
		}
		if pieces := w.cut(t, at.Line, data[at.Offset-from:], ended, final && readErr == nil); pieces != nil {
			if err := w.apply(t.rows, pieces, !ended, reach); err != nil {
				return err
			}
		}
		if data = data[:copy(data, data[at.Offset-from:])]; len(data) > text.MaxLine {
			readErr = text.ErrLongLine
		}
		if readErr != nil {
			return w.troubleWith(t, c, text.Within(t.found.path, readErr))
		}
		if c.plain != nil {
			w.note(func(s *Status) { s.Lag = max(0, s.Lag-(at.Offset-from)) })
			w.progress(t.found.path, at.Offset, w.total(c))
		}
	}
	if done := stampOf(t.found.info); c.packed() {
		t.Done = &done
	}
	return w.leave(t, int64(len(bytes.TrimSpace(data))), final)
}

func (w *watcher) total(c *cursor) int64 {
	if w.Mode != Once {
		return 0
	}
	return c.plain.Size()
}

// passRemnant passes over what belongs to the last row that was taken: the LF after a CR, or the rest of a line that had seemed whole.
func (w *watcher) passRemnant(t *tracked, c *cursor, data []byte, reach func(input.Step) (map[string]string, func())) error {
	var step input.Step
	switch {
	case len(data) == 0:
		return nil
	case data[0] == '\n' && bytes.HasSuffix(c.print.tail, []byte("\r")):
		step.Data = data[:1]
	case !t.Unended:
		return nil
	default:
		if step.Data = data[:text.NextLine(data, 0)]; len(bytes.TrimSpace(step.Data)) > 0 {
			w.follower.LastBad = fmt.Sprintf("%s:%d: the line was taken as a row before it had ended, and the rest of it is skipped", t.Path, t.Line)
			w.warn(w.follower.LastBad)
			step.Skipped = 1
		}
	}
	changes, reached := reach(step)
	err := w.save(step, changes)
	if w.tell(); err == nil {
		reached()
	}
	return err
}

// cut returns the whole rows that data starts with.
func (w *watcher) cut(t *tracked, line int64, data []byte, ended, final bool) (pieces []input.Piece) {
	decoder := t.rows.Decoder
	for len(data) > 0 {
		length := 0
		if len(data) > text.ChunkSize*3/2 { // a small last piece would take the stream's slow path
			length = decoder.Cut(data[:text.ChunkSize])
		}
		if length == 0 {
			length = decoder.Cut(data)
		}
		if length > 0 || text.LastLineEnd(data) == 0 || !w.Request.Options.SkipBad {
			t.stuck = time.Time{}
		} else if t.stuck.IsZero() {
			t.stuck = time.Now()
		}
		switch {
		case length > 0:
		case ended && final:
			length = len(data)
		case !t.stuck.IsZero() && time.Since(t.stuck) > 2*settled: // a quote that is never closed must not hold up the rest
			length = text.NextLine(data, 0)
		default:
			return pieces
		}
		pieces = append(pieces, input.Piece{Name: t.found.path, Line: line, Data: data[:length]})
		if data = data[length:]; len(data) > 0 {
			line += decoder.Count(pieces[len(pieces)-1].Data)
		}
	}
	return pieces
}
