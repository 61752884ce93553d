package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// feedKeys starts the key of a feed's definition, among the values of its stream.
const feedKeys = "feed/"

// feedDefinition is stored as JSON.
type feedDefinition struct {
	Name   string
	Text   string // of its statement, from the name on
	Source string
	Dir    string // where its relative paths start
	Remote bool   // a client made it, so it stays within the server's fence

	entry  *entry
	stored string
}

func (d feedDefinition) key() string { return feedKeys + strings.ToLower(d.Name) }

// positions starts the keys of where it stands. The quotes keep one name from starting another.
func (d feedDefinition) positions() string {
	quoted, _ := json.Marshal(strings.ToLower(d.Name))
	return "at/" + string(quoted) + "/"
}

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

// feedDefinitions returns the feeds of all streams, by key.
func (db *DB) feedDefinitions() map[string]feedDefinition {
	found := map[string]feedDefinition{}
	for _, e := range db.streams {
		for key, stored := range e.values {
			if d := (feedDefinition{entry: e, stored: stored}); strings.HasPrefix(key, feedKeys) && json.Unmarshal([]byte(stored), &d) == nil {
				found[key] = d
			}
		}
	}
	return found
}

func (r *run) createFeed(s *ast.CreateFeed) error {
	d := feedDefinition{Name: s.Feed.Text, Text: s.Text, Remote: r.fence != nil}
	if existing, taken := r.feedDefinitions()[d.key()]; taken && !s.IfNotExists {
		return problem.Try(problem.At(s.Feed.Pos, "feed %s already exists", existing.Name), "choose another name, or DROP FEED %s first", existing.Name)
	} else if taken {
		r.say(Notice, "feed %s already exists, and is left as it is", existing.Name)
		r.askFeed(d)
		return nil
	}
	e, err := r.findWritable(s.Load.Stream)
	if err != nil {
		return err
	}
	o, _, err := r.prepareFeed(e, &s.Load, "", r.fence)
	if err != nil {
		return err
	}
	here, _ := os.Getwd()
	d.Source, d.Dir = o.String(), cmp.Or(o.folder, here)
	stored, _ := json.Marshal(d)
	r.stage(d.key(), string(stored))
	seen := false
	for key, position := range e.values {
		if key, shared := strings.CutPrefix(key, resumeKeys); shared && o.resume {
			r.stage(d.positions()+key, position)
		} else if shared {
			seen = seen || feed.IsOf(key, position, d.Source)
		}
	}
	if err := r.saveValues(e); err != nil {
		return err
	}
	r.askFeed(d)
	r.say(Status, "CREATE FEED %s", d.Name)
	if seen {
		r.say(Warning, "%s has been read into %s before, so its rows now count again; a feed with resume=true takes only the new ones", o, e.Name)
	}
	if o.topic != nil {
		return nil
	}
	if files, err := source.List(o.pattern, o.folder); files == nil && err == nil {
		r.say(Notice, "there is no file at %s yet; the feed waits for one", o)
	}
	return nil
}

// prepareFeed checks all that can be checked without reading the source.
func (r *run) prepareFeed(e *entry, s *ast.Load, dir string, within *fence.Fence) (origin, *loader, error) {
	o, err := r.originOf(s, dir, within)
	switch {
	case err != nil:
	case o.topic != nil:
		err = o.topic.Check()
	case o.isPipe():
		err = problem.Try(problem.At(s.File.Pos, "a pipe has no position to resume from"), "read it with FOLLOW")
	}
	if err != nil {
		return o, nil, err
	}
	// Nobody is there to correct a row.
	if !slices.ContainsFunc(o.load.Options, func(option ast.Option) bool { return option.Name == "on_error" }) {
		o.load.Options = append(o.load.Options, ast.Option{Name: "on_error", Value: "skip"})
	}
	o.load.File = noFiles
	l, err := r.newLoader(e, &o.load)
	return o, l, err
}

// dropFeed leaves the feed's positions to whatever resumes next.
func (r *run) dropFeed(s *ast.DropFeed) error {
	all := r.feedDefinitions()
	d, found := all[feedDefinition{Name: s.Feed.Text}.key()]
	if !found && s.IfExists {
		r.say(Notice, "there is no feed %s to drop", s.Feed.Text)
		return nil
	}
	if !found {
		var known []string
		for _, key := range slices.Sorted(maps.Keys(all)) {
			known = append(known, all[key].Name)
		}
		return problem.Suggest(problem.At(s.Feed.Pos, "there is no feed %s", s.Feed.Text), s.Feed.Text, known)
	}
	r.stage(d.key(), "")
	for key, position := range d.entry.values {
		if rest, own := strings.CutPrefix(key, d.positions()); own {
			if r.stage(key, ""); feed.IsOf(rest, position, d.Source) {
				r.stage(resumeKeys+rest, position)
			}
		}
	}
	if err := r.saveValues(d.entry); err != nil {
		return err
	}
	r.tendFeeds()
	r.say(Status, "DROP FEED %s", d.Name)
	return nil
}

func (r *run) showFeeds() error {
	result, all := &Result{Columns: []string{"name", "stream", "source", "rows", "skipped", "lag", "state"}}, r.feedDefinitions()
	for _, key := range slices.Sorted(maps.Keys(all)) {
		d := all[key]
		totals := feed.TotalsOf(d.entry.values, d.positions())
		lag, state := r.feeds.running[key].describe()
		result.Rows = append(result.Rows, []any{d.Name, d.entry.Name, d.Source, totals.Rows, totals.Skipped, lag, state})
	}
	return r.deliver(result)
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
	ctx, cancel := context.WithCancel(fence.With(context.Background(), state.fence))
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
	f.reader.Lock = func(work func(feed.Stream) error) error {
		return db.locked(ctx, state, &r.session, func(r *run) error {
			if err := ctx.Err(); err != nil { // it was dropped while it waited
				return err
			}
			return r.lend(l, work)
		})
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
