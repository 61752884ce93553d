package engine

import (
	"context"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/planner"
)

func (r *run) derive(s *ast.Derive) error {
	spec, err := planner.Declare(s.Summary, true)
	if err != nil {
		return err
	}
	if taken, err := r.nameTaken(s.Stream, s.IfNotExists); taken {
		return err
	}
	made, err := r.newStream(s.Stream, []summary.Spec{spec}, []ast.Summary{s.Summary})
	if err != nil {
		return err
	}
	var source summary.Source
	if s.File != nil {
		source, err = r.fileSource(s, made)
	} else {
		source, err = r.streamSource(s.Of, made)
	}
	if err != nil {
		return err
	}
	report, err := made.Builder().Build(r.ctx, source)
	if err == nil {
		err = r.adopt(made)
	}
	if err != nil {
		return problem.Place(s.Summary.Pos, err)
	}
	r.say(Status, "CREATE STREAM %s: %s", made.Name, report)
	return nil
}

func (r *run) streamSource(name ast.Name, made *stream.Stream) (summary.Source, error) {
	of, err := r.find(name)
	if err != nil {
		return summary.Source{}, err
	}
	reserve := of.Reserve()
	if reserve == nil {
		return summary.Source{}, problem.Try(problem.At(name.Pos, "%s holds no exact copy of its edges", of.Name),
			"build from a file with OF 'file', or create %s WITH EXACT", of.Name)
	}
	if of.WindowOnly() {
		r.say(Notice, "%s is built from all the edges of %s, not only those in its window", made.Name, of.Name)
	}
	for v := range of.Names().Len() {
		made.Names().Intern(of.Names().Name(uint32(v)))
	}
	pass := func(ctx context.Context, visit func(*update.Batch)) error {
		for b := range reserve.Replay(false) {
			if err := ctx.Err(); err != nil {
				return err
			}
			visit(b)
		}
		return nil
	}
	return summary.Source{Pass: pass, InMemory: true}, nil
}

func (r *run) fileSource(s *ast.Derive, made *stream.Stream) (summary.Source, error) {
	request, err := r.request(*s.File, s.Options, made.Names())
	switch {
	case err != nil:
		return summary.Source{}, err
	case s.File.Stdin:
		return summary.Source{}, problem.Try(problem.At(s.File.Pos, "this takes several passes, and standard input can be read only once"), "save it to a file")
	case request.Options.Partial:
		return summary.Source{}, problem.At(s.File.Pos, "this needs the whole graph, not a partial shard")
	}
	var first *input.Report
	var arrivals stream.Arrivals
	pass := func(ctx context.Context, visit func(*update.Batch)) error {
		arrivals.Rewind()
		report, err := input.Read(ctx, request, func(b *update.Batch) error {
			visit(arrivals.Filter(b))
			return r.checkMemory(&entry{Stream: made}, 0)
		})
		switch {
		case err != nil:
		case first == nil:
			first = &report
			r.sayAll(Notice, report.Notices)
			r.sayAll(Warning, report.Warnings)
		case report.Rows != first.Rows:
			err = problem.Try(problem.New("%s changed between two passes", s.File.Path), "use a file that can be read again and is not being written")
		}
		return problem.Place(s.File.Pos, err)
	}
	return summary.Source{Pass: pass}, nil
}
