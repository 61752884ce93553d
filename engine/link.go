package engine

import (
	"context"
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Link is how the shell, the server and the database/sql driver reach the DB.
// Its types are internal, so other programs have no use for it.
func (db *DB) Link() link.Engine[*Session] { return linked{db} }

type linked struct{ db *DB }

func (l linked) Alone() { l.db.alone.Store(true) }

func (l linked) Fence(f *fence.Fence) {
	l.db.lock.Lock()
	defer l.db.lock.Unlock()
	l.db.clientFence = f
}

func (l linked) Start(listener *Session) {
	l.db.lock.Lock()
	defer l.db.lock.Unlock()
	l.db.own.listener = *listener
	l.db.alone.Store(false)
	l.db.startFeeds(listener.OnMessage)
	for _, e := range l.db.streams {
		l.db.setAlarm(e)
		for _, w := range e.watches {
			if w.outbox != nil {
				w.outbox.wake()
			}
		}
	}
}

func (l linked) Connect(listener *Session, limit time.Duration) link.Conn[*Session] {
	l.db.connectedTo.Store(true)
	return &connection{db: l.db, state: sessionState{fence: l.db.clientFence, connected: true, listener: *listener, watchLimit: limit}}
}

type connection struct {
	db    *DB
	state sessionState
}

func (c *connection) Execute(ctx context.Context, call link.Call, out *Session) error {
	if call.ReadOnly && link.Writes(call.Statement) {
		return problem.New("%w", link.ErrReadOnly)
	}
	return c.route(ctx, call.Statement, func(db *DB, state *sessionState) error { return db.dispatch(ctx, state, out, call.Statement) })
}

func (c *connection) route(ctx context.Context, statement ast.Statement, work func(*DB, *sessionState) error) error {
	switch statement.(type) {
	case *ast.Select, *ast.Explain, *ast.Use, *ast.ShowStreams, *ast.ShowSummaries:
		return problem.Place(-1, c.reading(ctx, work))
	}
	return problem.Place(-1, work(c.db, &c.state))
}

func (c *connection) Describe(ctx context.Context, call link.Call) (columns []link.Column, err error) {
	var work func(*run) error
	switch s := call.Statement.(type) {
	case *ast.Select:
		work = func(r *run) error {
			p, err := r.prepare(s)
			if err != nil {
				return err
			}
			for i, holds := range p.types() {
				columns = append(columns, link.NewColumn(p.columns()[i], holds))
			}
			return nil
		}
	case *ast.Explain, *ast.ShowStreams, *ast.ShowSummaries, *ast.ShowWatches, *ast.ShowFeeds:
		work = func(r *run) error {
			r.session.OnResult = func(result *Result) error { columns = reportColumns(result.Columns); return nil }
			return r.execute(s)
		}
	case *ast.CheckDatabase, *ast.Salvage:
		return reportColumns([]string{"stream", "state"}), nil
	case *ast.Load: // so that a COPY is refused before its rows are sent
		if call.ReadOnly {
			return nil, problem.New("%w", link.ErrReadOnly)
		}
		work = func(r *run) error { _, err := r.findWritable(s.Stream); return err }
	default:
		return nil, nil
	}
	err = c.route(ctx, call.Statement, func(db *DB, state *sessionState) error {
		return db.locked(ctx, state, nil, func(r *run) error {
			defer func(current *entry) { r.current = current }(r.current)
			return work(r)
		})
	})
	return columns, err
}

// reportColumns types the columns of SHOW and its kin, which have no plan to tell.
func reportColumns(names []string) (columns []link.Column) {
	counts := []string{"vertices", "inserts", "deletes", "bytes", "rows", "skipped", "lag", "pending"}
	for _, name := range names {
		holds := value.TextType
		if slices.Contains(counts, name) {
			holds = value.IntType
		}
		columns = append(columns, link.NewColumn(name, holds))
	}
	return columns
}

func (c *connection) Close() {
	if c.state.watches > 0 {
		c.db.lock.Lock()
		defer c.db.lock.Unlock()
		c.db.endWatches(&c.state)
	}
}
