package engine

import (
	"errors"
	"slices"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"

	executor "github.com/edgewise/edgewise/engine/internal/exec"
)

// deleteWhere runs the condition as a query of g.edges, but with a row for each copy.
func (r *run) deleteWhere(s *ast.DeleteWhere) error {
	e, err := r.findWritable(s.Stream)
	if err != nil {
		return err
	}
	present, err := e.Present(r.ctx, "DELETE by a condition")
	if err != nil {
		return problem.Place(s.Where.Pos, err)
	}
	query := ast.All(ast.Source{Stream: ast.Name{Text: e.Name, Pos: s.Stream.Pos}, Table: ast.Name{Text: "edges", Pos: s.Stream.Pos}})
	query.Where = inTableOrder(s.Where)
	p, err := r.prepare(query)
	if err != nil {
		return err
	}
	p.copies = func(around []uint32, emit executor.Sink) error {
		for copies := range present(around) {
			for b := range tableBatches(&summary.Table{Edges: copies}, e.Names(), 1, false) {
				if err := emit(b); err != nil {
					return err
				}
			}
		}
		return nil
	}
	c := stream.Change{Batch: &update.Batch{}}
	answers, err := r.evaluateBatches(p, func(b *batch.Batch) error {
		for row, u := range b.Columns[0].IDs {
			v, weight := b.Columns[1].IDs[row], b.Columns[2].Floats[row]
			if last := c.Len() - 1; !s.All && last >= 0 && c.Src[last] == u && c.Dst[last] == v {
				c.Weights[last] = weight // a newer copy matches too
			} else {
				c.Append(update.Update{Src: u, Dst: v, Op: update.Delete, Weight: weight, Time: update.NoTime})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	c.Checked = int64(c.Len())
	outcome, err := r.commit(e, c, e.Names().Len())
	if err != nil {
		return err
	}
	r.say(Status, "DELETE %d", outcome.Deleted)
	r.noteInexact(Warning, answers)
	r.sayAll(Notice, e.TakeNotices())
	return nil
}

// inTableOrder lets src = u AND dst = v name an edge from either end, as it does on its own.
func inTableOrder(where *ast.Expr) *ast.Expr {
	conjuncts, ends := where.Conjuncts(nil), map[string]int{}
	name := func(at int) string {
		_, literal := conjuncts[at].Equality()
		name, _ := expr.NameOf(literal, literal.Value)
		return name
	}
	for i, e := range conjuncts {
		if column, _ := e.Equality(); column != nil {
			ends[column.Name] = i
		}
	}
	src, hasSrc := ends["src"]
	dst, hasDst := ends["dst"]
	if !hasSrc || !hasDst || value.CompareNames(name(src), name(dst)) <= 0 {
		return where
	}
	join := func(operator string, a, b *ast.Expr) *ast.Expr {
		return &ast.Expr{Kind: ast.Operator, Name: operator, Args: []*ast.Expr{a, b}, Pos: a.Pos}
	}
	srcWord, u := conjuncts[src].Equality()
	dstWord, v := conjuncts[dst].Equality()
	conjuncts[src], conjuncts[dst] = join("=", srcWord, v), join("=", dstWord, u)
	where = conjuncts[0]
	for _, e := range conjuncts[1:] {
		where = join("and", where, e)
	}
	return where
}

func (r *run) deleteVertex(s *ast.DeleteVertex) error {
	e, p, err := r.targetAndQuery(s.Stream, s.Query, false)
	if err != nil {
		return err
	}
	vertices, answers, err := r.namedVertices(e, s, p)
	if err != nil {
		return problem.Place(s.Pos, err)
	}
	c, err := e.Detaching(r.ctx, vertices)
	var outcome stream.Outcome
	if err == nil && len(vertices) > 0 {
		err = r.rewrite(e, func() error {
			if err := e.Prepare(&c, false); err != nil {
				return err
			}
			var watchErr, err error
			if outcome, watchErr, err = r.applyWatched(e, c, e.Names().Len()); err != nil || watchErr != nil {
				return errors.Join(err, watchErr)
			}
			return e.Remove(vertices)
		})
	}
	if err != nil {
		return problem.Place(s.Pos, err)
	}
	if r.say(Status, "DELETE %d", len(vertices)); outcome.Deleted > 0 {
		r.say(Notice, "%s went too, counting every copy", value.Counted(outcome.Deleted, "edge"))
	}
	r.noteInexact(Warning, answers)
	r.sayAll(Notice, e.TakeNotices())
	return nil
}

// namedVertices returns, in order and once each, those of the statement that the stream has.
func (r *run) namedVertices(e *entry, s *ast.DeleteVertex, p *prepared) (vertices []uint32, answers []Answer, err error) {
	dict := e.Names()
	tidy := func() {
		vertices = slices.DeleteFunc(vertices, func(id uint32) bool { return int64(id) >= int64(dict.Len()) })
		slices.Sort(vertices)
		vertices = slices.Compact(vertices)
	}
	switch {
	case p == nil:
		vertices = make([]uint32, len(s.Vertices))
		dict.LookupAll(s.Vertices, vertices)
	case len(p.Columns) != 1:
		err = problem.Try(problem.New("DELETE VERTEX takes a query of one column, and this has %d", len(p.Columns)), "select only the vertex")
	default:
		answers, err = r.evaluateBatches(p, func(b *batch.Batch) (err error) {
			if vertices, err = executor.IDs(vertices, &b.Columns[0], dict); len(vertices) > 2*dict.Len() {
				tidy()
			}
			return err
		})
	}
	tidy()
	return vertices, answers, err
}
