package engine

import (
	"errors"
	"fmt"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// A load into a stream of more than largeStream bytes of summaries is read whole and then applied, which saves
// copying them. That stops at smallLoad updates, or when the copy would cost only copyPerUpdate bytes for each.
const (
	smallLoad     = 1 << 18
	largeStream   = 1 << 20
	copyPerUpdate = 32
)

// loader carries the rows of one LOAD or FOLLOW into a stream.
type loader struct {
	*run
	entry     *entry
	request   input.Request
	firstName int // the names from this id on came with rows that are not applied yet
	before    int64
	outcome   stream.Outcome
	report    input.Report
	// produce, if it is set, gives the rows in the place of the request.
	produce func(apply func(*update.Batch) error) error
}

func (r *run) load(s *ast.Load) error {
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	if needsOrigin(s) {
		return r.loadFrom(e, s)
	}
	l, err := r.newLoader(e, s)
	if err != nil {
		return err
	}
	switch {
	case e.SnapshotBytes() > largeStream && (e.watches == nil || !s.File.Stdin): // a watch must not wait for a pipe
		err = l.readHoldingBack()
	default:
		err = r.extend(e, func() error { return l.read(l.apply) })
	}
	if err == nil {
		l.announce("LOAD")
	}
	return problem.Place(s.File.Pos, err)
}

func (r *run) newLoader(e *entry, s *ast.Load) (l *loader, err error) {
	l = &loader{run: r, entry: e, firstName: e.Names().Len(), before: r.limitedBytes(e)}
	l.request, err = r.request(s.File, s.Options, e.Names())
	l.request.Options.Where, l.request.Options.Window = s.Where, e.TimeWindow()
	return l, err
}

// noFiles stands for a source whose reader finds its own way.
var noFiles = ast.File{Pos: -2}

func (r *run) request(file ast.File, options []ast.Option, dict *names.Dict) (request input.Request, err error) {
	request = input.Request{Names: dict, Threads: r.options.Threads}
	if request.Options, err = formats.ParseOptions(options); err != nil {
		return request, err
	}
	if onProgress := r.session.OnProgress; onProgress != nil {
		request.Progress = func(file string, read, total, rows int64) {
			onProgress(Progress{File: file, Read: read, Total: total, Rows: rows})
		}
	}
	if file == noFiles {
		return request, nil
	}
	if !file.Stdin {
		request.Files, err = r.resolve(file.Path)
		if err == nil && store.IsSnapshot(request.Files[0]) {
			err = problem.Try(problem.New("%s is a saved stream, not a file of edges", request.Files[0]), "read it with RESTORE or MERGE")
		}
	} else if request.Stdin = r.session.Stdin; request.Stdin == nil {
		err = problem.Try(problem.New("standard input is not free to read edges from"), "give the statements with -c or in a script file")
	}
	return request, problem.Place(file.Pos, err)
}

func (l *loader) read(apply func(*update.Batch) error) (err error) {
	if l.produce != nil {
		return l.produce(apply)
	}
	add, flush := l.gather(apply)
	if l.report, err = input.Read(l.ctx, l.request, add); err != nil {
		return err
	}
	return flush()
}

func (l *loader) change(b *update.Batch) stream.Change {
	return stream.Change{Batch: b, Partial: l.request.Options.Partial}
}

// try says whether the stream would refuse a row of b, and changes neither.
func (l *loader) try(b *update.Batch) error {
	trial := l.change(b)
	if !l.entry.CanReject(trial) {
		return nil
	}
	trial.Batch = b.Clone()
	return l.entry.Prepare(&trial, false)
}

// apply gives a batch to a protected stream.
func (l *loader) apply(b *update.Batch) error {
	e, c := l.entry, l.change(b)
	c.Bulk = e.watches == nil
	if err := e.Prepare(&c, e.clocked()); err != nil {
		return err
	}
	l.record(e, c, l.firstName)
	outcome, watchErr, err := l.applyWatched(e, c, l.firstName)
	if err = errors.Join(err, watchErr); err != nil {
		return err
	}
	l.outcome.Add(outcome)
	if changed, err := e.Sweep(); err != nil {
		return err
	} else if changed {
		e.diverge()
	}
	l.firstName = e.Names().Len()
	return l.checkMemory(e, l.before)
}

// readHoldingBack holds the rows back while they are few, and copies the stream only if they turn out many.
func (l *loader) readHoldingBack() error {
	e, held := l.entry, &update.Batch{}
	defer l.expectRecords(e)()
	err := contain(func() error {
		defer e.Interruptible(l.ctx)()
		return l.read(func(b *update.Batch) error {
			if held == nil {
				return l.apply(b)
			}
			if err := l.try(b); err != nil {
				return err
			}
			for i := range b.Len() {
				held.Append(b.At(i))
			}
			if int64(held.Len()+e.Names().Len()-l.firstName) <= max(smallLoad, e.SnapshotBytes()/copyPerUpdate) {
				return nil
			}
			if err := e.protect(l.ctx, l.firstName); err != nil {
				return err
			}
			b, held = held, nil
			err := l.apply(b)
			if rejected, ok := errors.AsType[*update.Rejected](err); ok {
				return rejected.Err // the reader could not place it, as the row may be of an earlier batch
			}
			return err
		})
	})
	switch {
	case held == nil:
		return l.rewriteProtected(e, func() error { return err })
	case err != nil:
		e.Names().Truncate(l.firstName)
		return err
	}
	l.outcome, err = l.commit(e, l.change(held), l.firstName)
	return err
}

func (l *loader) announce(verb string) {
	l.outcome.Add(l.entry.Settle())
	text := fmt.Sprintf("%s %s", verb, value.Counted(l.report.Rows, "row"))
	if l.report.Description != "" {
		text += " (" + l.report.Description + ")"
	}
	text += ": " + value.Count(l.outcome.Inserted) + " inserted"
	for _, part := range []struct {
		count int64
		text  string
	}{
		{l.outcome.Deleted, value.Count(l.outcome.Deleted) + " deleted"},
		{l.outcome.Loops, value.Counted(l.outcome.Loops, "self-loop") + " dropped"},
		{l.outcome.Absent, value.Counted(l.outcome.Absent, "deletion") + " of an absent edge dropped"},
		{l.report.Filtered, value.Counted(l.report.Filtered, "row") + " left out by WHERE"},
		{l.report.Skipped, value.Counted(l.report.Skipped, "bad row") + " skipped"},
	} {
		if part.count > 0 {
			text += ", " + part.text
		}
	}
	l.say(Status, "%s", text)
	l.sayAll(Notice, append(l.report.Notices, l.entry.TakeNotices()...))
	l.sayAll(Warning, l.report.Warnings)
}
