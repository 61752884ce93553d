// Package planner routes each question of a query to the summaries that can answer it.
// It does no I/O. It serves the engine; programs use package engine.
package planner

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

var functions = func() map[string]summary.Function {
	byName := map[string]summary.Function{}
	for _, f := range summary.Functions {
		byName[string(f.Topic)] = f
	}
	return byName
}()

// Select plans a query. The stream is nil if there is none to ask.
func Select(sel *ast.Select, stream *plan.Stream) (*plan.Query, error) {
	b := binder{source: sel, stream: "g", query: &plan.Query{}}
	if stream != nil {
		b.stream = stream.Name
	}
	if sel.Table.Text != "" {
		if err := b.openTable(sel.Table); err != nil {
			return nil, err
		}
	}
	b.bindClauses()
	if b.err != nil {
		return nil, b.err
	}
	if stream != nil {
		return b.query, route(b.query, stream)
	}
	if len(b.query.Asks) > 0 {
		first := b.query.Asks[0]
		return nil, problem.Try(problem.At(first.Pos, "there is no stream to ask for %s", first.Name),
			"name one with FROM, choose one with USE, or make one with CREATE STREAM g")
	}
	return b.query, nil
}

// binder copies a SELECT, putting a parameter in the place of each question.
type binder struct {
	source *ast.Select
	stream string // its name, for messages
	query  *plan.Query
	items  []ast.Item // those bound so far
	inList bool       // binding the select list, where a function wins over a column's name
	err    error
}

func (b *binder) fail(err *problem.Error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *binder) openTable(name ast.Name) error {
	var known []string
	for i, table := range summary.Relations {
		if table.Name() == name.Text && table.Arguments == summary.NoArguments {
			b.query.Table = &summary.Relations[i]
			b.query.Asks = []plan.Ask{{Name: b.stream + string(table.Topic), Topic: table.Topic, Pos: name.Pos}}
			return nil
		}
		known = append(known, table.Name())
	}
	return problem.Suggest(problem.At(name.Pos, "a stream has no table %s", name.Text), name.Text, known)
}

func (b *binder) bindClauses() {
	bound := *b.source
	b.inList, b.items = true, make([]ast.Item, 0, len(bound.Items))
	for _, item := range bound.Items {
		item.Expr = b.bind(item.Expr)
		b.items = append(b.items, item)
	}
	b.inList, bound.Items = false, b.items
	bound.Where, bound.Having, bound.GroupBy = b.bind(bound.Where), b.bind(bound.Having), b.bindAll(bound.GroupBy)
	bound.OrderBy = slices.Clone(bound.OrderBy)
	for i, order := range bound.OrderBy {
		bound.OrderBy[i].Expr = b.bind(order.Expr)
	}
	bound.When = b.bind(bound.When)
	b.query.Select = &bound
}

func (b *binder) bindAll(exprs []*ast.Expr) []*ast.Expr {
	bound := slices.Clone(exprs)
	for i, e := range bound {
		bound[i] = b.bind(e)
	}
	return bound
}

func (b *binder) bind(e *ast.Expr) *ast.Expr {
	if e == nil {
		return nil
	}
	switch e.Kind {
	case ast.Literal:
		return e
	case ast.Star:
		if b.query.Table == nil {
			b.fail(problem.Try(problem.At(e.Pos, "* needs a table, and a stream is not one"),
				"select values such as vertices and edges, or read a table such as %s.edges", b.stream))
		}
		return e
	case ast.Word:
		return b.bindWord(e)
	case ast.Call:
		if f, ok := functions[e.Name]; ok {
			return b.ask(f, e)
		}
		if facet := slices.Index(plan.FacetNames, e.Name); facet > 0 {
			return b.bindFacet(plan.Facet(facet), e)
		}
		if !expr.IsFunction(e.Name) {
			b.fail(b.unknownFunction(e))
		}
	}
	bound := *e
	bound.Args = b.bindAll(e.Args)
	return &bound
}

func (b *binder) bindWord(e *ast.Expr) *ast.Expr {
	f, isFunction := functions[e.Name]
	named := func(item ast.Item) bool { return strings.EqualFold(item.Name, e.Name) }
	if table := b.query.Table; table != nil {
		isAlias := !b.inList && slices.ContainsFunc(b.items, named)
		if !isFunction || isAlias || slices.Contains(table.Columns, e.Name) || !accepts(f.Arguments, 0) {
			return e
		}
		return b.ask(f, e)
	}
	if at := slices.IndexFunc(b.items, named); at >= 0 && !(isFunction && b.inList) {
		// Only a bare question is copied: aliases of aliases could double the tree each time.
		if item := b.items[at].Expr; item.Kind == ast.Param {
			return item
		}
		if b.inList {
			b.fail(problem.Try(problem.At(e.Pos, "%s is computed in this select list, and cannot be used in it", e.Name), "repeat its expression"))
		}
		return e
	}
	if isFunction {
		return b.ask(f, e)
	}
	b.fail(b.unknownFunction(e))
	return e
}

func (b *binder) unknownFunction(e *ast.Expr) *problem.Error {
	err := problem.At(e.Pos, "there is no function %s", e.Name)
	known := slices.Concat(plan.FacetNames[1:], expr.FunctionNames)
	for _, f := range slices.Backward(summary.Functions) {
		known = slices.Insert(known, 0, string(f.Topic))
	}
	for _, table := range summary.Relations {
		if table.Name() == e.Name || slices.Contains(table.Columns, e.Name) {
			return problem.Try(err, "it belongs to a table: try SELECT * FROM %s.%s", b.stream, table.Name())
		}
	}
	return problem.Suggest(problem.Try(err, "in the shell, .help functions lists them"), e.Name, known)
}

func (b *binder) bindFacet(facet plan.Facet, e *ast.Expr) *ast.Expr {
	if len(e.Args) == 1 {
		if inner := b.bind(e.Args[0]); inner.Kind == ast.Param && b.query.Params[inner.Index].Facet == plan.Value {
			return b.param(b.query.Params[inner.Index].Ask, facet, e.Pos)
		}
	}
	b.fail(problem.Try(problem.At(e.Pos, "%s takes one question about the graph", e.Name), "for example %s(mincut)", e.Name))
	return e
}

func (b *binder) param(ask int, facet plan.Facet, pos int) *ast.Expr {
	// A repeated question keeps its index, by which GROUP BY knows its key again.
	wanted := plan.Param{Ask: ask, Facet: facet}
	index := slices.Index(b.query.Params, wanted)
	if index < 0 {
		index, b.query.Params = len(b.query.Params), append(b.query.Params, wanted)
	}
	return &ast.Expr{Kind: ast.Param, Index: index, Pos: pos}
}

// maxQuestions bounds the search for a question that was asked before.
const maxQuestions = 10_000

func (b *binder) ask(f summary.Function, e *ast.Expr) *ast.Expr {
	if !accepts(f.Arguments, len(e.Args)) || e.Distinct {
		b.fail(problem.Try(problem.At(e.Pos, "%s does not take %s", e.Name, value.Counted(len(e.Args), "argument")), "write %s", f.Usage()))
		return e
	}
	ask := plan.Ask{Name: e.Name, Topic: f.Topic, Pos: e.Pos}
	for _, arg := range e.Args {
		if f.Arguments == summary.OneNumber {
			ask.K = b.positive(e.Name, arg)
		} else {
			ask.Vertices = append(ask.Vertices, b.vertex(e.Name, arg))
		}
	}
	at := slices.IndexFunc(b.query.Asks, func(other plan.Ask) bool {
		return other.Topic == ask.Topic && other.K == ask.K &&
			slices.EqualFunc(other.Vertices, ask.Vertices, func(a, b plan.Vertex) bool { return a.Name == b.Name })
	})
	if at < 0 {
		if at = len(b.query.Asks); at == maxQuestions {
			b.fail(problem.Try(problem.At(e.Pos, "a query asks at most %s questions", value.Count(maxQuestions)), "split it"))
			return e
		}
		b.query.Asks = append(b.query.Asks, ask)
	}
	return b.param(at, plan.Value, e.Pos)
}

func accepts(arguments summary.Arguments, count int) bool {
	switch arguments {
	case summary.OneVertex, summary.OneNumber:
		return count == 1
	case summary.TwoVertices:
		return count == 2
	case summary.NoneOrOneVertex:
		return count <= 1
	case summary.NoneOrTwoVertices:
		return count == 0 || count == 2
	case summary.SomeVertices:
		return count > 0
	}
	return count == 0
}

func (b *binder) positive(function string, arg *ast.Expr) int {
	const most = 1 << 30
	k, ok := arg.Value.(int64)
	if arg.Kind != ast.Literal || !ok || k < 1 || k > most {
		b.fail(problem.At(arg.Pos, "%s takes a whole number from 1 to %d", function, most))
	}
	return int(k)
}

func (b *binder) vertex(function string, arg *ast.Expr) plan.Vertex {
	if arg.Kind == ast.Literal {
		switch name := arg.Value.(type) {
		case string, value.Field, value.Vertex:
			return plan.Vertex{Name: value.Text(name), Pos: arg.Pos}
		case int64, float64:
			return plan.Vertex{Name: arg.Name, Pos: arg.Pos}
		}
	}
	b.fail(problem.Try(problem.At(arg.Pos, "%s takes vertex names, not columns or expressions", function),
		"write a name as a number or in single quotes"))
	return plan.Vertex{}
}
