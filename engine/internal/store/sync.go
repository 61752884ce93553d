package store

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
)

// ErrUnknown is in the error of a commit that may or may not be in the file.
var ErrUnknown = errors.New("the outcome is unknown")

// Commit stands for all the changes that were written while the sync before theirs ran.
type Commit struct {
	database *Database
	done     chan struct{}
	err      error
	waiters  atomic.Int32
	full     chan struct{} // is sent to when all the writers that are expected wait
}

// Wait returns nil once the change is durable. Otherwise that change and every later one has been
// taken out of the file, unless the error is [ErrUnknown], and the caller must call [Database.Recover].
func (c *Commit) Wait() error {
	if c.waiters.Add(1) >= c.database.writers.Load() {
		select {
		case c.full <- struct{}{}:
		default:
		}
	}
	select {
	case <-c.done:
	case c.database.syncer <- struct{}{}:
		select {
		case <-c.done:
		default:
			c.gather()
			c.database.syncPending()
		}
		<-c.database.syncer
	}
	return c.err
}

// gather lets the writers that the last sync released come back, for no longer than that sync
// took. They would otherwise form two groups that take turns, at half the rate.
func (c *Commit) gather() {
	const crowd, longest = 4, 2 * time.Millisecond
	expected := c.database.writers.Load()
	if expected < crowd {
		return
	}
	for late := time.After(min(c.database.lastSync, longest)); c.waiters.Load() < expected; {
		select {
		case <-c.full:
		case <-late:
			return
		}
	}
}

// syncPending is called with syncer held.
func (d *Database) syncPending() {
	d.mu.Lock()
	commit, end := d.pending, d.end
	d.pending = nil
	d.mu.Unlock()
	if commit == nil {
		return
	}
	defer close(commit.done)
	// The header may reach the disk first, so it can vouch only for the sync before.
	started := time.Now()
	err := d.writeHeader(d.synced)
	if err == nil {
		err = d.file.Sync()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err == nil {
		d.synced, d.nextHeader, d.lastSync = end, 1-d.nextHeader, time.Since(started)
		writers := commit.waiters.Load()
		if d.pending != nil {
			writers += d.pending.waiters.Load()
		}
		d.writers.Store(writers)
		return
	}
	// A second sync would prove nothing, as the system may have dropped the pages that it could not write.
	d.failure = atomicfile.Cause(err)
	if commit.err = d.failure; d.cut(d.synced) != nil {
		commit.err = fmt.Errorf("%w; %w", d.failure, ErrUnknown)
	}
	if later := d.pending; later != nil {
		later.err, d.pending = commit.err, nil
		close(later.done)
	}
}

func (d *Database) writeHeader(synced int64) error {
	_, err := d.file.WriteAt(header{d.salt, synced}.encode(), int64(d.nextHeader)*headerSpacing)
	return err
}

// Recover goes back to what was synced, if a sync has failed. It calls reload for each stream
// that has changed since, and that is then as it was, or missing. If that fails, only Rewrite can go on.
func (d *Database) Recover(reload func(name string, stored bool) error) error {
	d.mu.Lock()
	failure, lost := d.failure, d.lost
	d.mu.Unlock()
	if failure == nil {
		return lost
	}
	err := d.goBack(reload)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.failure, d.ready = nil, false; err != nil {
		d.lost = fmt.Errorf("%w: reading it again: %w", ErrLost, atomicfile.Cause(err))
	}
	return d.lost
}

func (d *Database) goBack(reload func(name string, stored bool) error) error {
	found, err := scan(d.file, header{d.salt, d.synced}, d.synced)
	if err != nil {
		return err
	}
	if found.unaccounted && !d.unaccounted {
		return errDamaged
	}
	ahead := d.streams
	d.contents = found
	for name := range ahead {
		if found.streams[name] == nil {
			err = errors.Join(err, reload(name, false))
		}
	}
	for name, c := range found.streams {
		if was := ahead[name]; was != nil && was.last == c.last {
			c.damage = was.damage
		} else {
			err = errors.Join(err, reload(name, true))
		}
	}
	return err
}
