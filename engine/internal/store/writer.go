package store

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/codec"
)

// ErrLost is in an error that only [Database.Rewrite] can mend.
var ErrLost = errors.New("it no longer holds the streams")

// Writer writes one commit, a frame at a time. Its first error is kept.
type Writer struct {
	database *Database
	frame    frame
	span     span
	err      error
	ended    bool
}

func (d *Database) begin(name string, k kind) (*Writer, error) {
	if len(name) > maxName {
		return nil, fmt.Errorf("the name of a stored stream can have at most %d bytes", maxName)
	}
	if err := d.prepare(); err != nil {
		return nil, atomicfile.Cause(err)
	}
	w := &Writer{database: d, frame: frame{kind: k, first: true, format: codec.Format, name: name, payload: d.payload[:0]}, span: span{d.end, d.end}}
	if c := d.streams[name]; c != nil {
		w.frame.previous = c.last
	}
	return w, nil
}

// usable is called with mu or syncer held.
func (d *Database) usable() error {
	if err := cmp.Or(d.failure, d.lost); err != nil {
		return err
	}
	size, err := d.file.SizeAt(d.path)
	switch {
	case err == ErrReplaced:
		d.lost = fmt.Errorf("%w: %w", ErrLost, err)
	case err != nil:
		return err
	case size != d.size && (d.size >= 0 || size < d.end):
		d.lost = fmt.Errorf("%w: another program has truncated or overwritten it", ErrLost)
	}
	return d.lost
}

// prepare makes the file fit to be added to.
func (d *Database) prepare() error {
	d.mu.Lock()
	err := d.usable()
	d.mu.Unlock()
	switch {
	case err != nil:
		return err
	case d.format1 != nil:
		if err := d.compact(); err != nil {
			return fmt.Errorf("converting it from format 1: %w", err)
		}
	}
	if d.ready {
		return nil
	}
	d.syncer <- struct{}{}
	defer func() { <-d.syncer }()
	if d.syncPending(); d.failure != nil {
		return d.failure
	}
	if err := d.trim(); err != nil {
		return err
	}
	if !d.written {
		d.disk.Remove(scratchPath(d.path))
	}
	err = d.disk.SyncFolder(d.path)
	d.ready = err == nil
	return err
}

// trim makes the last whole commit the durable end of the file. Frames left beyond it
// could otherwise turn up among new ones after a power loss.
func (d *Database) trim() error {
	if d.size == d.end && d.synced == d.end {
		return nil
	}
	// After another process's sync has failed, what reads well may never reach the disk unless it is written again.
	buffer := make([]byte, min(d.end-d.synced, maxPayload))
	for at := d.synced; at < d.end; at += int64(len(buffer)) {
		buffer = buffer[:min(int64(len(buffer)), d.end-at)]
		if _, err := d.file.ReadAt(buffer, at); err != nil {
			return err
		}
		if _, err := d.file.WriteAt(buffer, at); err != nil {
			return err
		}
	}
	err := d.cut(d.end)
	if err == nil {
		d.synced = d.end
	}
	return err
}

func (d *Database) cut(size int64) error {
	d.size = -1
	if err := d.file.Truncate(size); err != nil {
		return err
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	d.size = size
	return nil
}

// Len is the number of bytes that the commit has so far.
func (w *Writer) Len() int64 { return w.span.to - w.span.from + int64(len(w.frame.payload)) }

func (w *Writer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && w.err == nil; {
		if len(w.frame.payload) == maxPayload {
			w.flush()
		}
		n := min(len(rest), maxPayload-len(w.frame.payload))
		w.frame.payload, rest = append(w.frame.payload, rest[:n]...), rest[n:]
	}
	if w.err != nil {
		return 0, w.err
	}
	return len(p), nil
}

// flush writes a frame. After the last it returns the sync that the commit will share.
func (w *Writer) flush() *Commit {
	d := w.database
	d.encoded = w.frame.appendTo(d.encoded[:0], d.salt, w.span.to)
	w.frame.first, w.frame.payload = false, w.frame.payload[:0]
	d.payload = w.frame.payload
	d.mu.Lock()
	defer d.mu.Unlock()
	if w.err = cmp.Or(w.err, d.failure); w.err != nil {
		return nil
	}
	if _, err := d.file.WriteAt(d.encoded, w.span.to); err != nil {
		w.err, d.size = atomicfile.Cause(err), -1
		return nil
	}
	w.span.to += int64(len(d.encoded))
	if d.size = w.span.to; !w.frame.last {
		return nil
	}
	if d.pending == nil {
		d.pending = &Commit{database: d, done: make(chan struct{}), full: make(chan struct{}, 1)}
	}
	d.end = w.span.to
	return d.pending
}

// Finish ends the commit, or else aborts it.
func (w *Writer) Finish() (*Commit, error) {
	d := w.database
	w.frame.last = true
	commit := w.flush()
	if commit == nil {
		w.Abort()
		return nil, w.err
	}
	w.ended, d.written = true, true
	if d.streams.add(&w.frame, w.span); w.frame.kind == checkpointKind || w.frame.kind == dropKind {
		d.reclaim()
	}
	return commit, nil
}

// Abort gives back the room of a commit that is not finished. No reader would count it, as it lacks a whole last frame.
func (w *Writer) Abort() {
	if d := w.database; !w.ended && (w.err != nil || w.span.to > w.span.from) {
		d.ready = false
		d.prepare() // or else the next commit tries again
	}
	w.ended = true
}
