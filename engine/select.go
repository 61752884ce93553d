package engine

import (
	"io"
	"slices"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/planner"
)

// pageRows is the most rows in one Result of a Session.
const pageRows = 4096

func (r *run) selectRows(sel *ast.Select) error {
	p, err := r.prepareRecent(sel)
	if err != nil {
		return err
	}
	page := &Result{Columns: slices.Clone(p.columns())}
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
	columns, rows := planner.Explain(p.Query, p.Stream)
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
			out, err := output.New(format, file, p.columns(), output.Options{Threads: r.options.Threads, Types: p.types()})
			if err != nil {
				return err
			}
			answers, err = r.evaluateBatches(p, func(b *batch.Batch) error {
				const progressRows = 1 << 16
				if count += b.Len; r.session.OnProgress != nil && count%progressRows < b.Len {
					r.session.OnProgress(Progress{File: s.File.Path, Rows: int64(count)})
				}
				return output.WriteBatch(out, b)
			})
			if err != nil {
				return err
			}
			return out.Close()
		})
	})
	if err != nil {
		return err
	}
	r.say(Status, "COPY %d", count)
	r.noteInexact(Notice, answers)
	return nil
}
