package feed

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/input"
)

const (
	pollInterval = 20 * time.Millisecond
	// settled is how long a file must be unchanged before its writer is taken to have finished.
	settled = time.Second
	// The mark of a file that has gone is kept for a while, as it may come back or turn up compressed.
	keptFor = 7 * 24 * time.Hour
	// Only so many files stay open, which keeps the last rows of one that is removed.
	mostHeld = 32
)

// Files is a file, a glob or a folder.
type Files struct {
	Pattern string // absolute
	// List returns the paths that there are now, in order.
	List func() ([]string, error)
}

// watcher follows the files of one source.
type watcher struct {
	*Reader
	Files
	ctx    context.Context
	single bool // the pattern is the path of one file
	known  []*tracked
	held   int
	primed bool
	buffer []byte
}

// tracked is a file that has a mark, or is about to get one.
type tracked struct {
	mark
	key   string
	saved mark

	found    *found // in the present scan
	file     *os.File
	rows     *input.Rows // its layout, while the file is held
	read     stamp       // of the file when there was last nothing more to take
	lag      int64
	trouble  error
	stuck    time.Time // since when its next row has had an open quote
	replaced bool      // the user has been told that another file has its path
}

// found is a file as a scan saw it.
type found struct {
	path, id string
	info     os.FileInfo
	listed   bool // the source names it; otherwise it has been rotated away
	taken    bool
}

func (f *found) quiet(length time.Duration) bool { return time.Since(f.info.ModTime()).Abs() >= length }

// Read takes the rows of files as they come.
func (r *Reader) Read(ctx context.Context, files Files) error {
	return r.run(ctx, func() error {
		w := &watcher{Reader: r, Files: files, ctx: ctx}
		defer func() {
			for _, t := range w.known {
				w.release(t)
			}
		}()
		w.loadMarks()
		for {
			started := time.Now()
			pending, err := w.scan()
			if err != nil {
				return err
			}
			// A folder of many files is looked at less often.
			pause := max(pollInterval, 10*time.Since(started))
			if busy, err := w.readAll(pending); err != nil || r.Mode == Once {
				return err
			} else if busy {
				pause -= time.Since(started)
			}
			if err := sleep(ctx, min(pause, longestPause)); err != nil {
				return err
			}
		}
	})
}

func (w *watcher) loadMarks() {
	var paths []string
	if w.Afresh {
		paths, _ = w.List() // the scan has its error
		w.forget(headerKey + w.Pattern)
	}
	again := ""
	for key, stored := range w.stored {
		if !strings.HasPrefix(key, fileKey) {
			continue
		}
		m := decode[mark](stored)
		if !w.Afresh {
			w.known = append(w.known, &tracked{mark: m, key: key, saved: m})
		} else if listed := slices.Contains(paths, m.Path); listed || m.Source == w.Pattern {
			if w.forget(key); listed && w.stillHolds(&m) {
				again = m.Path
			}
		}
	}
	slices.SortFunc(w.known, func(a, b *tracked) int { return cmp.Or(cmp.Compare(b.Offset, a.Offset), cmp.Compare(a.key, b.key)) })
	if again != "" {
		w.warnAgain(again)
	}
}

func (w *watcher) stillHolds(m *mark) bool {
	f := look(m.Path)
	return f != nil && !m.Moved && w.holds(f, m)
}

// track starts a mark. Two readers that meet the same new file choose the same key, so that only one can take it.
func (w *watcher) track(f *found, path string) *tracked {
	t := &tracked{mark: mark{Source: w.Pattern, Path: path, ID: f.id, Moved: !f.listed}, found: f}
	for n := 0; t.key == "" || w.stored[t.key] != ""; n++ {
		t.key = fileKey + path + "#" + f.id + "#" + strconv.Itoa(n)
	}
	f.taken, w.known = true, append(w.known, t)
	return t
}

func (w *watcher) open(path string) (*os.File, error) {
	if f := fence.Of(w.ctx); f != nil {
		return f.Open(path)
	}
	return atomicfile.OpenShared(path, os.O_RDONLY, 0)
}

func (w *watcher) release(t *tracked) {
	if t.file != nil {
		t.file.Close()
		t.file, t.rows, w.held = nil, nil, w.held-1
	}
}

// readAll reads what is new in each file. In the background, trouble with one does not keep it from the others.
func (w *watcher) readAll(files []*tracked) (busy bool, err error) {
	for _, t := range files {
		if !t.found.listed && t.lag > 0 && t.trouble == nil {
			t.read = stamp{} // its last line may now count as a row
		}
		if t.read != stampOf(t.found.info) {
			t.lag = max(0, t.found.info.Size()-t.Offset)
		}
	}
	w.report(files)
	for _, t := range files {
		if before := t.Offset; t.read != stampOf(t.found.info) {
			told := t.trouble != nil
			t.trouble = nil
			err := w.readFile(t)
			if trouble, ok := errors.AsType[fileTrouble](err); ok && errors.Is(err, fs.ErrNotExist) {
				err = nil // it has just been renamed
			} else if ok && w.Mode == Background {
				if t.trouble, err = trouble.error, nil; !told {
					w.warn(trouble.Error())
				}
			} else if ok {
				err = trouble.error
			}
			if err != nil {
				return busy, err
			}
			busy = busy || t.Offset > before
		}
		if !w.single && (w.held > mostHeld || t.found.quiet(time.Minute)) {
			w.release(t)
		}
	}
	w.report(files)
	if err := w.tidy(); err != nil {
		return busy, err
	}
	return busy, w.wait()
}

func (w *watcher) report(files []*tracked) {
	w.note(func(s *Status) {
		s.Looked, s.Lag, s.Trouble, s.Waiting = true, 0, "", ""
		for _, t := range files {
			if s.Lag += t.lag; t.trouble != nil {
				s.Trouble = t.trouble.Error()
			}
		}
		if len(files) == 0 {
			s.Waiting = "a file"
		}
	})
}

// tidy stores what the scan learnt about the files, and lets go of those that have left the source.
func (w *watcher) tidy() error {
	now, changes := time.Now(), map[string]string{}
	w.known = slices.DeleteFunc(w.known, func(t *tracked) bool {
		left := t.found == nil || !t.found.listed && t.read == stampOf(t.found.info) && t.lag == 0 && w.finished(t)
		if left && t.Gone == 0 && t.Source == w.Pattern {
			t.Gone, t.found = now.Unix(), nil
			w.release(t)
		}
		expired := t.Gone != 0 && (t.Offset == 0 || now.Sub(time.Unix(t.Gone, 0)) > keptFor)
		switch {
		case t.Offset == 0:
		case expired:
			changes[t.key] = ""
		case t.mark != t.saved:
			changes[t.key], t.saved = encode(t.mark), t.mark
		}
		return expired
	})
	if len(changes) == 0 {
		return nil
	}
	return w.save(input.Step{}, changes)
}
