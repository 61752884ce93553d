package parser

import (
	"strings"

	"github.com/xwb1989/sqlparser"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// builder walks sqlparser's tree of stand-ins in the order of the text, in step with
// the real terms. The tree gives the structure; the terms give names, values and places.
type builder struct {
	p          *parser
	terms      []term
	next       int // index of the first term that no node has taken
	depth      int
	query      *ast.Select // nil in a condition
	tableAlias string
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

func (b *builder) selection(tree *sqlparser.Select) {
	query := b.query
	query.Items = make([]ast.Item, len(tree.SelectExprs))
	for i, item := range tree.SelectExprs {
		query.Items[i] = b.item(item)
		b.skip(",")
	}
	if b.next < len(b.terms) && b.terms[b.next].class == sourceClass {
		b.next++
	}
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
	switch {
	case aliased:
		return ast.Item{Expr: e, Name: b.alias(), Aliased: true}
	case e.Kind == ast.Word || e.Kind == ast.Call:
		return ast.Item{Expr: e, Name: e.Name}
	}
	return ast.Item{Expr: e, Name: b.p.text[start:b.terms[b.next-1].End]}
}

// selectExpr builds an entry of a select list or of a call, and reports whether an alias follows.
func (b *builder) selectExpr(tree sqlparser.SelectExpr) (e *ast.Expr, aliased bool) {
	if star, ok := tree.(*sqlparser.StarExpr); ok {
		b.qualifier(star.TableName)
		return &ast.Expr{Kind: ast.Star, Pos: b.take().Start}, false
	}
	item := tree.(*sqlparser.AliasedExpr)
	return b.expr(item.Expr), !item.As.IsEmpty()
}

func (b *builder) alias() string {
	if !b.skip("AS") {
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

// qualifier steps over the "g.", "table." or "g.table." before a column, which must
// name what the query reads, and reports whether there was one.
func (b *builder) qualifier(tree sqlparser.TableName) bool {
	if tree.IsEmpty() {
		return false
	}
	first := b.take()
	written := b.name(first)
	if b.skip("."); !tree.Qualifier.IsEmpty() {
		written += "." + b.name(b.take())
		b.skip(".")
	}
	if b.query != nil {
		stream, table := b.query.Stream.Text, b.query.Table.Text
		for _, known := range []string{b.tableAlias, stream, table, stream + "." + table} {
			if strings.EqualFold(written, known) {
				return true
			}
		}
	}
	refuse(first.Start, excerpt(written)+" is not the table in FROM", "write the name that follows it alone; a table is read by SELECT * FROM g.table")
	return false
}
