package engine

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// A stored watch is values beside its stream, each under a prefix and its name in lower case.
// This is a stored format.
const (
	watchKey      = "watch/"       // a definition, as JSON
	watchStateKey = "watch-state/" // a watchState, as JSON
	watchRowsKey  = "watch-rows/"  // then 16 hex digits, which keep the order, and '/': lines not yet delivered
)

// definition is what CREATE WATCH said.
type definition struct {
	Name    string
	Query   string         // as it would follow WATCH
	Target  string         // an absolute path, or kafka://host:port/topic
	Options map[string]any `json:",omitempty"`
	Remote  bool           `json:",omitempty"` // a client made it, so it is fenced
}

// watchState is how far a stored watch has come.
type watchState struct {
	Last, Tick, Parcels, Rows int64
	Shown                     []uint64 `json:",omitempty"`
}

func (r *run) createWatch(s *ast.CreateWatch) error {
	if _, w := r.storedWatch(s.Name); w != nil && s.IfNotExists {
		r.say(Notice, "watch %s already exists, and is left as it is", w.outbox.Name)
		return nil
	} else if w != nil {
		return problem.Try(problem.At(s.Name.Pos, "watch %s already exists", w.outbox.Name), "choose another name, or DROP WATCH %s first", w.outbox.Name)
	}
	w, e, err := r.newWatch(s.Watch)
	if err != nil {
		return err
	}
	made := definition{Name: s.Name.Text, Query: s.Watch.Text, Remote: r.fence != nil}
	if err := r.checkTarget(&made, s.Target, s.Options); err != nil {
		return problem.Place(s.Target.Pos, err)
	}
	text, err := json.Marshal(made)
	if err != nil {
		return err
	}
	w.outbox, w.mail.moved = r.newOutbox(e, made), true
	r.stage(watchKey+w.outbox.key, string(text))
	r.stageMail(w)
	if err := r.saveValues(e); err != nil {
		return err
	}
	r.addWatch(e, w)
	r.say(Status, "CREATE WATCH %s", made.Name)
	return nil
}

func (r *run) storedWatch(name ast.Name) (*entry, *watch) {
	for _, e := range r.streams {
		for _, w := range e.watches {
			if w.outbox != nil && w.outbox.key == strings.ToLower(name.Text) {
				return e, w
			}
		}
	}
	return nil, nil
}

func (r *run) dropWatch(s *ast.DropWatch) error {
	e, w := r.storedWatch(s.Name)
	if w == nil && s.IfExists {
		r.say(Notice, "there is no watch %s to drop", s.Name.Text)
		return nil
	} else if w == nil {
		return problem.Try(problem.At(s.Name.Pos, "there is no watch %s", s.Name.Text), "SHOW WATCHES lists them, and UNWATCH ends those without a name")
	}
	parcels := w.outbox.parcels()
	for _, key := range append(parcels, watchKey+w.outbox.key, watchStateKey+w.outbox.key) {
		r.stage(key, "")
	}
	lost := w.outbox.pending()
	if err := r.saveValues(e); err != nil {
		return err
	}
	e.removeWatches(func(other *watch) bool { return other == w })
	w.outbox.stop()
	if r.say(Status, "DROP WATCH %s", w.outbox.Name); lost > 0 {
		r.say(Warning, "%d of its rows may not have been delivered", lost)
	}
	return nil
}

// restoreWatches makes e's stored watches what its values say.
func (db *DB) restoreWatches(e *entry) error {
	e.stopStoredWatches()
	e.lastCommit = nil
	r := &run{DB: db, sessionState: &sessionState{}}
	for _, key := range slices.Sorted(maps.Keys(e.values)) {
		name, isWatch := strings.CutPrefix(key, watchKey)
		if !isWatch {
			continue
		}
		var made definition
		var state watchState
		if json.Unmarshal([]byte(e.values[key]), &made) != nil || json.Unmarshal([]byte(e.values[watchStateKey+name]), &state) != nil {
			return problem.New("the watch %.64q is malformed", name)
		}
		statement, err := parser.Parse("WATCH " + made.Query)
		s, ok := statement.(*ast.Watch)
		if !ok {
			return problem.New("the watch %.64q is malformed: %v", name, err)
		}
		w := r.watchOn(e, s)
		if w.outbox = db.newOutbox(e, made); s.Select == nil {
			w.prepareMerges(e) // if it cannot report now, it says so at the next update
		}
		w.last, w.tick, w.shown, w.mail = state.Last, state.Tick, state.Shown, mail{parcels: state.Parcels, rows: state.Rows}
		for _, parcel := range w.outbox.parcels() {
			w.mail.waiting += len(e.values[parcel])
		}
		e.watches = append(e.watches, w)
	}
	return nil
}

func (e *entry) stopStoredWatches() {
	e.removeWatches(func(w *watch) bool {
		if w.outbox != nil {
			w.outbox.stop()
		}
		return w.outbox != nil
	})
}

// hasStoredWatch reports whether a change may give rows that must be stored with it.
func (e *entry) hasStoredWatch() bool {
	return slices.ContainsFunc(e.watches, func(w *watch) bool { return w.outbox != nil })
}

func (r *run) showWatches() error {
	result := &Result{Columns: []string{"name", "stream", "query", "target", "rows", "pending", "state"}}
	for _, name := range r.streamNames() {
		for _, w := range r.streams[strings.ToLower(name)].watches {
			state := strings.Join(w.said, "; ")
			if box := w.outbox; box != nil && box.trouble != nil {
				state = "retrying: " + box.trouble.Error()
			} else if state == "" {
				state = "running"
			}
			if w.outbox != nil {
				result.Rows = append(result.Rows, []any{w.outbox.Name, name, w.Text, w.outbox.Target, w.mail.rows, w.outbox.pending(), state})
			} else if w.owner == r.sessionState {
				result.Rows = append(result.Rows, []any{nil, name, w.Text, nil, nil, nil, state})
			}
		}
	}
	return r.deliver(result)
}
