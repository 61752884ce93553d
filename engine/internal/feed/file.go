package feed

import (
	"errors"
	"io"
	"os"
	"time"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// fileTrouble is an error about one file, and not about the stream.
type fileTrouble struct{ error }

func (t fileTrouble) Unwrap() error { return t.error }

var errNoMoreYet = errors.New("there is no more yet")

// unended gives errNoMoreYet in place of io.EOF.
type unended struct{ io.Reader }

func (u unended) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err == io.EOF {
		err = errNoMoreYet
	}
	return n, err
}

// finished reports whether a last line without a line end is a whole row. In a log it is not until
// the log is rotated, as its writer may pause anywhere. The files of a folder mostly arrive whole.
func (w *watcher) finished(t *tracked) bool {
	switch f := t.found; {
	case w.Mode == Once:
		return !w.single || !f.listed || f.quiet(time.Minute)
	case !w.single:
		return f.quiet(settled)
	case f.listed:
		return false
	}
	successor := look(t.Path)
	return t.found.quiet(settled) && successor != nil && successor.info.Size() > 0
}

// readFile takes what a file has gained, as far as the scan saw it.
func (w *watcher) readFile(t *tracked) error {
	f := t.found
	if t.Whole || f.info.Size() == 0 || t.Done != nil && *t.Done == stampOf(f.info) {
		t.read, t.lag = stampOf(f.info), 0
		return nil
	}
	if t.file == nil {
		file, err := w.open(f.path)
		if err != nil {
			return fileTrouble{problem.New("cannot read %s: %w", f.path, atomicfile.Cause(err))}
		}
		t.file, w.held = file, w.held+1
		if info, err := file.Stat(); err != nil || !os.SameFile(info, f.info) {
			w.release(t) // it was rotated just now
			return nil
		}
	}
	c := openCursor(w.ctx, w.follower, t.file, f.info.Size(), false)
	defer c.close()
	if !c.reach(&t.mark) {
		f.id = "" // so that the next scan looks closely
		return nil
	}
	if c.content == nil { // whatever is wrong with it is said then
		return w.readWhole(t)
	}
	final := c.packed() || w.finished(t)
	if t.rows == nil || t.Offset == 0 {
		err := w.detect(t, c, final)
		if errors.Is(err, errNoMoreYet) || err == nil && t.rows.Format == updates.EmptyFormat {
			t.rows = nil
			return w.leave(t, t.lag, final)
		}
		if errors.Is(err, source.ErrNotLines) && t.Offset == 0 {
			return w.readWhole(t)
		}
		if err != nil {
			return w.troubleWith(t, c, err)
		}
	}
	// FOLLOW takes a counted format line by line, as it takes one from a pipe.
	if counted := t.rows.Check != nil || t.rows.Prepare != nil; t.Offset == 0 && counted && (!w.Afresh || t.rows.Prepare != nil) {
		return w.readWhole(t)
	}
	return w.readRows(t, c, final)
}

// troubleWith is not tried again until the file changes. A packed file that is cut short may just be on its way.
func (w *watcher) troubleWith(t *tracked, c *cursor, err error) error {
	if w.Mode != Once && c.packed() && !t.found.quiet(settled) {
		return nil
	}
	if t.read = stampOf(t.found.info); w.Mode == Foreground && errors.Is(err, source.ErrCutShort) {
		return nil
	}
	return fileTrouble{err}
}

// leave notes that the given bytes at the end of a file are not yet a row.
func (w *watcher) leave(t *tracked, left int64, final bool) error {
	if t.lag = left; final {
		t.lag = 0
	}
	if t.lag == 0 || w.single && t.found.listed && t.stuck.IsZero() {
		t.read = stampOf(t.found.info)
	}
	if t.lag > 0 && w.Mode == Once {
		w.warn(t.Path + ": its last line has no line end, so it may be half written, and is left for next time")
	}
	return nil
}

// detect finds the layout from the same bytes each time, so that a restart does not change how rows are read.
func (w *watcher) detect(t *tracked, c *cursor, final bool) (err error) {
	if t.Offset == 0 {
		t.Sample, t.Final = t.found.info.Size(), final || w.Mode == Once
		if end := make([]byte, min(t.Sample, remembered)); !final && c.plain != nil {
			t.file.ReadAt(end, t.Sample-int64(len(end)))
			t.Sample -= int64(len(end) - text.LastLineEnd(end))
		}
	}
	// A log's header may be only in its first file.
	if header := decode[preamble](w.stored[headerKey+w.Pattern]).Header; !w.primed && header != nil {
		w.follower.Recall(w.ctx, t.Path, header)
	}
	w.primed = true
	var in io.Reader = io.NewSectionReader(t.file, 0, t.Sample)
	if c.packed() {
		in = io.NewSectionReader(t.file, 0, t.found.info.Size())
	} else if !t.Final {
		in = unended{in}
	}
	name := t.Path
	if c.packed() {
		name = t.found.path
	}
	if t.rows, err = w.follower.Begin(source.Of(w.ctx, name, in), !t.Final && t.Sample < 2*text.SampleSize); err == nil {
		t.rows.Close()
	}
	return err
}

// readWhole takes a file that has no rows to stop between, once it is no longer being written.
func (w *watcher) readWhole(t *tracked) error {
	f := t.found
	if w.Mode != Once && !f.quiet(settled) {
		return nil
	}
	c := openCursor(w.ctx, w.follower, t.file, f.info.Size(), true)
	next, stored := t.mark, func() {}
	c.skip(f.info.Size())
	next.Whole, next.Offset, next.Sum = true, f.info.Size(), c.print.sum()
	err := w.Lock(func(s Stream) error {
		return s.Load(func(apply func(*update.Batch) error) (values map[string]string, err error) {
			var step input.Step
			var streamErr error
			step.Rows, step.Skipped, err = w.follower.Read(w.ctx, f.path, s.Names(), func(b *update.Batch) error {
				streamErr = apply(b)
				return streamErr
			})
			if now := look(f.path); err == nil && (now == nil || now.id != f.id || stampOf(now.info) != stampOf(f.info)) {
				err = problem.New("%s changed while it was read", f.path)
			}
			if _, refused := errors.AsType[*update.Rejected](streamErr); err != nil && (streamErr == nil || refused) {
				t.read, err = stampOf(f.info), fileTrouble{err}
			}
			if err == nil {
				values, stored, err = w.values(s, step, map[string]string{t.key: encode(next)})
			}
			return values, err
		})
	})
	if w.tell(); err == nil {
		stored()
		t.mark, t.saved, t.read, t.lag = next, next, stampOf(f.info), 0
	}
	return err
}
