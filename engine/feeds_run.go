package engine

import (
	"cmp"
	"context"
	"sync"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// feeds is those that run in this process.
type feeds struct {
	all       bool            // every stored one is to run
	asked     map[string]bool // and those that a statement has named, by key
	running   map[string]*runningFeed
	onMessage func(Message)
	ended     sync.WaitGroup
}

type runningFeed struct {
	feedDefinition
	reader  *feed.Reader
	cancel  func()
	failure error // why it could not start, or has stopped
}

func (f *runningFeed) describe() (lag any, state string) {
	if f == nil {
		return nil, "idle: it runs behind a server or a prompt"
	}
	if f.failure != nil {
		return nil, "stopped: " + f.failure.Error()
	}
	status := f.reader.Status()
	if status.Looked && status.Lag >= 0 {
		lag = status.Lag
	}
	switch state = "running"; {
	case status.Trouble != "":
		state = "retrying: " + status.Trouble
	case !status.Looked:
		state = "starting"
	case status.Waiting != "":
		state = "waiting for " + status.Waiting
	}
	if status.LastBad != "" {
		state += "; skipped " + status.LastBad
	}
	return lag, state
}

// startFeeds runs the stored feeds until the DB is closed. It is called with the DB's lock.
func (db *DB) startFeeds(onMessage func(Message)) {
	db.feeds.all, db.feeds.onMessage = true, onMessage
	db.tendFeeds()
}

func (db *DB) askFeed(d feedDefinition) {
	if db.feeds.asked == nil {
		db.feeds.asked = map[string]bool{}
	}
	db.feeds.asked[d.key()] = true
	db.tendFeeds()
}

// tendFeeds starts and stops feeds to match their definitions.
func (db *DB) tendFeeds() {
	if !db.feeds.all && db.feeds.asked == nil {
		return
	}
	defined, running := db.feedDefinitions(), map[string]*runningFeed{}
	for key, f := range db.feeds.running {
		if defined[key] == f.feedDefinition {
			running[key] = f
		} else {
			f.cancel()
		}
	}
	for key, d := range defined {
		if running[key] == nil && (db.feeds.all || db.feeds.asked[key]) {
			running[key] = db.runFeed(d)
		}
	}
	db.feeds.running = running
}

func (db *DB) runFeed(d feedDefinition) *runningFeed {
	state := &sessionState{warned: true}
	if d.Remote {
		state.fence = db.clientFence
	}
	ctx, cancel := context.WithCancel(fence.With(db.life, state.fence))
	f := &runningFeed{feedDefinition: d, cancel: cancel}
	statement, err := parser.Parse("CREATE FEED " + d.Text)
	if f.failure = err; err != nil {
		return f
	}
	r := &run{DB: db, sessionState: state, ctx: ctx}
	o, l, err := r.prepareFeed(d.entry, &statement.(*ast.CreateFeed).Load, d.Dir, state.fence)
	if f.failure = err; err != nil {
		return f
	}
	if onMessage := db.feeds.onMessage; onMessage != nil {
		r.session.OnMessage = func(m Message) { onMessage(Message{m.Level, "feed " + d.Name + ": " + m.Text}) }
	}
	f.reader = &feed.Reader{Mode: feed.Background, Request: l.request, Prefix: d.positions(), Tell: func(notices, warnings []string) {
		r.sayAll(Notice, notices)
		r.sayAll(Warning, warnings)
	}}
	// The next batch is read and applied while the last is synced.
	var syncing chan error
	f.reader.Wait = func() (err error) {
		if syncing != nil {
			err, syncing = <-syncing, nil
		}
		return err
	}
	f.reader.Lock = func(work func(feed.Stream) error) error {
		var turn run
		err := db.locked(ctx, state, &r.session, func(r *run) error {
			if err := ctx.Err(); err != nil { // it was dropped while it waited
				return err
			}
			defer func() { turn, r.unsynced = *r, nil }()
			return r.lend(l, feed.Background, work)
		})
		if err = cmp.Or(f.reader.Wait(), err); turn.unsynced != nil {
			settled := make(chan error, 1)
			syncing = settled
			db.feeds.ended.Go(func() { settled <- turn.settle(nil) })
		}
		return err
	}
	db.alone.Store(false)
	db.feeds.ended.Go(func() {
		if err := contain(func() error { return db.read(ctx, f.reader, o) }); ctx.Err() == nil {
			r.say(Warning, "it has stopped: %v", err)
			db.locked(ctx, state, nil, func(*run) error { f.failure = err; return nil })
		}
	})
	return f
}

// stopFeeds is called without the DB's lock, and returns when they have ended.
func (db *DB) stopFeeds() {
	db.lock.Lock()
	for _, f := range db.feeds.running {
		f.cancel()
	}
	db.feeds.all, db.feeds.asked = false, nil
	db.lock.Unlock()
	db.feeds.ended.Wait()
}
