package parser

import (
	"github.com/xwb1989/sqlparser"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// builder walks sqlparser's tree of stand-ins in the order of the text, in step with
// the real terms. The tree gives the structure; the terms give names, values and places.
type builder struct {
	p     *parser
	terms []term
	next  int // index of the first term that no node has taken
	depth int
}

// take returns the next term.
func (b *builder) take() lexer.Token {
	b.next++
	return b.terms[b.next-1].Token
}

// skip steps over the next term if it is the given word.
func (b *builder) skip(word string) bool {
	found := b.next < len(b.terms) && b.p.is(b.terms[b.next].Token, word)
	if found {
		b.next++
	}
	return found
}

func (b *builder) selection(query *ast.Select, tree *sqlparser.Select) {
	query.Items = make([]ast.Item, len(tree.SelectExprs))
	for i, item := range tree.SelectExprs {
		query.Items[i] = b.item(item)
		b.skip(",")
	}
	if b.next < len(b.terms) && b.terms[b.next].class == sourceClass {
		b.next++
	}
	b.clauses(query, tree)
}

func (b *builder) clauses(query *ast.Select, tree *sqlparser.Select) {
	if b.skip("WHERE") {
		query.Where = b.expr(tree.Where.Expr)
	}
	if b.skip("GROUP") && b.skip("BY") {
		query.GroupBy = b.list(nil, tree.GroupBy)
	}
	if b.skip("HAVING") {
		query.Having = b.expr(tree.Having.Expr)
	}
	if b.skip("ORDER") && b.skip("BY") {
		for _, key := range tree.OrderBy {
			order := ast.Order{Expr: b.expr(key.Expr), Descending: !b.skip("ASC") && b.skip("DESC")}
			last := b.terms[b.next-1]
			order.FlipNulls = order.Descending && last.nullsFirst || !order.Descending && last.nullsLast
			query.OrderBy = append(query.OrderBy, order)
			b.skip(",")
		}
	}
	if b.next < len(b.terms) {
		b.p.syntaxError(b.terms, b.next) // whatever sqlparser made of these, they must not be ignored
	}
}

func (b *builder) item(tree sqlparser.SelectExpr) ast.Item {
	start := b.terms[b.next].Start
	e, aliased := b.selectExpr(tree)
	named := e
	for named.Kind == ast.Scoped {
		named = named.Args[0]
	}
	switch {
	case aliased:
		return ast.Item{Expr: e, Name: b.alias(), Aliased: true}
	case named.Kind == ast.Word || named.Kind == ast.Call:
		return ast.Item{Expr: e, Name: named.Name}
	}
	return ast.Item{Expr: e, Name: b.p.text[start:b.terms[b.next-1].End]}
}

// selectExpr builds an entry of a select list or of a call, and reports whether an alias follows.
func (b *builder) selectExpr(tree sqlparser.SelectExpr) (e *ast.Expr, aliased bool) {
	if star, ok := tree.(*sqlparser.StarExpr); ok {
		qualifier := b.qualifier(star.TableName)
		return &ast.Expr{Kind: ast.Star, Qualifier: qualifier, Pos: b.take().Start}, false
	}
	item := tree.(*sqlparser.AliasedExpr)
	return b.expr(item.Expr), !item.As.IsEmpty()
}

func (b *builder) alias() string {
	if !b.skip("AS") {
		if t := b.terms[b.next].Token; b.p.atJoin(t) {
			refuse(t.Start, "unexpected "+b.p.describeToken(t), "a join goes in FROM; as an alias, this word needs AS")
		}
		b.p.refuseUnsupported(b.terms[b.next].Token)
	}
	return b.name(b.take())
}

func (b *builder) name(t lexer.Token) string {
	name := b.p.utf8Text(t)
	if name == "" {
		refuse(t.Start, "a name cannot be empty", "an empty string is written '', in single quotes")
	}
	return name
}

// qualifier reads the "g.", "table." or "g.table." before a name, if there is one.
func (b *builder) qualifier(tree sqlparser.TableName) ast.Name {
	if tree.IsEmpty() {
		return ast.Name{}
	}
	first := b.take()
	written := ast.Name{Text: b.name(first), Pos: first.Start}
	if b.skip("."); !tree.Qualifier.IsEmpty() {
		written.Text += "." + b.name(b.take())
		b.skip(".")
	}
	return written
}

// closing steps over the parenthesis that ends e, and gives e the scope that stood before it.
func (b *builder) closing(e *ast.Expr) *ast.Expr {
	if scope, ok := b.p.attached[b.take().Start].(*ast.Scope); ok {
		return &ast.Expr{Kind: ast.Scoped, Value: scope, Args: []*ast.Expr{e}, Pos: e.Pos}
	}
	return e
}

func (b *builder) subquery(use string, operand ...*ast.Expr) *ast.Expr {
	t := b.take()
	return &ast.Expr{Kind: ast.Subquery, Name: use, Value: b.p.attached[t.Start], Args: operand, Pos: t.Start}
}
