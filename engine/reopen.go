package engine

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// disk is replaced by tests.
var disk = store.System

// damage is a stream of the file that could not be read.
type damage struct {
	name  string
	cause error
}

var errUnaccounted = errors.New("a truncated or corrupt part of it may have held streams")

// loadStreams reads the file. Damaged streams are set aside, unless there are no others.
func (db *DB) loadStreams() (err error) {
	path := db.options.Path
	if db.store, err = store.Open(disk, path); err != nil {
		return problem.New("cannot open %s: %w", path, err)
	}
	db.damaged = map[string]damage{}
	for _, name := range db.store.Streams() {
		e, cause := db.readStream(context.Background(), db.store, name)
		if cause == nil {
			cause = db.restoreWatches(e)
		}
		if cause == nil {
			db.streams[strings.ToLower(name)] = e
			continue
		}
		db.damaged[strings.ToLower(name)] = damage{name, cause}
		if err == nil {
			err = problem.New("stream %s: %w", name, cause)
		}
	}
	if db.store.Unaccounted() {
		err = cmp.Or(err, errUnaccounted)
	}
	if err == nil || len(db.streams) > 0 {
		return nil
	}
	db.store.Close()
	return problem.Try(problem.New("cannot open %s: %w", path, err), "without --db, SALVAGE DATABASE %s TO 'new.db' saves what is whole", value.Quote(path))
}

func (db *DB) readStream(ctx context.Context, from *store.Database, name string) (*entry, error) {
	e := &entry{}
	guarded := func(read func(*codec.Reader)) func(*codec.Reader) {
		return func(r *codec.Reader) { r.Fail(contain(func() error { read(r); return nil })) }
	}
	return e, from.Load(ctx, name, guarded(func(r *codec.Reader) {
		e.Stream = stream.Decode(r, name, db.options.Threads)
		e.decodeValues(r)
	}), guarded(e.redoEntry))
}

// reload makes a stream what the file says, after a failed sync. Its entry stays, for the sessions that hold it.
func (r *run) reload(name string, stored bool) error {
	key := strings.ToLower(name)
	e := r.streams[key]
	if !stored {
		if e != nil && e.Name == name {
			r.remove(e)
		}
		return nil
	}
	read, err := r.readStream(r.ctx, r.store, name)
	switch {
	case err != nil && e == nil:
		r.damaged[key] = damage{name, err}
	case err != nil:
		return err
	case e == nil:
		r.streams[key] = read
		return r.restoreWatches(read)
	default:
		e.dropUndo()
		e.Stream, e.values, e.unlogged, e.remedies = read.Stream, read.values, false, nil
		return r.restoreWatches(e)
	}
	return nil
}

// warnOfDamage tells each session once what Open had to pass over.
func (r *run) warnOfDamage() {
	if r.warned || r.store == nil || r.session.OnMessage == nil {
		return
	}
	r.warned = true
	if r.store.Warning != "" {
		r.say(Warning, "%s: %s", r.options.Path, r.store.Warning)
	}
	if r.store.Unaccounted() {
		r.say(Warning, "%s: %v", r.options.Path, errUnaccounted)
	}
	for _, key := range slices.Sorted(maps.Keys(r.damaged)) {
		r.say(Warning, "%v", r.refuseDamaged(ast.Name{Text: key}))
	}
}

// refuseDamaged returns an error if the name is that of a damaged stream. No name could mean any of them.
func (r *run) refuseDamaged(name ast.Name) error {
	for key, d := range r.damaged {
		if key == strings.ToLower(name.Text) || name.Text == "" && r.inUse() == nil {
			return problem.Try(problem.At(name.Pos, "stream %s of %s is damaged: %w", d.name, r.options.Path, d.cause),
				"name another stream; SALVAGE DATABASE TO 'new.db' saves what is whole, and DROP STREAM %s gives it up", d.name)
		}
	}
	return nil
}

func (r *run) refuseAnyDamaged() error {
	for key := range r.damaged {
		return r.refuseDamaged(ast.Name{Text: key, Pos: -1})
	}
	return nil
}

// dropDamaged reports whether the name is that of a damaged stream.
func (r *run) dropDamaged(name ast.Name) (found bool, err error) {
	d, found := r.damaged[strings.ToLower(name.Text)]
	if !found {
		return false, nil
	}
	if err := r.unstore(d.name); err != nil {
		return true, err
	}
	delete(r.damaged, strings.ToLower(name.Text))
	r.say(Status, "DROP STREAM %s", d.name)
	return true, nil
}
