package engine

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/planner"

	executor "github.com/edgewise/edgewise/engine/internal/exec"
)

// prepared is a query that is ready to run.
type prepared struct {
	*plan.Query
	source  *ast.Select
	program *executor.Program
	catalog catalog

	entry      *entry   // the stream that it is mainly about, or nil
	entries    []*entry // all that it asks
	usual      *entry   // the one in use when it was written
	readsFiles bool
	openNulls  bool // a file of its does not say which spellings mean an empty field

	// frozen chooses the streams that it reads snapshots of, as they may change while it runs.
	frozen func(*entry) bool
	// lenient is for a watch, which runs again as its streams change. An unknown vertex is then
	// absent rather than an error, since the watch may be waiting for it.
	lenient bool
	routes  []route
	// copies stands in for the first table that it scans.
	copies func(around []uint32, emit executor.Sink) error

	// What one run has found.
	run     *run
	answers []Answer // by question; one that was never asked has no Name
	unknown []int64  // by parameter: the rows whose vertex the stream does not have
	warned  []string
	scratch rowScratch
}

func (r *run) prepare(sel *ast.Select) (*prepared, error) {
	p := &prepared{source: sel}
	if err := p.plan(r); err != nil {
		return nil, err
	}
	return p, r.inPlace.planned(p)
}

func (p *prepared) plan(r *run) (err error) {
	p.run, p.usual, p.entries = r, r.current, nil
	p.catalog = catalog{prepared: p}
	p.catalog.known = p.catalog.room[:0]
	if p.Query, err = planner.Select(p.source, &plan.Stream{Catalog: &p.catalog}); err != nil {
		return err
	}
	if p.Stream != nil {
		p.entry = p.catalog.find(p.Stream).named
		if p.Named {
			r.current = p.entry
		}
	}
	for _, known := range p.catalog.known {
		p.entries = append(p.entries, known.read)
	}
	p.program, err = executor.Compile(p.Query, p)
	return err
}

func (p *prepared) columns() []string { return p.Headings }

func (p *prepared) types() []value.Type {
	types := make([]value.Type, len(p.Columns))
	for i, id := range p.Columns {
		types[i] = p.Catalog[id].Type
	}
	return types
}

func (p *prepared) asksStream() bool { return len(p.Asks) > 0 }

// evaluate is evaluateBatches by rows, which emit may keep.
func (r *run) evaluate(p *prepared, emit func(row []any) error) ([]Answer, error) {
	return r.evaluateBatches(p, func(b *batch.Batch) error {
		width := len(b.Columns)
		cells := make([]any, 0, b.Len*width)
		for row := range b.Len {
			cells = b.Row(cells, row)
			if err := emit(slices.Clip(cells[row*width:])); err != nil {
				return err
			}
		}
		return nil
	})
}

// evaluateBatches asks the questions, and gives the rows of the result to emit.
func (r *run) evaluateBatches(p *prepared, emit executor.Sink) ([]Answer, error) {
	if p.lenient && (p.rerouted() || p.readsFiles) && p.answers != nil {
		current := r.current
		r.current = p.usual
		err := p.plan(r)
		if r.current = current; err != nil {
			return nil, err
		}
	}
	p.run, p.answers, p.unknown, p.warned = r, make([]Answer, len(p.Asks)), nil, nil
	clear(p.scratch.unsettled)
	p.warnOnce(p.Warnings...)
	for i := range p.Asks {
		if err := p.askFirst(i); err != nil {
			return nil, problem.Place(p.Asks[i].Pos, err)
		}
	}
	limits := executor.Limits{Threads: r.options.Threads, Memory: p}
	if err := p.program.Run(r.ctx, limits, emit); err != nil {
		return nil, err
	}
	p.noteUnknown()
	return slices.DeleteFunc(p.answers, func(a Answer) bool { return a.Name == "" }), nil
}

// noteInexact tells of the answers behind rows that have no footer, as those that are stored.
// A stream that they change goes on to call its answers exact, so that takes a Warning.
func (r *run) noteInexact(level Level, answers []Answer) {
	for _, a := range answers {
		if a.Guarantee != summary.Exact.String() {
			r.say(level, "%s is not exact: its guarantee is %s, from %s", a.Name, a.Guarantee, a.Source)
		}
	}
}
