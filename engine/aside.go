package engine

import (
	"strings"
	"time"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// spareTime is how long a snapshot may be kept after its stream has changed.
const spareTime = 2 * time.Second

// version tells the states of an entry apart.
type version struct {
	stream             *stream.Stream
	position, reshaped int64
	names              int
}

func (db *DB) versionOf(e *entry) version {
	return version{e.Stream, e.position(), db.reshaped, e.Names().Len()}
}

// spare is the snapshot that a long query last used. Until its stream changes,
// the next one takes it over, with all that the first has computed.
type spare struct {
	snapshot *entry
	of       version
	thaw     func() *stream.Stream // fills snapshot, if it is new
}

// checkSpare lets go of e's spare once it is out of date, or soon under a memory limit, which does not count it.
func (db *DB) checkSpare(e *entry) {
	if !e.checkingSpare.CompareAndSwap(false, true) {
		return
	}
	time.AfterFunc(spareTime, func() {
		db.lock.Lock()
		defer db.lock.Unlock()
		e.checkingSpare.Store(false)
		if s := e.spare.Load(); s != nil && db.has(e) && s.of == db.versionOf(e) && db.options.MemoryLimit == 0 {
			db.checkSpare(e)
		} else {
			e.spare.CompareAndSwap(s, nil)
		}
	})
}

// emptyLike returns a DB for snapshots, which has no file.
func (db *DB) emptyLike() *DB {
	return &DB{options: db.options, lock: newMutex(), streams: map[string]*entry{}, forSnapshots: true}
}

// onSnapshots takes snapshots of the given streams. What it returns needs no lock: it runs a statement in a DB
// of nothing but those, and then leaves them for the next.
func (r *run) onSnapshots(entries []*entry, current *entry) func(ast.Statement, *Session) error {
	aside := &run{
		DB:           r.emptyLike(),
		sessionState: &sessionState{fence: r.fence}, ctx: r.ctx, started: r.started,
	}
	loans := make([]*spare, len(entries))
	for i, e := range entries {
		l := e.spare.Swap(nil)
		if now := r.versionOf(e); l == nil || l.of != now {
			l = &spare{&entry{}, now, e.Freeze()}
		}
		loans[i] = l
		if aside.streams[strings.ToLower(e.Name)] = l.snapshot; e == current {
			aside.current = l.snapshot
		}
	}
	return func(statement ast.Statement, session *Session) error {
		for _, l := range loans {
			if l.thaw != nil {
				l.snapshot.Stream = l.thaw()
			}
		}
		if session != nil {
			aside.session = *session
		}
		if err := aside.execute(statement); err != nil {
			return err
		}
		for i := 0; i < len(loans) && !r.forSnapshots; i++ {
			l := loans[i]
			entries[i].spare.Store(&spare{snapshot: l.snapshot, of: l.of})
			r.checkSpare(entries[i])
		}
		return nil
	}
}
