package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// watch is a query that runs as its stream moves on.
type watch struct {
	owner  *sessionState
	number int
	query  *ast.Select
	every  value.Span
	// last is the position when it last ran, or was made.
	last int64
	// said holds the warnings of its last run, which are not worth repeating.
	said []string
}

func (r *run) watch(s *ast.Watch) error {
	p, err := r.prepare(s.Select)
	if err != nil {
		return err
	}
	if p.entry == nil || len(p.Asks) == 0 {
		return problem.Try(problem.New("WATCH needs a question about a stream"), "for example WATCH SELECT components FROM g EVERY 1000 EDGES")
	}
	e, err := r.findWritable(ast.Name{Text: p.entry.Name, Pos: -1})
	if err != nil {
		return err
	}
	r.watches++
	e.watches = append(e.watches, &watch{owner: r.sessionState, number: r.watches, query: s.Select, every: s.Every, last: e.position()})
	r.say(Status, "WATCH %s", e.Name)
	return nil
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
	return slices.ContainsFunc(e.watches, func(w *watch) bool { return w.every.Micros > 0 })
}

// room returns how many updates at the start of b can be applied before the watch may be due.
// A watch of time is due just before an insertion that opens a later span; spans count from 1970.
func (w *watch) room(e *entry, b *update.Batch) int {
	if w.every.Count > 0 {
		return int(min(max(0, w.every.Count-(e.position()-w.last)), int64(b.Len())))
	}
	newest := e.Newest()
	for i, at := range b.Times {
		if at <= newest || b.Op(i) != update.Insert || b.Src[i] == b.Dst[i] {
			continue
		}
		if newest != update.NoTime && w.span(at) > w.span(newest) && (i > 0 || e.position() > w.last) {
			return i
		}
		newest = at
	}
	return b.Len()
}

func (w *watch) span(at int64) int64 {
	if at < 0 {
		return (at+1)/w.every.Micros - 1
	}
	return at / w.every.Micros
}

func (w *watch) due(e *entry, rest *update.Batch) bool {
	if w.every.Count > 0 {
		return e.position()-w.last >= w.every.Count
	}
	return rest.Len() > 0 && w.room(e, rest.Slice(0, 1)) == 0
}

// applyWatched applies a prepared change, stopping wherever a watch is due. Every summary
// has then taken exactly the updates before that point. Once a watch cannot report, the
// rest of the change is still applied, and watchErr says why.
func (r *run) applyWatched(e *entry, c stream.Change, firstName int) (total stream.Outcome, watchErr, err error) {
	if e.watches == nil {
		total, err = e.Apply(c)
		return total, nil, err
	}
	dict, visible := e.Names(), firstName
	allNames := dict.Len()
	defer dict.Hide(0)
	// A watch of time searches the updates, so the watches that are due sooner shorten them first.
	soonest := slices.Clone(e.watches)
	slices.SortFunc(soonest, func(a, b *watch) int { return cmp.Compare(a.every.Micros, b.every.Micros) })
	for done := 0; done < c.Len(); {
		rest := c.Slice(done, c.Len())
		for _, w := range soonest {
			if watchErr == nil {
				rest = rest.Slice(0, w.room(e, rest))
			}
		}
		visible = namesThrough(rest, visible)
		dict.Hide(allNames - visible)
		outcome, err := e.Apply(c.Part(done, done+rest.Len()))
		if err != nil {
			return total, watchErr, err
		}
		total.Add(outcome)
		done += rest.Len()
		for _, w := range e.watches {
			if watchErr == nil && w.due(e, c.Slice(done, c.Len())) {
				watchErr = r.report(e, w)
			}
		}
	}
	return total, watchErr, nil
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

// report runs a watch. A query that fails is a warning, so that it does not stop the feed.
func (r *run) report(e *entry, w *watch) error {
	w.last = e.position()
	var at any
	if newest := e.Newest(); newest != update.NoTime {
		at = time.UnixMicro(newest).UTC()
	}
	result, said := &Result{Watch: w.number}, []string(nil)
	to := *r
	if w.owner != r.sessionState {
		to.session = w.owner.listener
	}
	quiet := to
	quiet.session.OnMessage = func(m Message) { said = append(said, m.Text) }
	current := r.current
	r.current = e
	err := contain(func() error {
		p, err := quiet.prepare(w.query)
		if err != nil {
			return err
		}
		p.lenient, result.Columns = true, append([]string{"position", "time"}, p.columns()...)
		result.Answers, err = quiet.evaluate(p, func(row []any) error {
			result.Rows = append(result.Rows, append([]any{w.last, at}, row...))
			return nil
		})
		return err
	})
	if r.current = current; r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	if err != nil {
		said, result.Rows = append(said, "a WATCH gives no row: "+err.Error()), nil
	}
	for _, text := range said {
		if !slices.Contains(w.said, text) {
			to.say(Warning, "%s", text)
		}
	}
	if w.said = said; result.Rows == nil {
		return nil
	}
	return to.deliver(result)
}
