package parser

import (
	"math"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// block reads what follows the word SELECT, up to a set operator.
func (p *parser) block() *ast.Select {
	query := &ast.Select{Limit: -1}
	if query.Distinct = p.at("DISTINCT"); query.Distinct || p.at("ALL") {
		p.advance()
	}
	if lack, found := lookUp(p, selectModifiers, p.token); found {
		lack.refuse(p.token.Start)
	}
	var terms []term
	if p.blocks == 1 {
		terms = p.room[:0]
	}
	terms = p.scan(terms, inClauses)
	if len(terms) == 0 || p.at("FROM") || p.atScope() {
		// A slip in the list comes first in the text, and explains what follows it.
		if len(terms) == 0 || !terms[len(terms)-1].class.endsItem() {
			p.parseShape(terms)
		}
		terms = append(terms, term{Token: p.token, class: sourceClass})
		p.from(query)
		// Anything else would pass, before sqlparser, for more of FROM.
		if next := p.classify(sourceClass, 0); !next.startsClause() && next != pastClass && next != closeClass && !p.atSetOperator() {
			p.unexpected("a clause such as WHERE")
		}
		terms = p.scan(terms, inClauses)
	}
	b := builder{p: p, terms: terms}
	b.selection(query, p.grammar(terms))
	p.limits(query)
	if p.at("FROM") || p.atScope() {
		refuse(p.token.Start, strings.ToUpper(p.spelling(p.token))+" is out of place", "the form is "+selectForm)
	}
	return query
}

// condition reads one expression.
func (p *parser) condition() *ast.Expr { return p.expression(inCondition) }

func (p *parser) expression(where place) *ast.Expr {
	var room [16]term
	terms := p.scan(append(room[:0], term{class: conditionClass}), where)
	b := builder{p: p, terms: terms, next: 1}
	return b.expr(p.grammar(terms).Where.Expr)
}

// ordering reads the ORDER BY and LIMIT that follow a query in parentheses.
func (p *parser) ordering(query *ast.Select) {
	if p.at("ORDER") {
		terms := p.scan([]term{{class: starClass}}, inClauses)
		b := builder{p: p, terms: terms, next: 1}
		b.clauses(query, p.grammar(terms))
	}
	p.limits(query)
}

// limits reads LIMIT and OFFSET, in either order, or LIMIT offset, count.
func (p *parser) limits(query *ast.Select) {
	offset := p.accept("OFFSET")
	if offset {
		query.Offset = max(p.rowCount(), 0)
	}
	if !p.accept("LIMIT") {
		return
	}
	if !p.accept("ALL") {
		query.Limit = p.rowCount()
	}
	switch {
	case offset:
	case p.accept("OFFSET"):
		query.Offset = max(p.rowCount(), 0)
	case p.accept(","):
		query.Offset, query.Limit = max(query.Limit, 0), p.rowCount()
	}
}

// rowCount reads a whole number. As in SQLite, a negative one means none, which is -1.
func (p *parser) rowCount() int64 {
	start := p.token.Start
	spelling, found := p.number()
	if !found {
		p.unexpected("a number of rows")
	}
	p.skipCast()
	count, _ := value.Number(numberValue(start, spelling))
	if count != math.Trunc(count) {
		refuse(start, "a number of rows must be whole", "leave out the fraction")
	}
	const moreThanAnyTable = 1 << 53
	return int64(min(max(count, -1), moreThanAnyTable))
}
