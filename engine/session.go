package engine

import (
	"time"

	"github.com/edgewise/edgewise/internal/base/fence"
)

// sessionState is what lasts from one statement of a user to the next. Calls on a DB
// share one, and anything else that serves a user has its own.
type sessionState struct {
	current    *entry
	fence      *fence.Fence // round what its statements may reach; nil unless it is a client's
	warned     bool         // of damage to the file
	introduced []string     // what it has been told of declarations
	watches    int          // how many it has ever made
	// connected means that its statements, and its watches, must never wait for it while they hold the lock.
	connected  bool
	watchLimit time.Duration // on one run of a watch; 0 for none
	// listener takes the rows of its watches when another session's statement makes them due.
	listener Session
}

// inUse returns the current stream, unless any session has dropped it.
func (r *run) inUse() *entry {
	if r.current != nil && !r.has(r.current) {
		r.current = nil
	}
	return r.current
}

// endWatches removes the watches of a session, and counts them.
func (db *DB) endWatches(owner *sessionState) (count int) {
	for _, e := range db.streams {
		count += e.removeWatches(func(w *watch) bool { return w.owner == owner })
	}
	return count
}

func (db *DB) countWatches(owner *sessionState) (count int) {
	for _, e := range db.streams {
		for _, w := range e.watches {
			if w.owner == owner {
				count++
			}
		}
	}
	return count
}
