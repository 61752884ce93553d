package engine

import (
	"cmp"
	"errors"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// follow commits each batch by itself, and holds the DB's lock only while it does.
func (l *loader) follow() (err error) {
	lock := &followerLock{loader: l, held: true}
	l.kept = true
	l.request.Tell = func(notices, warnings []string) {
		l.sayAll(Notice, notices)
		l.sayAll(Warning, warnings)
	}
	lock.Unlock()
	defer func() {
		if !lock.held {
			l.lock.Lock()
		}
	}()
	l.report, err = input.Follow(l.ctx, l.request, lock, func(b *update.Batch) error {
		if lock.failure != nil {
			return lock.failure
		}
		return l.commitRows(b)
	})
	return cmp.Or(lock.failure, err)
}

// followerLock notes, each time the reader takes the lock, where the names that it adds will start.
type followerLock struct {
	loader  *loader
	held    bool
	failure error // of a sync
}

func (t *followerLock) Lock() {
	t.loader.lock.Lock()
	t.held, t.loader.firstName = true, t.loader.entry.Names().Len()
}

func (t *followerLock) Unlock() {
	// Names of rows that were not applied must not stay.
	if dict := t.loader.entry.Names(); dict.Len() > t.loader.firstName {
		dict.Truncate(t.loader.firstName)
	}
	t.held = false
	t.loader.lock.Unlock()
	t.failure = t.loader.settle(t.failure)
}

// commitRows commits a batch, or the rows before the first that is refused.
func (l *loader) commitRows(b *update.Batch) error {
	e := l.entry
	if l.closed {
		return errClosed
	}
	if !l.has(e) {
		return problem.New("%s was dropped", e.Name)
	}
	refusal := l.try(b)
	if rejected, ok := errors.AsType[*update.Rejected](refusal); ok {
		b = b.Slice(0, rejected.Index)
		e.Names().Truncate(namesThrough(b, l.firstName))
	}
	outcome, err := l.commit(e, l.change(b), l.firstName)
	if l.firstName = e.Names().Len(); err != nil {
		return err
	}
	l.outcome.Add(outcome)
	l.sayAll(Notice, e.TakeNotices())
	return refusal
}
