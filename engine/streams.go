package engine

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/planner"
)

func (r *run) create(s *ast.Create) error {
	specs, err := planner.DeclareAll(s.Summaries)
	if err != nil {
		return err
	}
	if taken, err := r.nameTaken(s.Stream, s.IfNotExists); taken {
		return err
	}
	made, err := r.newStream(s.Stream, specs, s.Summaries)
	if err == nil {
		err = r.adopt(made)
	}
	if err != nil {
		return err
	}
	r.say(Status, "CREATE STREAM %s", made.Name)
	r.introduce(made)
	return nil
}

// introduce tells of a stream's declaration, unless the session has heard the same of another.
func (r *run) introduce(s *stream.Stream) {
	if text := s.Introduction(); text != "" && !slices.Contains(r.introduced, text) {
		r.introduced = append(r.introduced, text)
		r.say(Notice, "%s", text)
	}
}

func (r *run) newStream(name ast.Name, specs []summary.Spec, declared []ast.Summary) (*stream.Stream, error) {
	made, at, err := stream.New(name.Text, specs, r.options.Seed, r.options.Threads)
	if err != nil && at < len(declared) {
		err = problem.Place(declared[at].Pos, err)
	}
	return made, err
}

// nameTaken reports whether a stream has the name. That is an error unless it is tolerated.
func (r *run) nameTaken(name ast.Name, tolerated bool) (bool, error) {
	e := r.streams[strings.ToLower(name.Text)]
	if e == nil {
		err := r.refuseDamaged(name)
		return err != nil, err
	}
	if !tolerated {
		return true, problem.Try(problem.At(name.Pos, "stream %s already exists", e.Name), "choose another name, or DROP STREAM %s first", e.Name)
	}
	r.current = e
	r.say(Notice, "stream %s already exists, and is left as it is", e.Name)
	return true, nil
}

// adopt stores a new stream and makes it the current one.
func (r *run) adopt(made *stream.Stream) error {
	e := &entry{Stream: made}
	if err := r.checkMemory(e, 0); err != nil {
		return err
	}
	if err := r.checkpoint(e); err != nil {
		return err
	}
	r.streams[strings.ToLower(e.Name)], r.current = e, e
	return nil
}

func (r *run) alter(s *ast.Alter) error {
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	change, err := alteration(e, s)
	if err != nil {
		return err
	}
	if err := r.rewrite(e, change); err != nil {
		return problem.Place(s.Summary.Pos, err)
	}
	r.setAlarm(e)
	r.say(Status, "ALTER STREAM %s", e.Name)
	r.sayAll(Notice, e.TakeNotices())
	r.introduce(e.Stream)
	return nil
}

func alteration(e *entry, s *ast.Alter) (change func() error, err error) {
	if !s.Drop {
		spec, err := planner.Declare(s.Summary, false)
		return func() error { return e.Add(spec) }, err
	}
	matches, err := planner.Match(s.Summary, e.View())
	if err != nil {
		return nil, err
	}
	if len(matches) > 1 {
		return nil, problem.Try(problem.At(s.Summary.Pos, "%s has both %s and %s", e.Name, matches[0].Label, matches[1].Label),
			"give the parameters of the one to drop")
	}
	return func() error { return e.Drop(matches[0]) }, nil
}

func (r *run) drop(s *ast.Drop) error {
	if found, err := r.dropDamaged(s.Stream); found {
		return err
	}
	e := r.lookup(s.Stream)
	if e == nil && s.IfExists {
		r.say(Notice, "there is no stream %s to drop", s.Stream.Text)
		return nil
	}
	if e == nil {
		_, err := r.find(s.Stream)
		return err
	}
	if err := r.unstore(e.Name); err != nil {
		return err
	}
	r.remove(e)
	r.say(Status, "DROP STREAM %s", e.Name)
	return nil
}

func (r *run) remove(e *entry) {
	e.dropUndo()
	e.stopStoredWatches()
	delete(r.streams, strings.ToLower(e.Name))
	r.tendFeeds()
}

// has reports whether e is still one of the streams.
func (db *DB) has(e *entry) bool { return db.streams[strings.ToLower(e.Name)] == e }

func (r *run) use(s *ast.Use) error {
	e, err := r.find(s.Stream)
	if err == nil {
		r.say(Status, "USE %s", e.Name)
	}
	return err
}

func (r *run) showStreams() error {
	result := &Result{Columns: []string{"name", "vertices", "inserts", "deletes", "bytes"}}
	for _, name := range r.streamNames() {
		e := r.streams[strings.ToLower(name)]
		inserts, deletes := e.Counts()
		result.Rows = append(result.Rows, []any{name, int64(e.Names().Len()), inserts, deletes, e.Bytes()})
	}
	return r.deliver(result)
}

func (r *run) showSummaries(s *ast.ShowSummaries) error {
	e, err := r.find(s.Stream)
	if err != nil {
		return err
	}
	columns, rows := e.Summaries()
	return r.deliver(&Result{Columns: columns, Rows: rows})
}
