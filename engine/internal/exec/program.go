// Package exec runs the tree of operators that the planner makes. Each operator hands
// batches to the one above it, on the caller's goroutine.
package exec

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// Sink takes the rows of an operator. An error stops it.
type Sink func(*batch.Batch) error

// operator gives the columns of its node's Output, in batches that are not empty. It can run many times.
type operator func(emit Sink) error

// Graphs answers the questions of a query.
type Graphs interface {
	// Constant returns a parameter of the plan that is the same in every row.
	Constant(param int) any
	// Rows returns a parameter for each row of its arguments.
	Rows(param int, args *batch.Batch) (batch.Column, error)
	// Scan gives all the columns of a table. It has the values of the node's Exprs and Around.
	Scan(scan *plan.Node, args, around []any, emit Sink) error
}

// Limits bounds one run.
type Limits struct {
	Threads int
	Memory  interface {
		// Room returns the bytes that joins, sorts and groups may hold, and the name of that limit.
		// It is asked only by a run that holds rows.
		Room() (bytes int64, limit string)
	}
}

// Program is a query that is ready to run. It runs any number of times, but not twice at once.
type Program struct {
	query  *plan.Query
	graphs Graphs
	root   operator
	shared map[*plan.Subquery]*sharedQuery
	err    error // of compiling

	ctx     context.Context
	limits  Limits
	outer   []any // by id: the current row of each query that has another running inside it
	now     any
	memory  usage
	forgets []func() // of what is kept until the run ends
}

// Compile prepares a query.
func Compile(query *plan.Query, graphs Graphs) (*Program, error) {
	p := &Program{query: query, graphs: graphs}
	p.root = p.columns(query.Root, query.Columns)
	return p, p.err
}

// Run gives the rows of the result to emit.
func (p *Program) Run(ctx context.Context, limits Limits, emit Sink) error {
	p.ctx, p.limits, p.now, p.memory = ctx, limits, nil, usage{}
	defer p.forget()
	return p.root(emit)
}

func (p *Program) forget() {
	for _, forget := range p.forgets {
		forget()
	}
	p.forgets = nil
}

func (p *Program) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *Program) compile(node *plan.Node) operator {
	switch node.Op {
	case plan.Scan:
		return p.scan(node)
	case plan.Read:
		return p.read(node)
	case plan.Compute:
		return p.compute(node)
	case plan.Filter:
		return p.filter(node)
	case plan.Join:
		return p.join(node)
	case plan.Lookup:
		return p.lookup(node)
	case plan.Aggregate:
		return p.aggregate(node)
	case plan.Distinct:
		return p.distinct(node)
	case plan.Sort:
		return p.sort(node)
	case plan.Limit:
		return p.limit(node)
	case plan.Union:
		return p.union(node)
	case plan.Use:
		return p.use(node)
	}
	return p.intersect(node)
}

// columns compiles a node to give the listed columns.
func (p *Program) columns(node *plan.Node, ids []int) operator {
	run := p.compile(node)
	if slices.Equal(node.Output, ids) {
		return run
	}
	view := newView(node.Output, ids)
	return func(emit Sink) error { return run(func(b *batch.Batch) error { return emit(view.of(b)) }) }
}

// view shows some columns of batches, without copying their rows.
type view struct {
	positions []int
	shown     batch.Batch
}

func newView(available, wanted []int) *view {
	v := &view{positions: make([]int, len(wanted)), shown: batch.Batch{Columns: make([]batch.Column, len(wanted))}}
	for i, id := range wanted {
		v.positions[i] = slices.Index(available, id)
	}
	return v
}

// of returns a batch that is valid until the next call.
func (v *view) of(b *batch.Batch) *batch.Batch {
	for i, at := range v.positions {
		v.shown.Columns[i] = b.Columns[at]
	}
	v.shown.Len = b.Len
	return &v.shown
}

// pieces gives the rows of b in batches of the usual size at most, until the run is cancelled.
func (p *Program) pieces(b *batch.Batch, emit Sink) error {
	for from := 0; from < b.Len; from += batch.Size {
		piece := b
		if b.Len > batch.Size {
			piece = b.Slice(from, min(from+batch.Size, b.Len))
		}
		if err := p.ctx.Err(); err != nil {
			return err
		}
		if err := emit(piece); err != nil {
			return err
		}
	}
	return nil
}

// inOrder is pieces for the listed rows of b.
func (p *Program) inOrder(b *batch.Batch, rows []int32, emit Sink) error {
	var piece batch.Batch
	for some := range slices.Chunk(rows, batch.Size) {
		piece.Gather(b, some)
		if err := p.pieces(&piece, emit); err != nil {
			return err
		}
	}
	return nil
}

// keep returns a function that calls build only the first time in each run.
func keep[T any](p *Program, build func() (*T, error)) func() (*T, error) {
	var kept *T
	return func() (_ *T, err error) {
		if kept != nil {
			return kept, nil
		}
		made, err := build()
		if err == nil {
			kept, p.forgets = made, append(p.forgets, func() { kept = nil })
		}
		return made, err
	}
}
