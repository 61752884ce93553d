package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// A query starts on the streams themselves, under the DB's lock, where what they keep current makes most
// answers a matter of microseconds. If it turns out long while others wait, or has more than a page of rows
// for a reader that may be slow, it takes snapshots, lets go of the lock, and starts again on those.
// Nothing has been delivered by then, so the reader sees only the second run.

const (
	patience = 2 * time.Millisecond
	// A query that seldom looks at its context is likely brief, and has only lost its core for a moment.
	fewPolls     = 16
	longPatience = 25 * time.Millisecond
	// copyRate, in bytes a second, prices the summaries that a snapshot cannot share. A query
	// makes way only once it has held the lock for as long as that copy would.
	copyRate = 500e6
)

var errMakeWay = errors.New("the query must move to snapshots")

// inPlace is the context of a query's first run. It ends once the query should make way.
type inPlace struct {
	context.Context
	stop    context.CancelCauseFunc
	lock    *mutex
	entries []*entry                  // that it reads
	copied  int64                     // the bytes that snapshots of them would have to copy
	due     atomic.Pointer[time.Time] // from when it makes way; nil until it is planned
	polls   atomic.Int32
	waited  atomic.Bool // Done was called
}

func (q *inPlace) Err() error {
	if polls := q.polls.Add(1); q.lock.waiting.Load() > 0 && q.due.Load() != nil {
		if late := time.Since(*q.due.Load()); late > longPatience || late > 0 && polls > fewPolls {
			q.stop(errMakeWay)
		}
	}
	return q.Context.Err()
}

// Done polls for those that wait instead. Most queries never call it, and so need no timer.
func (q *inPlace) Done() <-chan struct{} {
	if q.due.Load() != nil && q.waited.CompareAndSwap(false, true) {
		go func() {
			for q.Err() == nil {
				time.Sleep(patience)
			}
		}()
	}
	return q.Context.Done()
}

// dispatch runs a statement in the way that holds up others least.
func (db *DB) dispatch(ctx context.Context, state *sessionState, session *Session, statement ast.Statement) error {
	switch statement.(type) {
	case *ast.Select, *ast.Copy:
		if !db.alone.Load() {
			return db.query(ctx, state, session, statement)
		}
	}
	work := func(r *run) error {
		if db.connectedTo.Load() && mayTakeLong(statement) {
			r.publish()
		}
		return r.execute(statement)
	}
	if !state.connected {
		defer db.deliverNow(ctx, true) // so that a script can go on to read them
		return db.locked(ctx, state, session, work)
	}
	held := &heldOutput{}
	err := db.locked(ctx, state, held.hold(session, nil), work)
	return cmp.Or(err, held.release(session))
}

func (db *DB) query(ctx context.Context, state *sessionState, session *Session, statement ast.Statement) error {
	var aside func(ast.Statement, *Session) error
	q, held := &inPlace{lock: db.lock}, &heldOutput{}
	q.Context, q.stop = context.WithCancelCause(ctx)
	defer q.stop(nil)
	err := db.locked(ctx, state, held.hold(session, q), func(r *run) error {
		current, said := r.current, len(held.messages)
		r.ctx, r.inPlace = q, q
		err := r.execute(statement)
		if r.ctx = ctx; err == nil || context.Cause(q) != errMakeWay {
			return err
		}
		held.messages, held.results = held.messages[:said], nil
		aside = r.onSnapshots(q.entries, current)
		return nil
	})
	if failed := held.release(session); err != nil || aside == nil {
		return cmp.Or(err, failed)
	}
	return contain(func() error { return aside(statement, session) })
}

// planned learns what a query reads, before it asks anything. One that is sure to be long moves at once, if that is cheap.
func (q *inPlace) planned(p *prepared) error {
	if q == nil {
		return nil
	}
	q.entries = p.entries
	for _, e := range q.entries {
		q.copied += e.SnapshotBytes()
	}
	price := time.Duration(float64(q.copied) / copyRate * float64(time.Second))
	if price < longPatience && (p.readsFiles || scansMuch(p, p.Root)) {
		q.stop(errMakeWay)
		return errMakeWay
	}
	q.due.Store(new(time.Now().Add(max(patience, price))))
	return nil
}

// scansMuch reports whether a node, or one below it, reads the whole of a large table.
func scansMuch(p *prepared, n *plan.Node) bool {
	if n.Op == plan.Scan && n.Rows > pageRows && len(n.Around)+len(n.Exprs)+len(p.Asks[n.Ask].Vertices) == 0 {
		return true
	}
	return slices.ContainsFunc(n.Inputs, func(input *plan.Node) bool { return scansMuch(p, input) })
}

// heldOutput keeps what a statement says while it has the lock.
type heldOutput struct {
	messages []Message
	results  []*Result
	size     int64 // of the results, roughly
	session  Session
}

// hold returns a session like the given one that delivers nothing. A result of several pages
// ends the first run of a query, unless it is smaller than the copies that snapshots would take.
func (h *heldOutput) hold(session *Session, q *inPlace) *Session {
	if session != nil {
		h.session = *session
	}
	h.session.OnMessage = func(m Message) { h.messages = append(h.messages, m) }
	h.session.OnResult = func(result *Result) error {
		const cellBytes = 32
		if h.size += int64(cellBytes * len(result.Rows) * len(result.Columns)); result.More && q != nil && h.size > q.copied {
			q.stop(errMakeWay)
			return errMakeWay
		}
		h.results = append(h.results, result)
		return nil
	}
	return &h.session
}

func (h *heldOutput) release(session *Session) (err error) {
	if session == nil {
		return nil
	}
	for _, m := range h.messages {
		if session.OnMessage != nil {
			session.OnMessage(m)
		}
	}
	for i := 0; i < len(h.results) && session.OnResult != nil && err == nil; i++ {
		err = contain(func() error { return session.OnResult(h.results[i]) })
	}
	return err
}
