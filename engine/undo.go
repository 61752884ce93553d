package engine

import (
	"bytes"
	"context"
	"io"
	"os"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
)

// undoInMemory is the size past which a copy goes to a temporary file, so that
// protecting a large stream does not double its memory.
const undoInMemory = 8 << 20

// undo is a mark of a stream. It holds a copy of the summaries that the mark leaves out,
// followed by records of the changes that the stream has taken since.
type undo struct {
	mark    *stream.Mark
	memory  []byte
	file    *os.File
	size    int64
	base    int64 // the size of the copy alone
	records int
	// outdated means that it can take the running statement back, but no later one.
	outdated bool
	ctx      context.Context // stops the making of the copy
}

// protect makes sure that e can go back to its present state, less the names from id firstName on.
func (e *entry) protect(ctx context.Context, firstName int) error {
	// Once the records outweigh the copy, a new copy is cheaper than keeping them. It also lets old pages go.
	const fewRecords = 64 << 10
	if u := e.undo; u != nil && !u.outdated && u.size-u.base < max(u.base, fewRecords) {
		return nil
	}
	e.dropUndo()
	e.undo = &undo{ctx: ctx}
	w := codec.NewWriter(e.undo)
	e.before(firstName, func() { e.undo.mark = e.Mark(w) })
	if err := w.Flush(); err != nil {
		e.dropUndo()
		return problem.Try(problem.New("cannot keep a copy of %s to go back to: %w", e.Name, err), "make room in %s, or set TMPDIR", os.TempDir())
	}
	e.undo.base, e.undo.ctx = e.undo.size, context.Background()
	return nil
}

// encodeBefore writes the stream as it was before the names from id firstName on were added.
func (e *entry) encodeBefore(w *codec.Writer, firstName int) {
	e.before(firstName, func() { e.Encode(w) })
}

func (e *entry) before(firstName int, read func()) {
	e.Names().Hide(e.Names().Len() - firstName)
	defer e.Names().Hide(0)
	read()
}

// remember moves the protected state forward by one record.
func (e *entry) remember(record []byte) {
	if _, err := e.undo.Write(record); err != nil {
		e.dropUndo() // the next change makes a new copy, or says why it cannot
		return
	}
	e.undo.records++
}

// revert takes e back to its protected state.
func (e *entry) revert() error {
	var stored io.Reader = bytes.NewReader(e.undo.memory)
	if e.undo.file != nil {
		stored = io.NewSectionReader(e.undo.file, 0, e.undo.size)
	}
	r := codec.NewReader(stored)
	e.Revert(e.undo.mark, r)
	for i := 0; i < e.undo.records && r.Err() == nil; i++ {
		e.Redo(r)
	}
	return r.Finish()
}

func (e *entry) dropUndo() {
	if e.undo != nil && e.undo.file != nil {
		e.undo.file.Close()
		os.Remove(e.undo.file.Name())
	}
	e.undo = nil
}

func (u *undo) Write(p []byte) (n int, err error) {
	if err := u.ctx.Err(); err != nil {
		return 0, err
	}
	u.size += int64(len(p))
	if u.file == nil && u.size <= undoInMemory {
		u.memory = append(u.memory, p...)
		return len(p), nil
	}
	if u.file == nil {
		if u.file, err = os.CreateTemp("", "edgewise-undo-"); err != nil {
			return 0, err
		}
		os.Remove(u.file.Name()) // where this works, a crash leaves nothing behind
		if _, err := u.file.Write(u.memory); err != nil {
			return 0, err
		}
		u.memory = nil
	}
	return u.file.Write(p)
}
