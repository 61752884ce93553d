package parser

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// wholeQuery reads a statement that is a query, whose first token has been read.
func (p *parser) wholeQuery() *ast.Select {
	p.token = p.after(lexer.Token{})
	query := p.selectStatement()
	if p.at("INTO") {
		refuse(p.token.Start, "SELECT ... INTO is not supported", "write COPY (SELECT ...) TO 'file', or CREATE STREAM h AS SELECT ...")
	}
	return query
}

// selectStatement reads a whole query, with its WITH and its set operators.
func (p *parser) selectStatement() *ast.Select {
	if p.depth++; p.depth > maxSubqueries+1 {
		refuse(p.token.Start, "the query is nested deeper than the limit of "+value.Count(maxSubqueries), "name its parts with WITH")
	}
	with := p.with()
	start := p.token.Start
	query, enclosed := p.operand()
	// As in SQLite, the operators all bind alike, from left to right.
	for p.atSetOperator() {
		if !enclosed && (query.OrderBy != nil || query.Limit >= 0 || query.Offset > 0) {
			refuse(p.token.Start, "ORDER BY and LIMIT come after the last query of "+strings.ToUpper(p.spelling(p.token)), "or put the query before it in parentheses")
		}
		source := ast.Source{Pos: p.token.Start}
		source.Set = &ast.Set{Left: query, Operator: p.setOperator()}
		source.Set.Right, enclosed = p.operand()
		if query = ast.All(source); !enclosed {
			last := source.Set.Right
			query.OrderBy, query.Limit, query.Offset = last.OrderBy, last.Limit, last.Offset
			last.OrderBy, last.Limit, last.Offset = nil, -1, 0
		}
	}
	if enclosed && (with != nil || p.at("ORDER") || p.at("LIMIT") || p.at("OFFSET")) {
		query = ast.All(ast.Source{Query: query, Pos: start})
		p.ordering(query)
	}
	if p.depth--; with != nil {
		query.With = with
	}
	return query
}

func (p *parser) operand() (query *ast.Select, enclosed bool) {
	if p.at("(") {
		return p.subquery(), true
	}
	if p.blocks++; p.blocks > maxBlocks {
		refuse(p.token.Start, "the statement has more SELECTs than the limit of "+value.Count(maxBlocks), "put the rows in a file, and read that with FROM 'file'")
	}
	if p.at("VALUES") {
		refuse(p.token.Start, "VALUES as a query is not supported", "write SELECT ... UNION ALL SELECT ...")
	}
	p.expect("SELECT")
	return p.block(), false
}

// subquery reads a query in parentheses.
func (p *parser) subquery() *ast.Select {
	p.expect("(")
	query := p.selectStatement()
	p.expect(")")
	return query
}

func (p *parser) with() (list []ast.Common) {
	if !p.at("WITH") {
		return nil
	}
	if p.advance(); p.at("RECURSIVE") && !p.is(p.after(p.token), "AS") && !p.is(p.after(p.token), "(") {
		refuse(p.token.Start, "WITH RECURSIVE is not supported", "follow edges with g.neighbors(v, hops), g.path(u, v) or component(v)")
	}
	for more := true; more; more = p.accept(",") {
		common := ast.Common{Name: p.name("a name for the query"), Columns: p.names()}
		if slices.ContainsFunc(list, func(other ast.Common) bool { return strings.EqualFold(other.Name.Text, common.Name.Text) }) {
			refuse(common.Name.Pos, "WITH names "+excerpt(common.Name.Text)+" twice", "give each query a name of its own")
		}
		p.expect("AS")
		if p.at("MATERIALIZED") {
			p.advance() // a query of WITH never runs twice anyway
		}
		common.Query = p.subquery()
		list = append(list, common)
	}
	if p.at("INSERT") || p.at("DELETE") {
		refuse(p.token.Start, "WITH before "+strings.ToUpper(p.spelling(p.token))+" is not supported", "put WITH just before the SELECT")
	}
	return list
}

// name reads an alias, or the name of a column or of a query.
func (p *parser) name(what string) ast.Name {
	if !p.atName() || p.unquoted(p.token) == "" {
		p.unexpected(what)
	}
	name := ast.Name{Text: p.utf8Text(p.token), Pos: p.token.Start}
	p.advance()
	return name
}

// names reads an optional list of columns in parentheses.
func (p *parser) names() (list []ast.Name) {
	if !p.at("(") {
		return nil
	}
	p.advance()
	for more := true; more; more = p.accept(",") {
		if p.token.Kind == lexer.Word { // here no keyword could mean anything else
			list = append(list, ast.Name{Text: p.utf8Text(p.token), Pos: p.token.Start})
			p.advance()
		} else {
			list = append(list, p.name("the name of a column"))
		}
	}
	p.expect(")")
	return list
}

func (p *parser) isSetOperator(t lexer.Token) bool {
	return p.is(t, "UNION") || p.is(t, "INTERSECT") || p.is(t, "EXCEPT")
}

func (p *parser) atSetOperator() bool { return p.isSetOperator(p.token) }

func (p *parser) setOperator() string {
	t := p.token
	operator := strings.ToUpper(p.spelling(t))
	if p.advance(); p.accept("DISTINCT") || !p.accept("ALL") {
		return operator
	}
	if operator != "UNION" {
		refuse(t.Start, operator+" ALL is not supported", "leave out ALL, or use IN and NOT IN to keep repeats")
	}
	return "UNION ALL"
}

// startsQuery reports whether a query starts at t. One that starts with a parenthesis
// counts only if a set operator follows, as it is otherwise a value that may be part of a sum.
func (p *parser) startsQuery(t lexer.Token) bool {
	switch {
	case p.is(t, "WITH"):
		next := p.after(t)
		return (next.Kind == lexer.Word || next.Kind == lexer.Quoted) && classOf[strings.ToUpper(p.spelling(next))] == nameClass
	case !p.is(t, "("):
		return p.is(t, "SELECT")
	}
	open := 0
	for ; p.is(t, "(") && open <= maxNesting; open++ {
		t = p.after(t)
	}
	if open > maxNesting || !p.startsQuery(t) {
		return false
	}
	for ; open > 0 && t.Kind != lexer.End; t = p.after(t) {
		if p.is(t, "(") {
			open++
		} else if p.is(t, ")") {
			open--
		}
	}
	return p.isSetOperator(t)
}

// atQuery reports whether a query is next, in parentheses or not.
func (p *parser) atQuery() bool {
	return p.at("SELECT") || p.at("WITH") || p.at("(") && p.startsQuery(p.after(p.token))
}
