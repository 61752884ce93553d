package planner

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// maxParts bounds a query with its aliases written out, which may be far larger than its text.
const maxParts = 2_000_000

func (p *planner) count(parts, pos int) {
	if p.parts += parts; p.parts > maxParts {
		refuse(pos, "use long aliases less often", "with its aliases written out, the query has more parts than the limit of %s", value.Count(maxParts))
	}
}

func (b *block) reuse(item *item, pos int) *ast.Expr {
	b.count(item.parts, pos)
	return item.bound
}

// bind copies an expression, which may be nil, with each name replaced by what it stands for.
func (b *block) bind(e *ast.Expr, prefer preference) *ast.Expr {
	if e == nil {
		return nil
	}
	b.count(1, e.Pos)
	switch {
	case e.Kind == ast.Literal:
		return e
	case e.Kind == ast.Word:
		return b.word(e, prefer)
	case e.Kind == ast.Star:
		if b.columns == nil {
			b.needTable(e)
		}
		return e
	case prefer == columnOnly:
	case expr.IsAggregate(e):
		// In SELECT sum(weight) AS weight ... HAVING sum(weight) > 1, the inner word is the column.
		prefer = columnFirst
	case prefer == aliasFirst && slices.ContainsFunc(b.items, func(item item) bool { return ast.Same(item.Expr, e) }):
		// So it is in SELECT size / 10 AS size ... GROUP BY size / 10.
		prefer = columnFirst
	}
	switch e.Kind {
	case ast.Subquery:
		return b.subquery(e, prefer)
	case ast.Scoped:
		return b.bindScoped(e, prefer)
	case ast.Call:
		if f, ok := functions[e.Name]; ok {
			return b.ask(f, e, prefer)
		}
		if e.Qualifier.Text != "" {
			refuse(e.Pos, "write it without "+problem.Excerpt(e.Qualifier.Text, 60)+" before it", "%s is not a function of a stream", e.Name)
		}
		if facet := slices.Index(plan.FacetNames, e.Name); facet > 0 {
			return b.facet(plan.Facet(facet), e, prefer)
		}
		if !expr.IsFunction(e.Name) {
			check(b.unknownFunction(e))
		}
	}
	bound := *e
	bound.Args = make([]*ast.Expr, len(e.Args))
	for i, arg := range e.Args {
		bound.Args[i] = b.bind(arg, prefer)
	}
	return &bound
}

func (b *block) bindScoped(e *ast.Expr, prefer preference) *ast.Expr {
	around := b.inline
	b.inline = e.Value.(*ast.Scope).Or(around)
	bound := b.bind(e.Args[0], prefer)
	b.inline = around
	reached := e.Any(func(x *ast.Expr) bool {
		_, asks := functions[x.Name]
		return asks && (x.Kind == ast.Word || x.Kind == ast.Call)
	})
	if !reached || !bound.Any(func(x *ast.Expr) bool { return x.Kind == ast.Answer }) {
		refuse(e.Pos, "put it after a function, as in (distance(u, v) USING EXACT), or after the table", "this scope applies to no question about the graph")
	}
	return bound
}

// key binds an entry of GROUP BY or ORDER BY, where a whole number is a place in the select list.
func (b *block) key(e *ast.Expr, clause string) *ast.Expr {
	if e.Kind != ast.Literal || e.Given {
		return b.bind(e, aliasFirst)
	}
	switch place := e.Value.(type) {
	case int64:
		if place < 1 || place > int64(len(b.items)) {
			refuse(e.Pos, "the list has "+value.Counted(len(b.items), "column"), "%s %d is not in the select list", clause, place)
		}
		return b.reuse(&b.items[place-1], e.Pos)
	case string:
		refuse(e.Pos, "write the column's name without single quotes", "%s a string has no effect", clause)
	}
	return e
}

// forEachRow checks that e, which may be nil, has no aggregate.
func (b *block) forEachRow(e *ast.Expr, clause string) *ast.Expr {
	if e != nil {
		e.Any(func(x *ast.Expr) bool {
			if expr.IsAggregate(x) {
				check(expr.MisplacedAggregate(x, clause))
			}
			return false
		})
	}
	return e
}

func (b *block) subquery(e *ast.Expr, prefer preference) *ast.Expr {
	b.nested = true
	bound := &ast.Expr{Kind: ast.Subquery, Name: e.Name, Pos: e.Pos}
	for _, operand := range e.Args {
		bound.Args = append(bound.Args, b.bind(operand, prefer))
	}
	inner := b.planner.block(e.Value.(*ast.Select), b, b.with)
	if e.Name == "exists" {
		inner.result.Columns = nil
	} else if len(inner.items) != 1 {
		refuse(e.Pos, "select one", "this subquery has %d columns, where one value is needed", len(inner.items))
	}
	for _, id := range inner.result.Outer {
		bound.Args = append(bound.Args, columnOf(id, e.Pos))
	}
	bound.Value = &inner.result
	return bound
}

// where makes joins of the conditions that are IN, EXISTS or NOT EXISTS, and a filter of the rest.
func (b *block) where() {
	var conditions []*ast.Expr
	for _, written := range b.sel.Where.Conjuncts(nil) {
		bound := b.forEachRow(b.bind(written, columnFirst), "WHERE")
		switch {
		case written.Kind == ast.Subquery && b.semiJoin(plan.Semi, bound):
		case written.Is("not") && written.Args[0].Kind == ast.Subquery && written.Args[0].Name == "exists" && b.semiJoin(plan.Anti, bound.Args[0]):
		default:
			conditions = append(conditions, bound)
		}
	}
	b.filter(conditions)
}

// semiJoin needs a subquery that reads the row around it in nothing but its WHERE.
func (b *block) semiJoin(kind plan.JoinKind, e *ast.Expr) bool {
	sub := e.Value.(*plan.Subquery)
	if e.Name == "value" || e.Name == "exists" && sub.Outer == nil || b.node == nil {
		return false
	}
	root := sub.Root
	var conditions []*ast.Expr
	var wanted *ast.Expr
	if e.Name == "in" {
		wanted = columnOf(sub.Columns[0], e.Pos)
	}
	if sub.Outer != nil {
		if root.Op == plan.Compute && root.Inputs != nil {
			if wanted != nil && slices.Contains(root.Made, wanted.Index) {
				wanted = root.Exprs[slices.Index(root.Made, wanted.Index)]
			}
			root = root.Inputs[0]
		}
		if root.Op != plan.Filter || len(root.Inputs[0].Outer()) > 0 {
			return false
		}
		root, conditions = root.Inputs[0], slices.Clip(root.Exprs)
	}
	if wanted != nil {
		conditions = append(conditions, equality(e.Args[0], wanted))
	}
	b.node = joined(kind, b.node, root, e.Pos)
	b.node.Exprs = conditions
	return true
}
