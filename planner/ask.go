package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

var functions = func() map[string]*summary.Function {
	byName := map[string]*summary.Function{}
	for i, f := range summary.Functions {
		byName[string(f.Topic)] = &summary.Functions[i]
	}
	return byName
}()

// ask binds a graph function.
func (b *block) ask(f *summary.Function, e *ast.Expr, prefer preference) *ast.Expr {
	if !accepts(f.Arguments, len(e.Args)) || e.Distinct {
		refuse(e.Pos, "write "+f.Usage(), "%s does not take %s", e.Name, value.Counted(len(e.Args), "argument"))
	}
	ask := plan.Ask{Name: e.Name, Topic: f.Topic, Pos: e.Pos}
	var args []*ast.Expr
	if f.Arguments == summary.OneNumber {
		ask.K = positive(e.Name, e.Args[0])
	} else {
		args = b.arguments(&ask, e.Args, prefer)
	}
	ask.Scope = b.scopeOf(e)
	if len(e.Args) == 0 && e.Kind == ast.Word {
		b.warnOfWholeGraph(e, ask.Stream)
	}
	return b.answer(plan.Param{Ask: b.intern(ask)}, args, e.Pos)
}

// warnOfWholeGraph speaks up where a value of the graph could pass for a column.
func (b *block) warnOfWholeGraph(word *ast.Expr, stream *plan.Stream) {
	if b.columns == nil || strings.EqualFold(word.Qualifier.Text, stream.Name) || slices.ContainsFunc(b.sources, func(s *source) bool { return s.bare }) {
		return
	}
	b.query.Warnings = union(b.query.Warnings, []string{fmt.Sprintf(
		"%s is not a column here, but the value for the whole graph, the same in every row; %s.clusters has values for each component, and %[2]s.%[1]s says that the whole graph is meant",
		word.Name, stream.Name)})
}

// arguments notes the vertices that are written out. If any argument is not, it returns them all.
func (b *block) arguments(ask *plan.Ask, written []*ast.Expr, prefer preference) (args []*ast.Expr) {
	for _, arg := range written {
		if name, ok := expr.NameOf(arg, arg.Value); ok && arg.Kind == ast.Literal {
			ask.Vertices = append(ask.Vertices, plan.Vertex{Name: name, Pos: arg.Pos})
		} else if arg.Kind == ast.Word && b.columns == nil && b.outer == nil && b.item(arg, true) == nil {
			refuse(arg.Pos, "write a name as a number or in single quotes, or name a table in FROM", "%s takes vertices, and there is no column %s", ask.Name, arg.Name)
		}
	}
	if len(ask.Vertices) == len(written) {
		return nil
	}
	var spelled []string
	for _, arg := range written {
		bound := b.bind(arg, prefer)
		if name, ok := expr.NameOf(arg, arg.Value); ok && arg.Kind == ast.Literal {
			bound = &ast.Expr{Kind: ast.Literal, Value: value.Vertex(name), Pos: arg.Pos}
		}
		args, spelled = append(args, bound), append(spelled, spell(&b.query, arg))
	}
	ask.Text = problem.Excerpt(strings.Join(spelled, ", "), 80)
	return args
}

// maxQuestions bounds the search for a question that was asked before.
const maxQuestions = 10_000

// intern returns the number of a question, and routes it if it is new.
func (p *planner) intern(ask plan.Ask) int {
	for i := range p.query.Asks {
		if other := &p.query.Asks[i]; other.Topic == ask.Topic && other.Scope == ask.Scope && other.K == ask.K && other.Text == ask.Text &&
			slices.EqualFunc(other.Vertices, ask.Vertices, func(a, b plan.Vertex) bool { return a.Name == b.Name }) {
			return i
		}
	}
	at := len(p.query.Asks)
	if at == maxQuestions {
		refuse(ask.Pos, "split it", "a query asks at most %s questions", value.Count(maxQuestions))
	}
	p.query.Asks = append(p.query.Asks, ask)
	check(route(&p.query.Asks[at]))
	return at
}

func (p *planner) answer(wanted plan.Param, args []*ast.Expr, pos int) *ast.Expr {
	// A repeated question keeps its index, by which GROUP BY knows its key again.
	index := slices.Index(p.query.Params, wanted)
	if index < 0 {
		index, p.query.Params = len(p.query.Params), append(p.query.Params, wanted)
	}
	return &ast.Expr{Kind: ast.Answer, Index: index, Args: args, Pos: pos}
}

func (b *block) facet(facet plan.Facet, e *ast.Expr, prefer preference) *ast.Expr {
	if len(e.Args) == 1 {
		if inner := b.bind(e.Args[0], prefer); inner.Kind == ast.Answer && b.query.Params[inner.Index].Facet == plan.Value {
			return b.answer(plan.Param{Ask: b.query.Params[inner.Index].Ask, Facet: facet}, inner.Args, e.Pos)
		}
	}
	refuse(e.Pos, "for example "+e.Name+"(mincut)", "%s takes one question about the graph", e.Name)
	return nil
}

func (p *planner) answerType(param plan.Param) value.Type {
	t := functions[p.query.Asks[param.Ask].Name].Type
	switch {
	case param.Facet == plan.Source || param.Facet == plan.Guarantee:
		return value.TextType
	case param.Facet != plan.Value && t == value.PathType:
		return value.IntType
	}
	return t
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
	case summary.VertexAndHops:
		return count == 1 || count == 2
	case summary.SomeVertices:
		return count > 0
	}
	return count == 0
}

func positive(what string, arg *ast.Expr) int {
	var cell any
	if arg.Kind == ast.Literal {
		cell = arg.Value
	}
	k, err := plan.Positive(what, cell)
	check(problem.Place(arg.Pos, err))
	return k
}
