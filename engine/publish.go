package engine

import (
	"context"
	"sync"
	"time"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// Before a statement that may hold the lock for long, the streams are published as they are.
// If it does take long, connections read that state, so they need not wait for it to end.

const (
	// publishAfter is how long readers would rather wait, since a snapshot has computed nothing yet.
	publishAfter = 50 * time.Millisecond
	// maxPublished is the most bytes of summaries that are copied for the purpose.
	maxPublished = 16 << 20
)

// publication lasts until the lock is released.
type publication struct {
	from  time.Time
	ended chan struct{}
	open  func() (copies *DB, original map[*entry]*entry)
}

func mayTakeLong(statement ast.Statement) bool {
	switch s := statement.(type) {
	case *ast.Load:
		return !s.Follow
	case *ast.InsertSelect, *ast.CreateSelect, *ast.DeleteWhere, *ast.DeleteVertex, *ast.Derive, *ast.Alter,
		*ast.Merge, *ast.Restore, *ast.Save, *ast.Vacuum, *ast.CheckDatabase, *ast.Salvage:
		return true
	}
	return false
}

func (r *run) publish() {
	var copied int64
	for _, e := range r.streams {
		copied += e.SnapshotBytes()
	}
	if copied > maxPublished || len(r.damaged) > 0 {
		return
	}
	copies, original := r.emptyLike(), map[*entry]*entry{}
	thaws := map[*entry]func() *stream.Stream{}
	for key, e := range r.streams {
		snapshot := &entry{}
		copies.streams[key], original[snapshot], thaws[snapshot] = snapshot, e, e.Freeze()
	}
	r.lock.published.Store(&publication{time.Now().Add(publishAfter), make(chan struct{}), sync.OnceValues(func() (*DB, map[*entry]*entry) {
		for snapshot, thaw := range thaws {
			snapshot.Stream = thaw()
		}
		return copies, original
	})})
}

// reading gives read the DB in which a statement that only reads streams should run, and the session's state there.
func (c *connection) reading(ctx context.Context, read func(*DB, *sessionState) error) error {
	p := c.db.lock.published.Load()
	for ; p != nil && time.Now().Before(p.from) && ctx.Err() == nil; p = c.db.lock.published.Load() {
		select {
		case <-p.ended:
		case <-time.After(time.Until(p.from)):
		}
	}
	if p == nil {
		return read(c.db, &c.state)
	}
	copies, original := p.open()
	state := &sessionState{fence: c.state.fence, connected: true}
	for snapshot, e := range original {
		if e == c.state.current {
			state.current = snapshot
		}
	}
	before := state.current
	err := read(copies, state)
	if state.current != before {
		c.state.current = original[state.current]
	}
	return err
}
