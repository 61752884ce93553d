package input

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Follow is like [Read] for a pipe, until it ends, or for one growing file,
// until ctx ends. It applies whole lines as soon as they arrive, including
// those before a bad one. It holds lock while it uses the dictionary or calls
// apply, and never while it waits.
func Follow(ctx context.Context, request Request, lock sync.Locker, apply func(*update.Batch) error) (Report, error) {
	l := &load{Request: request, apply: apply, lock: lock}
	err := l.follow(ctx)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		l.noteOddities()
		err = ctx.Err()
	}
	l.report.Notices, l.report.Warnings = l.untold()
	return l.report, err
}

// untold returns the messages that it has not returned before.
func (l *load) untold() (notices, warnings []string) {
	notices, warnings = l.report.Notices[l.told.notices:], l.report.Warnings[l.told.warnings:]
	l.told.notices, l.told.warnings = len(l.report.Notices), len(l.report.Warnings)
	return notices, warnings
}

func (l *load) follow(ctx context.Context) error {
	if len(l.Files) > 1 {
		return problem.Try(problem.New("FOLLOW reads one file, and the pattern matches %d", len(l.Files)), "LOAD the older ones first")
	}
	path := cmp.Or(l.Files...)
	l.lock.Lock()
	l.oldNames = l.Names.Len()
	l.lock.Unlock()
	var c updates.Chunk
	for {
		in, err := source.Open(ctx, path, l.Stdin)
		if err != nil {
			return err
		}
		grows := in.Follow()
		err = l.followSource(ctx, in, &c)
		in.Close()
		switch {
		case errors.Is(err, source.ErrTruncated):
			l.report.notice(path, "the file was truncated, and is followed from its start")
		case err != nil:
			return err
		case grows:
			l.report.notice(path, "the file was replaced, and the new one is followed")
		default:
			return l.finish()
		}
	}
}

func (l *load) followSource(ctx context.Context, in *source.Source, c *updates.Chunk) error {
	f, err := l.begin(in, true)
	if err != nil {
		return err
	}
	defer f.content.Close()
	for f.fill(c) {
		if err := f.parseAndCommit(c); err != nil {
			return err
		}
	}
	return f.finish(ctx)
}

func (f *file) parseAndCommit(c *updates.Chunk) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	f.parse(c)
	err := f.commit(c)
	if f.Tell != nil {
		f.Tell(f.untold())
	}
	return err
}
