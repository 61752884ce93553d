package engine

import (
	"maps"
	"slices"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// resumeKeys starts the positions that LOAD and FOLLOW share.
const resumeKeys = "resume/"

// loadFrom runs FOLLOW, and a LOAD that resumes or reads a topic.
func (r *run) loadFrom(e *entry, s *ast.Load) error {
	o, err := r.originOf(s, "", r.fence)
	switch {
	case err != nil:
		return err
	case o.resume && o.isPipe():
		return problem.Try(problem.At(s.File.Pos, "a pipe has no position to resume from"), "name a file or a Kafka topic")
	case !s.Follow && !o.resume && o.topic == nil:
		return r.load(&o.load)
	}
	l, err := r.newLoader(e, &o.load)
	if err != nil {
		return err
	}
	reader := &feed.Reader{Request: l.request, Prefix: resumeKeys, Afresh: !o.resume, Tell: func(notices, warnings []string) {
		r.sayAll(Notice, notices)
		r.sayAll(Warning, warnings)
	}}
	if s.Follow {
		return problem.Place(s.File.Pos, l.follow(reader, o))
	}
	whole := &wholeLoad{l, maps.Clone(e.values)}
	reader.Lock = func(work func(feed.Stream) error) error { return work(whole) }
	err = r.extend(e, func() error {
		// Even with no new rows there is then a record, and the stream is not stored again.
		if err := l.apply(&update.Batch{}); err != nil {
			return err
		}
		return r.read(r.ctx, reader, o)
	})
	if l.report = reader.Report(); err == nil {
		l.announce("LOAD")
	}
	return problem.Place(s.File.Pos, err)
}

// follow commits each batch by itself, and holds the DB's lock only while it does.
func (l *loader) follow(reader *feed.Reader, o origin) error {
	// What was applied stays applied, so it is reported however FOLLOW ends.
	defer l.announce("FOLLOW")
	l.kept = true
	l.lock.Unlock()
	defer l.lock.Lock()
	defer func() { l.report = reader.Report() }()
	reader.Mode = feed.Foreground
	reader.Lock = func(work func(feed.Stream) error) error {
		return l.locked(l.ctx, l.sessionState, &l.session, func(r *run) error { return r.lend(l, reader.Mode, work) })
	}
	if !o.isPipe() {
		return l.DB.read(l.ctx, reader, o)
	}
	return reader.Pipe(l.ctx, slices.Concat(l.request.Files, []string{""})[0])
}

// lend gives work the stream of a loader, for one turn at the lock.
func (r *run) lend(l *loader, mode feed.Mode, work func(feed.Stream) error) error {
	e := l.entry
	if !r.has(e) {
		return problem.New("%s was dropped", e.Name)
	}
	turn := batchLoad{&loader{run: r, entry: e, request: l.request, firstName: e.Names().Len(), before: r.limitedBytes(e)}, mode == feed.Background}
	defer func() {
		// Names of rows that were not applied must not stay.
		if r.has(e) && e.Names().Len() > turn.firstName {
			e.Names().Truncate(turn.firstName)
		}
		l.outcome.Add(turn.outcome)
		r.sayAll(Notice, e.TakeNotices())
	}()
	return work(turn)
}

// batchLoad is a stream that commits each batch.
type batchLoad struct {
	*loader
	unattended bool
}

func (l batchLoad) Names() *names.Dict        { return l.entry.Names() }
func (l batchLoad) Values() map[string]string { return l.entry.values }

func (l batchLoad) Expect(backlog bool) { l.backlog = backlog }

func (l batchLoad) Commit(b *update.Batch, values map[string]string) error {
	defer func() { l.staged, l.firstName = nil, l.Names().Len() }()
	if l.staged = values; b.Len() == 0 && l.Names().Len() == l.firstName {
		return l.saveValues(l.entry)
	}
	c := l.change(b)
	c.Unreported = l.unattended && l.entry.watches == nil
	outcome, err := l.commit(l.entry, c, l.firstName)
	if err == nil {
		l.outcome.Add(outcome)
	}
	return err
}

func (l batchLoad) Load(read func(func(*update.Batch) error) (map[string]string, error)) error {
	before := l.outcome
	err := l.extend(l.entry, func() error {
		values, err := read(l.apply)
		for key, value := range values {
			l.stage(key, value)
		}
		return err
	})
	if l.outcome.Add(l.entry.Settle()); err != nil {
		l.outcome = before
	}
	l.staged, l.firstName = nil, l.Names().Len()
	return err
}

// wholeLoad is a stream within one LOAD, which commits everything at its end.
type wholeLoad struct {
	*loader
	values map[string]string
}

func (l *wholeLoad) Names() *names.Dict        { return l.entry.Names() }
func (l *wholeLoad) Values() map[string]string { return l.values }

func (l *wholeLoad) Expect(bool) {}

func (l *wholeLoad) Commit(b *update.Batch, values map[string]string) error {
	return l.Load(func(apply func(*update.Batch) error) (map[string]string, error) { return values, apply(b) })
}

func (l *wholeLoad) Load(read func(func(*update.Batch) error) (map[string]string, error)) error {
	values, err := read(l.apply)
	if err == nil {
		l.values = setValues(l.values, values)
		for key, value := range values {
			l.stage(key, value)
		}
	}
	return err
}
