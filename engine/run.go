package engine

import (
	"context"
	"fmt"
	"strings"

	"github.com/edgewise/edgewise/internal/base/meter"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// run is one statement at work. It holds the DB's lock.
type run struct {
	*DB
	*sessionState
	storing
	ctx     context.Context
	session Session
	started int64    // see now
	inPlace *inPlace // set during the first run of a query that may move to snapshots
	kept    bool     // some of its work stays even if it fails, as with FOLLOW
}

func (r *run) execute(statement ast.Statement) error {
	if onProgress := r.session.OnProgress; onProgress != nil {
		r.ctx = meter.With(r.ctx, func(name string, done, total int64) { onProgress(Progress{Question: name, Read: done, Total: total}) })
	}
	switch statement.(type) {
	case *ast.Select, *ast.Copy, *ast.Insert, *ast.Delete:
	default:
		if link.Writes(statement) {
			r.reshaped++
		}
	}
	switch s := statement.(type) {
	case *ast.Select:
		return r.selectRows(s)
	case *ast.Insert:
		return r.insert(s)
	case *ast.Delete:
		return r.delete(s)
	case *ast.InsertSelect:
		return r.insertSelect(s)
	case *ast.CreateSelect:
		return r.createSelect(s)
	case *ast.DeleteWhere:
		return r.deleteWhere(s)
	case *ast.DeleteVertex:
		return r.deleteVertex(s)
	case *ast.Load:
		defer r.listening(s.Follow)()
		return r.load(s)
	case *ast.Create:
		return r.create(s)
	case *ast.Derive:
		return r.derive(s)
	case *ast.Alter:
		return r.alter(s)
	case *ast.Drop:
		return r.drop(s)
	case *ast.Use:
		return r.use(s)
	case *ast.ShowStreams:
		return r.showStreams()
	case *ast.ShowSummaries:
		return r.showSummaries(s)
	case *ast.Explain:
		return r.explain(s)
	case *ast.Copy:
		return r.copyRows(s)
	case *ast.Watch:
		return r.watch(s)
	case *ast.Unwatch:
		return r.unwatch()
	case *ast.CreateWatch:
		return r.createWatch(s)
	case *ast.DropWatch:
		return r.dropWatch(s)
	case *ast.ShowWatches:
		return r.showWatches()
	case *ast.Save:
		return r.save(s)
	case *ast.Restore:
		return r.restore(s)
	case *ast.Merge:
		return r.merge(s)
	case *ast.CreateFeed:
		return r.createFeed(s)
	case *ast.DropFeed:
		return r.dropFeed(s)
	case *ast.ShowFeeds:
		return r.showFeeds()
	case *ast.Vacuum:
		return r.vacuum()
	case *ast.CheckDatabase:
		return r.checkDatabase(s)
	case *ast.Salvage:
		return r.salvage(s)
	}
	return fmt.Errorf("cannot run a %T", statement)
}

// find returns the named stream, which becomes the current one. No name means the current one.
func (r *run) find(name ast.Name) (*entry, error) {
	if err := r.refuseDamaged(name); err != nil {
		return nil, err
	}
	e := r.lookup(name)
	switch {
	case e != nil:
		r.current = e
		return e, nil
	case len(r.streams) == 0 && name.Text == "":
		return nil, problem.Try(problem.At(name.Pos, "there is no stream yet"), "make one with CREATE STREAM g")
	case len(r.streams) == 0:
		return nil, problem.Try(problem.At(name.Pos, "there is no stream %s", name.Text), "make it with CREATE STREAM %s", name.Text)
	case name.Text == "":
		return nil, problem.Try(problem.At(name.Pos, "no stream is in use"), "name one of %s, or choose it with USE", strings.Join(r.streamNames(), ", "))
	}
	return nil, problem.Suggest(problem.At(name.Pos, "there is no stream %s", name.Text), name.Text, r.streamNames())
}

func (r *run) lookup(name ast.Name) *entry {
	if name.Text != "" {
		return r.streams[strings.ToLower(name.Text)]
	}
	if r.inUse() == nil && len(r.streams) == 1 {
		for _, only := range r.streams {
			return only
		}
	}
	return r.current
}

// findWritable is find for a statement that changes the stream.
func (r *run) findWritable(name ast.Name) (*entry, error) {
	e, err := r.find(name)
	if err == nil && e.ReadOnly() {
		return nil, problem.Try(problem.At(name.Pos, "%s is read-only, as it was made by CREATE STREAM ... AS", e.Name),
			"change its source and make it again")
	}
	return e, err
}

func (r *run) say(level Level, format string, args ...any) {
	if r.session.OnMessage != nil {
		r.session.OnMessage(Message{level, fmt.Sprintf(format, args...)})
	}
}

func (r *run) sayAll(level Level, texts []string) {
	for _, text := range texts {
		r.say(level, "%s", text)
	}
}

func (r *run) deliver(result *Result) error {
	if r.session.OnResult == nil {
		return nil
	}
	return r.session.OnResult(result)
}
