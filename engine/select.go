package engine

import (
	"io"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/planner"
)

// pageRows is the most rows in one Result of a Session.
const pageRows = 4096

// prepared is a query that is ready to run.
type prepared struct {
	*plan.Query
	source *ast.Select
	entry  *entry       // nil if there is no stream
	view   *plan.Stream // likewise
	rows   *expr.Query
	// lenient makes an unknown vertex absent rather than an error: a watch may be waiting for it.
	lenient bool
	warned  []string
}

func (r *run) prepare(sel *ast.Select) (*prepared, error) {
	p := &prepared{source: r.resolveBareTable(sel)}
	var err error
	if p.source.Stream.Text != "" || r.lookup(p.source.Stream) != nil {
		if p.entry, err = r.find(p.source.Stream); err != nil {
			return nil, err
		}
		p.view = p.entry.View()
	}
	if p.Query, err = planner.Select(p.source, p.view); err != nil {
		return nil, err
	}
	var columns []string
	if p.Table != nil {
		columns = p.Table.Columns
	}
	p.rows, err = expr.Compile(p.Select, columns)
	return p, err
}

// resolveBareTable reads FROM components as the current stream's table, unless a stream has that name.
func (r *run) resolveBareTable(sel *ast.Select) *ast.Select {
	if sel.Table.Text != "" || sel.Stream.Text == "" || r.lookup(sel.Stream) != nil {
		return sel
	}
	name := strings.ToLower(sel.Stream.Text)
	if !slices.ContainsFunc(summary.Relations, func(table summary.Relation) bool { return table.Name() == name }) {
		return sel
	}
	resolved := *sel
	resolved.Table, resolved.Stream.Text = ast.Name{Text: name, Pos: sel.Stream.Pos}, ""
	return &resolved
}

// evaluate asks the questions, and gives each row of the result to emit.
func (r *run) evaluate(p *prepared, emit func(row []any) error) ([]Answer, error) {
	answers := make([]Answer, len(p.Asks))
	rows := oneEmptyRow
	// The table is asked for last, since the next question could overwrite it.
	for i := range p.Asks {
		if p.Table != nil {
			i = (i + 1) % len(p.Asks)
		}
		answer, table, err := r.ask(p, i)
		if err != nil {
			return nil, problem.Place(p.Asks[i].Pos, err)
		}
		if answers[i] = answer; table != nil {
			rows = tableRows(table, p.Table.Topic, p.entry.Names())
		}
	}
	params := make([]any, len(p.Params))
	for i, param := range p.Params {
		params[i] = answers[param.Ask].facet(param.Facet)
	}
	return answers, p.rows.Run(r.ctx, params, rows, emit)
}

func oneEmptyRow(yield func([]any) bool) { yield(nil) }

func (a *Answer) facet(facet plan.Facet) any {
	switch facet {
	case plan.LowerBound:
		return a.Lower
	case plan.UpperBound:
		return a.Upper
	case plan.Source:
		return a.Source
	case plan.Guarantee:
		return a.Guarantee
	}
	return a.Value
}

func (r *run) selectRows(sel *ast.Select) error {
	p, err := r.prepare(sel)
	if err != nil {
		return err
	}
	page := &Result{Columns: p.rows.Columns()}
	answers, err := r.evaluate(p, func(row []any) error {
		if len(page.Rows) == pageRows {
			full := page
			full.More, page = true, &Result{Columns: full.Columns}
			if err := r.deliver(full); err != nil {
				return err
			}
		}
		page.Rows = append(page.Rows, row)
		return nil
	})
	if err != nil {
		return err
	}
	page.Answers = answers
	return r.deliver(page)
}

func (r *run) explain(s *ast.Explain) error {
	p, err := r.prepare(s.Select)
	if err != nil {
		return err
	}
	columns, rows := planner.Explain(p.Query, p.view)
	return r.deliver(&Result{Columns: columns, Rows: rows})
}

func (r *run) copyRows(s *ast.Copy) error {
	format, err := output.FormatOf(s.File.Path)
	if err != nil {
		return problem.Place(s.File.Pos, err)
	}
	p, err := r.prepare(s.Select)
	if err != nil {
		return err
	}
	var answers []Answer
	count := 0
	err = r.writeFile(s.File, func(path string) error {
		return atomicfile.Write(path, func(file io.Writer) error {
			out, err := output.New(format, file, p.rows.Columns(), output.Options{})
			if err != nil {
				return err
			}
			if answers, err = r.evaluate(p, func(row []any) error { count++; return out.Row(row) }); err != nil {
				return err
			}
			return out.Close()
		})
	})
	if err != nil {
		return err
	}
	r.say(Status, "COPY %d", count)
	for _, a := range answers {
		if a.Guarantee != summary.Exact.String() {
			r.say(Notice, "%s is not exact: its guarantee is %s, from %s", a.Name, a.Guarantee, a.Source)
		}
	}
	return nil
}
