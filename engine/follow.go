package engine

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// resumeKeys starts the positions that LOAD and FOLLOW share.
const resumeKeys = "resume/"

// origin is where rows come from, when it matters how far they have been read.
type origin struct {
	load   ast.Load // without the options that are read here
	resume bool
	topic  *kafka.Address
	// pattern starts from folder, unless it is absolute.
	pattern, folder string
}

// needsOrigin reports whether a statement is more than a LOAD of whole files.
func needsOrigin(s *ast.Load) bool {
	return s.Follow || kafka.IsURL(s.File.Path) || slices.ContainsFunc(s.Options, func(o ast.Option) bool { return o.Name == "resume" })
}

// originOf reads the source and the options of a statement. Relative paths start from dir, if that is not empty.
func (r *run) originOf(s *ast.Load, dir string, within *fence.Fence) (o origin, err error) {
	o.load = *s
	anchor := func(path string) (string, string) {
		if dir != "" && !filepath.IsAbs(path) && !strings.HasPrefix(path, "~/") {
			return path, dir
		}
		return source.Anchor(path, r.session.Dir)
	}
	if kafka.IsURL(s.File.Path) {
		address, err := kafka.Parse(s.File.Path)
		if err == nil {
			o.load.Options, err = address.Configure(s.Options)
		}
		if err == nil {
			err = address.MapFiles(func(path string) (string, error) {
				rest, folder := anchor(path)
				return within.Real(filepath.Join(folder, rest))
			})
		}
		for i := 0; i < len(address.Brokers) && err == nil; i++ {
			err = within.Broker(address.Brokers[i])
		}
		if o.topic, o.load.File = &address, noFiles; err != nil {
			return o, err // it has no place, as the prompt would show the statement, with any password in it
		}
	} else if !s.File.Stdin {
		if s.File.Path == "" || strings.Contains(s.File.Path, "://") {
			_, err = source.Resolve(s.File.Path, "")
		} else if strings.HasPrefix(s.File.Path, "~/") || dir != "" {
			o.pattern, o.folder = anchor(s.File.Path)
			err = within.Pattern(filepath.Join(o.folder, o.pattern))
		} else if err = within.Pattern(s.File.Path); err == nil {
			o.pattern, o.folder = anchor(s.File.Path)
		}
		if err != nil {
			return o, problem.Place(s.File.Pos, err)
		}
	}
	o.load.Options = slices.DeleteFunc(slices.Clone(o.load.Options), func(option ast.Option) bool {
		if option.Name == "resume" {
			o.resume, err = options.Boolean(option)
			err = problem.Place(option.Pos, err)
		}
		return option.Name == "resume"
	})
	return o, err
}

func (o origin) String() string {
	if o.topic != nil {
		return o.topic.String()
	}
	return filepath.Join(o.folder, o.pattern)
}

// isPipe reports whether the rows can be read only once.
func (o origin) isPipe() bool {
	info, err := os.Stat(o.String())
	return o.load.File.Stdin || o.topic == nil && err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// read runs a reader, within the fence that ctx carries.
func (db *DB) read(ctx context.Context, reader *feed.Reader, o origin) error {
	if o.topic != nil {
		return reader.Consume(ctx, *o.topic)
	}
	own, _ := filepath.Abs(db.options.Path)
	return reader.Read(ctx, feed.Files{Pattern: o.String(), List: func() ([]string, error) {
		paths, err := source.List(o.pattern, o.folder)
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == own || path == own+"-rewrite" })
		if slices.ContainsFunc(paths, func(path string) bool { return fence.Of(ctx).Check(path) != nil }) {
			return nil, problem.New("%w: %s takes in a file that is not open to clients", fence.ErrOutside, o)
		}
		return paths, err
	}})
}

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
		return l.locked(l.ctx, l.sessionState, &l.session, func(r *run) error { return r.lend(l, work) })
	}
	if !o.isPipe() {
		return l.DB.read(l.ctx, reader, o)
	}
	return reader.Pipe(l.ctx, slices.Concat(l.request.Files, []string{""})[0])
}

// lend gives work the stream of a loader, for one turn at the lock.
func (r *run) lend(l *loader, work func(feed.Stream) error) error {
	e := l.entry
	if !r.has(e) {
		return problem.New("%s was dropped", e.Name)
	}
	turn := batchLoad{&loader{run: r, entry: e, request: l.request, firstName: e.Names().Len(), before: r.limitedBytes(e)}}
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
type batchLoad struct{ *loader }

func (l batchLoad) Names() *names.Dict        { return l.entry.Names() }
func (l batchLoad) Values() map[string]string { return l.entry.values }

func (l batchLoad) Commit(b *update.Batch, values map[string]string) error {
	defer func() { l.staged, l.firstName = nil, l.Names().Len() }()
	if l.staged = values; b.Len() == 0 && l.Names().Len() == l.firstName {
		return l.saveValues(l.entry)
	}
	outcome, err := l.commit(l.entry, l.change(b), l.firstName)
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
