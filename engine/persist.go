package engine

import (
	"context"
	"errors"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
)

// A change is written to the file under the DB's lock, and synced after the lock is
// released, so that writers share syncs. Its statement says nothing until then: see settle.

// storing is what a statement has on its way to the file.
type storing struct {
	staged   map[string]string // values for its next commit
	long     *longRecord       // during extend
	backlog  bool              // it is a feed that is catching up
	unsynced *unsynced
}

type unsynced struct {
	commit    *store.Commit
	onMessage func(Message)
	held      []Message
}

// log adds a record to a stream's log, with the staged values. Without a record it adds only those.
func (r *run) log(e *entry, record []byte) error {
	if r.store == nil {
		return r.wrote(e, nil, nil)
	}
	w, err := r.store.Begin(e.Name)
	if err != nil {
		return r.storeFailure(err)
	}
	w.Write(appendEntryHead(nil, r.staged, record != nil))
	w.Write(record)
	commit, err := w.Finish()
	return r.wrote(e, commit, err)
}

func (r *run) checkpoint(e *entry) error {
	if r.store == nil {
		return r.wrote(e, nil, nil)
	}
	commit, err := r.store.Checkpoint(r.ctx, e.Name, func(w *codec.Writer) {
		e.Encode(w)
		encodeValues(w, withStaged(e.values, r.staged))
	})
	e.unlogged = e.unlogged && err != nil
	return r.wrote(e, commit, err)
}

// refreshCheckpoint makes a checkpoint if the log should not, or cannot, take another record.
// The names from id firstName on, and the staged values, are left to that record.
func (r *run) refreshCheckpoint(e *entry, firstName int) error {
	if r.store == nil || !e.unlogged && r.store.LogRoom(e.Name, r.backlog) > 0 {
		return nil
	}
	commit, err := r.store.Checkpoint(r.ctx, e.Name, func(w *codec.Writer) {
		e.encodeBefore(w, firstName)
		encodeValues(w, e.values)
	})
	e.unlogged = e.unlogged && err != nil
	return r.wrote(nil, commit, err)
}

// unstore takes a stream out of the file.
func (r *run) unstore(name string) error {
	if r.store == nil {
		return nil
	}
	commit, err := r.store.Drop(name)
	return r.wrote(nil, commit, err)
}

// wrote notes a commit to wait for. If that was of e's staged values, they now hold.
func (r *run) wrote(e *entry, commit *store.Commit, err error) error {
	if err != nil {
		return r.storeFailure(err)
	}
	if e != nil && r.staged != nil {
		e.values, r.staged = setValues(e.values, r.staged), nil
	}
	if commit == nil {
		return nil
	}
	if e != nil {
		e.lastCommit = commit
	}
	if r.unsynced == nil {
		u := &unsynced{onMessage: r.session.OnMessage}
		if r.unsynced = u; u.onMessage != nil {
			r.session.OnMessage = func(m Message) { u.held = append(u.held, m) }
		}
	}
	r.unsynced.commit = commit
	return nil
}

func (r *run) storeFailure(err error) error {
	failure := problem.New("cannot write %s: %w", r.options.Path, err)
	switch {
	case errors.Is(err, store.ErrUnknown):
		return problem.Try(failure, "the statement is undone for now, but may be there when the file is next opened, unless a later change is stored first")
	case errors.Is(err, store.ErrLost):
		return problem.Try(failure, "nothing was changed; the streams are still in memory, and VACUUM writes them to the file again")
	}
	return problem.Try(failure, "nothing was changed")
}

// settle waits until what the statement wrote is durable, and only then lets it speak. If the
// sync fails, it takes the streams back to what is stored. It is called without the DB's lock.
func (r *run) settle(outcome error) error {
	u := r.unsynced
	if u == nil {
		return outcome
	}
	r.unsynced, r.session.OnMessage = nil, u.onMessage
	err := u.commit.Wait()
	if err == nil {
		for _, m := range u.held {
			u.onMessage(m)
		}
		return outcome
	}
	lost := r.locked(context.WithoutCancel(r.ctx), &sessionState{}, nil, func(r *run) error {
		defer r.tendFeeds()
		return r.store.Recover(r.reload)
	})
	if errors.Is(lost, store.ErrLost) {
		return problem.Try(problem.New("cannot write %s: %v; %w; %v", r.options.Path, err, store.ErrUnknown, lost),
			"look at the streams in memory, which VACUUM writes to the file again")
	}
	return r.storeFailure(err)
}

// longRecord is the batches of one statement, written to the log as they come.
type longRecord struct {
	room  int64 // beyond which a checkpoint is the better bargain
	names int   // how many the stream had after the last batch
	file  *store.Writer
	out   *codec.Writer
}

// extend is rewrite for work that only applies batches, and passes each to record first.
// A large stream is then not stored again, unless the batches outweigh it.
func (r *run) extend(e *entry, work func() error) error {
	defer r.expectRecords(e)()
	return r.rewrite(e, work)
}

func (r *run) expectRecords(e *entry) (done func()) {
	if r.store != nil && e.Bytes() > largeStream {
		r.long = &longRecord{room: r.store.LogRoom(e.Name, false), names: e.Names().Len()}
	}
	return r.dropLongRecord
}

func (r *run) dropLongRecord() {
	if r.long != nil && r.long.file != nil {
		r.long.file.Abort()
	}
	r.long = nil
}

// record notes a prepared change that extend's work is about to apply. Whatever goes wrong
// here is left to the checkpoint that then takes the record's place.
func (r *run) record(e *entry, c stream.Change, firstName int) {
	long := r.long
	if long == nil {
		return
	}
	usable := !e.unlogged && long.room > 0 && firstName == long.names
	if usable && long.file == nil {
		var err error
		long.file, err = r.store.Begin(e.Name)
		long.out, usable = codec.NewWriter(long.file), err == nil
	}
	if usable {
		encodeValues(long.out, nil)
		long.out.Bool(true)
		e.Record(long.out, c, firstName)
		long.names, usable = e.Names().Len(), long.out.Flush() == nil && long.file.Len() < long.room
	}
	if !usable {
		r.dropLongRecord()
	}
}

// keep stores what a rewrite did: as the record that it wrote on the way, if that tells all, or else as a checkpoint.
func (r *run) keep(e *entry) error {
	long := r.long
	if long == nil || long.file == nil || e.unlogged || long.names != e.Names().Len() {
		r.dropLongRecord()
		return r.checkpoint(e)
	}
	long.file.Write(appendEntryHead(nil, r.staged, false))
	commit, err := long.file.Finish()
	return r.wrote(e, commit, err)
}
