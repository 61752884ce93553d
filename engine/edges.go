package engine

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Update inserts or deletes one copy of an edge.
type Update struct {
	Src, Dst string
	Delete   bool
	// Weight counts only if Weighted is set. Otherwise an insertion weighs 1,
	// and a deletion removes the newest copy whatever it weighs.
	Weight   float64
	Weighted bool
	Time     time.Time // the event time of an insertion; the zero Time means none
}

// Apply makes the updates to a stream in order, all or none, without the cost of SQL.
// Watches see them, but have no session to report to.
func (db *DB) Apply(ctx context.Context, streamName string, updates []Update) error {
	for i, u := range updates {
		if err := u.check(); err != nil {
			return problem.New("update %d: %w", i, err)
		}
	}
	defer db.deliverNow(ctx, true)
	return problem.Place(-1, db.locked(ctx, &db.own, nil, func(r *run) error {
		e, err := r.findWritable(ast.Name{Text: streamName, Pos: -1})
		if err != nil {
			return err
		}
		list := newEdgeList(e)
		list.tracked = e.Reserve() == nil && slices.ContainsFunc(updates, func(u Update) bool { return u.Delete })
		for _, u := range updates {
			edge := ast.Edge{Src: u.Src, Dst: u.Dst, Weight: u.Weight, HasWeight: u.Weighted, Time: u.Time.UnixMicro(), HasTime: !u.Time.IsZero()}
			if u.Delete {
				list.delete(edge)
			} else {
				list.insert(edge)
			}
		}
		_, err = r.commit(e, list.change, list.firstName)
		if rejected, ok := errors.AsType[*update.Rejected](err); ok {
			return problem.New("update %d: %w", rejected.Index, rejected.Err)
		}
		e.TakeNotices()
		return err
	}))
}

func (u Update) check() error {
	for _, name := range [2]string{u.Src, u.Dst} {
		if name == "" || len(name) > names.MaxLength || !utf8.ValidString(name) {
			return problem.New("a vertex name must be UTF-8 of 1 to %d bytes", names.MaxLength)
		}
	}
	switch {
	case !u.Weighted && u.Weight != 0:
		return errors.New("it has a Weight, but Weighted is not set")
	case math.IsNaN(u.Weight) || math.IsInf(u.Weight, 0):
		return errors.New("a weight must be a finite number")
	case u.Time.Year() < 1 || u.Time.Year() > 9999:
		return errors.New("a time must be in the years 1 to 9999")
	}
	return nil
}

// edgeList turns named edges into a change, with one update for each.
type edgeList struct {
	entry     *entry
	firstName int
	change    stream.Change
	// With tracked, deletions are checked here, since there is no reserve to do it.
	tracked bool
	pending map[graph.Pair]int64 // the copies that the list adds

	// Most lists have one edge, and so need no other memory.
	batch    update.Batch
	src, dst [1]uint32
}

func newEdgeList(e *entry) *edgeList {
	l := &edgeList{entry: e, firstName: e.Names().Len()}
	l.batch.Src, l.batch.Dst, l.change.Batch = l.src[:0], l.dst[:0], &l.batch
	return l
}

func (l *edgeList) add(u, v uint32, op update.Op, edge ast.Edge) {
	added := update.Update{Src: u, Dst: v, Op: op, Weight: update.DefaultWeight(op), Time: update.NoTime}
	if edge.HasWeight {
		added.Weight = edge.Weight
	}
	if edge.HasTime {
		added.Time = edge.Time
	}
	l.change.Append(added)
	if !l.tracked || u == v {
		return
	}
	if l.pending == nil {
		l.pending = map[graph.Pair]int64{}
	}
	if op == update.Insert {
		l.pending[graph.PairOf(u, v)]++
	} else if !edge.HasWeight || !l.entry.WindowOnly() { // a window does not count the expired copy that this may take
		l.pending[graph.PairOf(u, v)]--
	}
}

func (l *edgeList) insert(edge ast.Edge) {
	dict := l.entry.Names()
	l.add(dict.Intern(edge.Src), dict.Intern(edge.Dst), update.Insert, edge)
}

// ends returns an edge's ids, or update.Unknown twice if it cannot be present.
func (l *edgeList) ends(edge ast.Edge) (u, v uint32) {
	u, knownU := l.entry.Names().Lookup(edge.Src)
	v, knownV := l.entry.Names().Lookup(edge.Dst)
	if !knownU || !knownV || u == v {
		return update.Unknown, update.Unknown
	}
	return u, v
}

// copies returns the number that an edge has after the list so far, if the stream knows it.
func (l *edgeList) copies(u, v uint32) (copies int64, known bool) {
	if u == v {
		return 0, true
	}
	if known = int(max(u, v)) >= l.firstName; !known {
		// The summaries must not meet names that the statement may yet take back.
		dict := l.entry.Names()
		dict.Hide(dict.Len() - l.firstName)
		copies, known = l.entry.Copies(u, v)
		dict.Hide(0)
	}
	return copies + l.pending[graph.PairOf(u, v)], known
}

func (l *edgeList) delete(edge ast.Edge) {
	u, v := l.ends(edge)
	op := update.Delete
	if l.tracked {
		switch copies, known := l.copies(u, v); {
		case !known:
		case copies <= 0:
			u, v = update.Unknown, update.Unknown
		default:
			if copies > 1 && !l.entry.WindowOnly() {
				op = update.DeleteSpare
			}
			if !edge.HasWeight { // a count does not say whether some copy has that weight
				l.change.Checked++
			}
		}
	}
	l.add(u, v, op, edge)
}

func (r *run) insert(s *ast.Insert) error {
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	list := newEdgeList(e)
	for _, name := range s.Vertices {
		e.Names().Intern(name)
	}
	vertices := int64(e.Names().Len() - list.firstName)
	for _, edge := range s.Edges {
		list.insert(edge)
	}
	outcome, err := r.commit(e, list.change, list.firstName)
	if err != nil {
		return placeRejected(err, s.Edges)
	}
	r.say(Status, "INSERT %d", outcome.Inserted+vertices)
	if outcome.Loops > 0 {
		r.say(Notice, "%s added no edge, only a vertex", value.Counted(outcome.Loops, "self-loop"))
	}
	r.sayAll(Notice, e.TakeNotices())
	return nil
}

func placeRejected(err error, edges []ast.Edge) error {
	if rejected, ok := errors.AsType[*update.Rejected](err); ok {
		return problem.Place(edges[rejected.Index].Pos, rejected.Err)
	}
	return err
}

func (r *run) delete(s *ast.Delete) error {
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	list, edges := newEdgeList(e), s.Edges
	if s.All {
		if edges, err = list.everyCopy(edges); err != nil {
			return err
		}
	}
	list.tracked = e.Reserve() == nil
	for _, edge := range edges {
		list.delete(edge)
	}
	outcome, err := r.commit(e, list.change, list.firstName)
	if err != nil {
		return placeRejected(err, edges)
	}
	r.say(Status, "DELETE %d", outcome.Deleted)
	if !s.All && outcome.Deleted > 0 {
		r.noteCopiesLeft(e, edges)
	}
	return nil
}

// everyCopy repeats each edge as often as it has copies.
func (l *edgeList) everyCopy(edges []ast.Edge) (repeated []ast.Edge, err error) {
	for _, edge := range edges {
		copies, known := l.copies(l.ends(edge))
		if !known || edge.HasWeight && copies > 1 && l.entry.Reserve() == nil {
			which := "copies"
			if known {
				which = "copies of that weight"
			}
			return nil, problem.Try(problem.At(edge.Pos, "%s does not know how many %s %s has", l.entry.Name, which, spellEdge(edge)),
				"use DELETE EDGE once for each insertion")
		}
		for range copies {
			repeated = append(repeated, edge)
		}
	}
	return repeated, nil
}

func (r *run) noteCopiesLeft(e *entry, edges []ast.Edge) {
	list := edgeList{entry: e, firstName: e.Names().Len()}
	for _, edge := range edges {
		if copies, known := list.copies(list.ends(edge)); known && copies > 0 {
			r.say(Notice, "%s is still present, with %s left; DELETE ALL EDGE removes every copy", spellEdge(edge), value.Counted(copies, "copy"))
			return
		}
	}
}

func spellEdge(edge ast.Edge) string {
	return "(" + value.Quote(edge.Src) + ", " + value.Quote(edge.Dst) + ")"
}
