package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/planner"
)

// targetAndQuery finds the stream that a statement changes, and prepares its query, which may be nil.
// The query's functions ask the stream that was in use before the statement.
func (r *run) targetAndQuery(name ast.Name, query *ast.Select, streaming bool) (e *entry, p *prepared, err error) {
	usual := r.current
	if e, err = r.findWritable(name); err != nil || query == nil {
		return e, nil, err
	}
	p = &prepared{source: query}
	if streaming {
		p.frozen = r.mayChange(e)
	}
	r.current = cmp.Or(usual, e)
	err = p.plan(r)
	r.current = e
	return e, p, err
}

// mayChange chooses the streams that can change while target takes rows.
// Under a memory limit, another's reserve may have to make room.
func (r *run) mayChange(target *entry) func(*entry) bool {
	return func(e *entry) bool { return e == target || r.options.MemoryLimit > 0 && e.Spare() > 0 }
}

func (r *run) insertSelect(s *ast.InsertSelect) error {
	e, p, err := r.targetAndQuery(s.Stream, s.Query, true)
	if err != nil {
		return err
	}
	in, err := r.newInserter(e, p, s.Columns, s.Vertices)
	if err == nil && e.SnapshotBytes() > largeStream {
		err = in.readHoldingBack()
	} else if err == nil {
		err = r.extend(e, func() error { return in.read(in.apply) })
	}
	if err != nil {
		return problem.Place(s.Pos, err)
	}
	if s.Vertices {
		in.outcome = stream.Outcome{Inserted: in.newNames}
	}
	r.say(Status, "INSERT %d", in.outcome.Inserted)
	in.finish()
	return nil
}

func (r *run) createSelect(s *ast.CreateSelect) error {
	specs, err := planner.DeclareAll(s.Summaries)
	if err != nil {
		return err
	}
	if taken, err := r.nameTaken(s.Stream, s.IfNotExists); taken {
		return err
	}
	made, err := r.newStream(s.Stream, specs, s.Summaries)
	if err != nil {
		return err
	}
	p := &prepared{source: s.Query, frozen: r.mayChange(nil)}
	if err := p.plan(r); err != nil {
		return err
	}
	// Nothing knows of the stream until it is whole, so there is nothing to take back.
	in, err := r.newInserter(&entry{Stream: made}, p, nil, false)
	if err == nil {
		done := made.Interruptible(r.ctx)
		err = in.read(in.apply)
		done()
	}
	if err == nil {
		err = r.adopt(made)
	}
	if err != nil {
		return problem.Place(s.Pos, err)
	}
	r.say(Status, "CREATE STREAM %s: %s inserted", made.Name, value.Count(in.outcome.Inserted))
	in.finish()
	r.introduce(made)
	return nil
}

// inserter loads the rows of a query as if they were a file's. A vertex alone is a self-loop.
type inserter struct {
	*loader
	query                  *prepared
	src, dst, weight, time int // places in a row, or -1
	answers                []Answer
	rows, newNames         int64
	oldNames               int
	pending                update.Batch
	interner               interner
}

// insertBatch is the number of rows that the stream is given at a time.
const insertBatch = 1 << 16

func (r *run) newInserter(e *entry, p *prepared, columns []string, vertices bool) (*inserter, error) {
	in := &inserter{query: p, weight: -1, time: -1, oldNames: e.Names().Len(), interner: interner{dict: e.Names()}}
	in.loader = &loader{run: r, entry: e, firstName: e.Names().Len(), before: r.limitedBytes(e), produce: in.produce}
	has := value.Counted(len(p.Columns), "column")
	switch {
	case vertices && len(p.Columns) == 1:
		return in, nil
	case vertices:
		return nil, problem.Try(problem.New("INSERT VERTEX takes a query of one column, and this has %d", len(p.Columns)), "select only the vertex")
	case columns == nil && (len(p.Columns) < 2 || len(p.Columns) > 4):
		return nil, problem.Try(problem.New("an edge takes 2 to 4 values, and this query has %s", has), "select src, dst, and then any weight and time")
	case columns == nil:
		columns = []string{"src", "dst", "weight", "time"}[:len(p.Columns)]
		in.doubtOrder(columns)
	case len(columns) != len(p.Columns):
		return nil, problem.Try(problem.New("%d columns are listed, and this query has %s", len(columns), has), "select %s", strings.Join(columns, ", "))
	}
	in.src, in.dst = slices.Index(columns, "src"), slices.Index(columns, "dst")
	in.weight, in.time = slices.Index(columns, "weight"), slices.Index(columns, "time")
	return in, nil
}

// doubtOrder warns of a column whose name says one thing and whose place another, as SELECT * of a file may have.
func (in *inserter) doubtOrder(roles []string) {
	for at, name := range in.query.columns() {
		var fits bool
		switch strings.ToLower(name) {
		case "src", "dst", "source", "target":
			fits = at < 2
		case "weight", "time":
			fits = strings.EqualFold(name, roles[at])
		default:
			continue
		}
		if !fits {
			in.say(Warning, "the column %s was taken as %s, by its place; select %s in that order, or write AS %[2]s if it is meant",
				name, roles[at], strings.Join(roles, ", "))
			return
		}
	}
}

func (in *inserter) produce(apply func(*update.Batch) error) (err error) {
	flush := func() error {
		b := in.pending
		in.pending = update.Batch{}
		err := apply(&b)
		if rejected, ok := errors.AsType[*update.Rejected](err); ok {
			return inRow(in.rows-int64(b.Len()-rejected.Index), rejected.Err)
		}
		if onProgress := in.session.OnProgress; onProgress != nil && b.Len() >= insertBatch {
			onProgress(Progress{File: in.entry.Name, Rows: in.rows})
		}
		return err
	}
	in.answers, err = in.evaluateBatches(in.query, func(b *batch.Batch) error {
		for row := range b.Len {
			if err := in.add(b, row); err != nil {
				return inRow(in.rows, err)
			}
			in.rows++
		}
		if in.pending.Len() < insertBatch {
			return nil
		}
		return flush()
	})
	if err != nil || in.pending.Len() == 0 {
		return err
	}
	return flush()
}

// inRow places an error among the rows of a query, which count from 0 here.
func inRow(row int64, err error) error {
	placed := problem.Place(-1, err).(*problem.Error)
	placed.Cause = "in row " + value.Count(row+1) + " of the query: " + placed.Cause
	return placed
}

func (in *inserter) add(b *batch.Batch, row int) (err error) {
	u := update.Update{Weight: 1, Time: update.NoTime}
	if in.weight >= 0 && !b.Columns[in.weight].IsNull(row) {
		if u.Weight = expr.ExactNumber(&b.Columns[in.weight], row); math.IsNaN(u.Weight) {
			number, err := expr.AsNumber("the weight", b.Columns[in.weight].Cell(row))
			if err != nil {
				return err
			}
			u.Weight, _ = value.Number(number)
		}
	}
	if in.time >= 0 && !b.Columns[in.time].IsNull(row) {
		if u.Time, err = instant.Parse(value.Text(b.Columns[in.time].Cell(row))); err != nil {
			return err
		}
	}
	before := in.interner.dict.Len()
	if u.Src, err = in.interner.id(&b.Columns[in.src], row); err != nil {
		return err
	}
	if u.Dst, err = in.interner.id(&b.Columns[in.dst], row); err != nil {
		return err
	}
	in.newNames += int64(in.interner.dict.Len() - before)
	in.pending.Append(u)
	return nil
}

func (in *inserter) finish() {
	if loops := in.outcome.Loops; loops > 0 {
		in.say(Notice, "%s added no edge, only a vertex", value.Counted(loops, "self-loop"))
	}
	if in.query.openNulls {
		if marks := input.MissingMarks(in.entry.Names(), in.oldNames); marks != nil {
			in.say(Warning, "%s became the name of a vertex, and joins all the rows that have it; if it means an empty field, give the file null=%s and leave those rows out with WHERE, or else null=''",
				strings.Join(marks, ", "), value.Quote(strings.Join(marks, ",")))
		}
	}
	in.doubtFloatedNames()
	in.noteInexact(Warning, in.answers)
	in.sayAll(Notice, in.entry.TakeNotices())
}

// doubtFloatedNames looks among the first new names for one like 7.0 beside a vertex 7.
func (in *inserter) doubtFloatedNames() {
	const looked = 4096
	dict := in.entry.Names()
	for id := in.oldNames; id < min(dict.Len(), in.oldNames+looked); id++ {
		if name := dict.Name(uint32(id)); columns.IsFloated(name) {
			whole := strings.TrimSuffix(name, ".0")
			if _, known := dict.Lookup(whole); known {
				in.say(Warning, "%s.0 and %[1]s are two vertices; CAST(... AS INTEGER) in the query makes them one", whole)
				return
			}
		}
	}
}
