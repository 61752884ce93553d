package engine

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
)

// A statement changes a stream in one of two ways. A small one is checked first, so
// that it cannot fail half way, and is stored as a record in the log: see commit.
// Any other works under the protection of a copy, and is stored as a checkpoint or a long record: see rewrite and extend.

// commit applies one small change, whole or not at all. Its new names, from id firstName on, are already interned.
func (r *run) commit(e *entry, c stream.Change, firstName int) (outcome stream.Outcome, err error) {
	guarded := r.options.MemoryLimit > 0 || e.MayFail(c) || e.hasStoredWatch()
	var record []byte
	err = e.Prepare(&c, e.clocked())
	if err == nil && (guarded || r.store != nil) {
		record = r.journal.record(e, c, firstName)
	}
	if err == nil && guarded {
		err = e.protect(r.ctx, firstName)
	}
	if err == nil {
		err = r.refreshCheckpoint(e, firstName)
	}
	if err == nil && !guarded {
		e.dropUndo()
		err = r.log(e, record)
	}
	if err != nil {
		e.Names().Truncate(firstName)
		return outcome, err
	}

	var watchErr error
	apply := func() (err error) {
		outcome, watchErr, err = r.applyWatched(e, c, firstName)
		return err
	}
	if guarded {
		err = r.attempt(e, apply, func() error { return r.log(e, record) })
	} else if err = contain(apply); err != nil {
		err = r.abandon(e, err)
	}
	if err != nil {
		return outcome, err
	}
	if guarded {
		e.remember(record)
	}
	if changed, err := e.Sweep(); err != nil {
		return outcome, err
	} else if changed {
		e.diverge()
	}
	if watchErr == nil || r.ctx.Err() != nil {
		return outcome, nil // the change is made, so it is too late to interrupt it
	}
	return outcome, problem.New("the change is made, but a WATCH could not report it: %w", watchErr)
}

// diverge notes that e has changed in a way that no record repeats, so that neither its stored log
// nor its copy may take another. The copy stays, as the running statement may still go back to it.
func (e *entry) diverge() {
	if e.unlogged = true; e.undo != nil {
		e.undo.outdated = true
	}
}

// rewrite does any work on a stream, whole or not at all.
func (r *run) rewrite(e *entry, work func() error) error {
	if err := e.protect(r.ctx, e.Names().Len()); err != nil {
		return err
	}
	return r.rewriteProtected(e, work)
}

// rewriteProtected is rewrite for work that calls protect itself, before it changes the stream.
func (r *run) rewriteProtected(e *entry, work func() error) error {
	defer e.dropUndo()
	e.remedies = nil
	return r.attempt(e, func() error {
		defer e.Interruptible(r.ctx)()
		return work()
	}, func() error { return r.keep(e) })
}

// attempt does work on a protected stream and then keeps it. If either fails, or the
// memory limit is passed, it takes the stream and its watches back.
func (r *run) attempt(e *entry, work, keep func() error) error {
	before, restoreWatches := r.limitedBytes(e), e.saveWatches()
	err := contain(work)
	if err == nil {
		err = r.checkMemory(e, before)
	}
	if err == nil {
		err = keep()
	}
	if err == nil {
		return nil
	}
	restoreWatches()
	if revertErr := contain(e.revert); revertErr != nil {
		return r.abandon(e, problem.New("%w; then %v", err, revertErr))
	}
	return err
}

// abandon closes a stream that is half changed, as it must not answer anything.
func (r *run) abandon(e *entry, cause error) error {
	if r.remove(e); r.store != nil { // so that nothing takes its place in the file
		r.damaged[strings.ToLower(e.Name)] = damage{e.Name, errors.New("it is closed until the file is opened again")}
	}
	return problem.New("%s could not be put back as it was, so it is closed: %w", e.Name, cause)
}

// journal is scratch space for records.
type journal struct {
	buffer bytes.Buffer
	writer *codec.Writer
}

func (j *journal) record(e *entry, c stream.Change, firstName int) []byte {
	if j.writer == nil {
		j.writer = codec.NewWriter(&j.buffer)
	}
	e.Record(j.writer, c, firstName)
	j.writer.Flush() // a bytes.Buffer does not fail
	record := slices.Clone(j.buffer.Bytes())
	j.buffer.Reset()
	return record
}
