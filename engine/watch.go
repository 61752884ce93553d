package engine

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// maxWatches bounds what one connection can make the writers do.
const maxWatches = 100

// watch is a query that runs as its stream moves on, or else the stream's merges and splits.
// It is copied before a statement that may fail, so nothing that it points to changes in a way that matters.
type watch struct {
	*ast.Watch
	owner  *sessionState // nil if it is stored
	number int           // among its owner's
	outbox *outbox       // nil unless it is stored

	own     *run // that its query runs in
	query   *prepared
	when    *expr.Condition // of merges
	columns []string

	last  int64    // the position when it last ran, or was made
	tick  int64    // the span of the clock's time when it last ran, or was made
	shown []uint64 // for ON CHANGE: the sorted hashes of its last run's rows
	said  []string // the warnings of its last run, which are not worth repeating
	ended bool     // by its limit of time
	mail  mail
}

func (r *run) watch(s *ast.Watch) error {
	if r.connected && r.countWatches(r.sessionState) >= maxWatches {
		return problem.Try(problem.New("a connection can have at most %d watches", maxWatches), "end them with UNWATCH")
	}
	w, e, err := r.newWatch(s)
	if err != nil {
		return err
	}
	r.watches++
	w.owner, w.number, w.own.watchLimit = r.sessionState, r.watches, r.watchLimit
	r.addWatch(e, w)
	r.say(Status, "WATCH %s", e.Name)
	return nil
}

// newWatch checks a watch, and finds its stream.
func (r *run) newWatch(s *ast.Watch) (w *watch, e *entry, err error) {
	name := s.Merges
	if s.Select != nil {
		p, err := r.prepare(s.Select)
		if err != nil {
			return nil, nil, err
		}
		if !p.asksStream() {
			return nil, nil, problem.Try(problem.New("WATCH needs a question about a stream"), "for example WATCH SELECT components FROM g EVERY 1000 EDGES")
		}
		name.Text = p.entry.Name
	}
	if e, err = r.findWritable(name); err != nil {
		return nil, nil, err
	}
	w = r.watchOn(e, s)
	if s.Select == nil {
		err = problem.Place(name.Pos, w.prepareMerges(e))
	}
	return w, e, err
}

func (r *run) watchOn(e *entry, s *ast.Watch) *watch {
	w := &watch{Watch: s, last: e.position()}
	w.own = &run{DB: r.DB, sessionState: &sessionState{current: e, fence: r.fence}, session: Session{Dir: r.session.Dir}}
	if s.Every.Micros > 0 {
		w.tick = w.span(r.now())
	}
	return w
}

func (db *DB) addWatch(e *entry, w *watch) {
	e.watches = append(e.watches, w)
	db.setAlarm(e)
}

func (e *entry) removeWatches(unwanted func(*watch) bool) (count int) {
	count = len(e.watches)
	e.watches = slices.DeleteFunc(e.watches, unwanted)
	if count -= len(e.watches); len(e.watches) == 0 {
		e.watches = nil
	}
	return count
}

func (r *run) unwatch() error {
	r.say(Status, "UNWATCH %d", r.endWatches(r.sessionState))
	return nil
}

// position counts the insertions and deletions that the stream has taken.
func (e *entry) position() int64 {
	inserts, deletes := e.Counts()
	return inserts + deletes
}

// clocked reports whether a watch needs every insertion to have a time.
func (e *entry) clocked() bool {
	return slices.ContainsFunc(e.watches, func(w *watch) bool { return w.Every.Micros > 0 })
}

// room returns how many of the updates of b, from the given one on, can be applied before the watch may be due.
// A watch of time is due just before an insertion that opens a later span; spans count from 1970.
func (w *watch) room(e *entry, b *update.Batch, from, to int) int {
	switch {
	case w.Select == nil:
		return min(1, to-from)
	case w.Every.Count > 0:
		return int(min(max(0, w.Every.Count-(e.position()-w.last)), int64(to-from)))
	case b.Times == nil || e.FollowsClock():
		return to - from
	}
	newest := e.Newest()
	for i := from; i < to; i++ {
		at := b.Times[i]
		if at <= newest || b.Op(i) != update.Insert || b.Src[i] == b.Dst[i] {
			continue
		}
		if newest != update.NoTime && w.span(at) > w.span(newest) && (i > from || e.position() > w.last) {
			return i - from
		}
		newest = at
	}
	return to - from
}

func (w *watch) span(at int64) int64 {
	if at < 0 {
		return (at+1)/w.Every.Micros - 1
	}
	return at / w.Every.Micros
}

// due reports whether a query should run before the given update of b.
func (w *watch) due(e *entry, b *update.Batch, next int) bool {
	if w.Every.Count > 0 {
		return e.position()-w.last >= w.Every.Count
	}
	return next < b.Len() && w.room(e, b, next, next+1) == 0
}

// applyWatched applies a prepared change, stopping wherever a watch is due. Every summary has then taken
// exactly the updates before that point. Once the statement's own watches cannot report, the rest of
// the change is still applied, and watchErr says why.
func (r *run) applyWatched(e *entry, c stream.Change, firstName int) (total stream.Outcome, watchErr, err error) {
	if e.watches == nil {
		total, err = e.Apply(c)
		return total, nil, err
	}
	dict, visible := e.Names(), firstName
	allNames := dict.Len()
	defer dict.Hide(0)
	dict.Hide(allNames - visible)
	round := &round{run: r, entry: e}
	defer round.end()
	if err := round.tick(); err != nil {
		return total, nil, err
	}
	// A watch of time searches the updates, so the watches that are due sooner shorten them first.
	soonest := slices.Clone(e.watches)
	slices.SortFunc(soonest, func(a, b *watch) int { return cmp.Compare(a.Every.Micros, b.Every.Micros) })
	for done, end, expected := 0, 0, 0; done < c.Len(); done = end {
		end = c.Len()
		for _, w := range soonest {
			if round.hears(w) {
				end = done + w.room(e, c.Batch, done, end)
			}
		}
		if reserve := e.Reserve(); reserve != nil && end > expected && end < c.Len() {
			expected = done + reserve.Expect(c.Src[done:], c.Dst[done:])
		}
		part := c.Part(done, end, &round.part)
		visible = namesThrough(part.Batch, visible)
		dict.Hide(allNames - visible)
		round.beforeUpdate(part.Batch)
		outcome, err := e.Apply(part)
		if err != nil {
			return total, round.ownErr, err
		}
		total.Add(outcome)
		if err := round.afterUpdates(c.Batch, end); err != nil {
			return total, round.ownErr, err
		}
	}
	return total, round.ownErr, nil
}

// namesThrough returns the number of names there are after b, if there were known before it.
func namesThrough(b *update.Batch, known int) int {
	for i, u := range b.Src {
		if u != update.Unknown {
			known = max(known, int(max(u, b.Dst[i]))+1)
		}
	}
	return known
}
