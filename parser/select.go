package parser

import (
	"math"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// query reads what follows the word SELECT.
func (p *parser) query() *ast.Select {
	query := &ast.Select{Limit: -1}
	if query.Distinct = p.at("DISTINCT"); query.Distinct || p.at("ALL") {
		p.advance()
	}
	if lack, found := lookUp(p, selectModifiers, p.token); found {
		lack.refuse(p.token.Start)
	}
	var room [16]term
	terms := p.scan(room[:0], false)
	b := builder{p: p, query: query}
	if len(terms) == 0 || p.at("FROM") || p.at("WINDOW") || p.at("USING") {
		// A slip in the list comes first in the text, and explains what follows it.
		if len(terms) == 0 || !terms[len(terms)-1].class.endsItem() {
			p.parseShape(terms)
		}
		terms = append(terms, term{Token: p.token, class: sourceClass})
		b.tableAlias = p.source(query)
		// Anything else would pass, before sqlparser, for more of FROM.
		if next := p.classify(sourceClass, 0); !next.startsClause() && next != pastClass && next != closeClass {
			p.unexpected("a clause such as WHERE")
		}
		terms = p.scan(terms, false)
	}
	b.terms = terms
	b.selection(p.grammar(terms))
	p.limits(query)
	switch {
	case p.at("FROM") || p.at("WINDOW") || p.at("USING"):
		refuse(p.token.Start, strings.ToUpper(p.spelling(p.token))+" is out of place", "the form is "+selectForm)
	case p.at("INTO"):
		refuse(p.token.Start, "SELECT ... INTO is not supported", "write COPY (SELECT ...) TO 'file'")
	}
	return query
}

// condition reads one expression.
func (p *parser) condition() *ast.Expr {
	var room [16]term
	terms := p.scan(append(room[:0], term{class: conditionClass}), true)
	b := builder{p: p, terms: terms, next: 1}
	return b.expr(p.grammar(terms).Where.Expr)
}

// source reads FROM, WINDOW and USING, and returns the table's alias.
func (p *parser) source(query *ast.Select) (alias string) {
	if p.accept("FROM") {
		p.table(query)
		alias = p.tableAlias(query)
		if p.at(",") {
			join.refuse(p.token.Start)
		}
	}
	for {
		switch start := p.token.Start; {
		case query.Window == nil && p.accept("WINDOW"):
			query.Window = &ast.Window{Span: p.span(), Pos: start}
		case query.Using == nil && p.accept("USING"):
			if p.reserved(p.token) && !p.at("WINDOW") {
				p.unexpected("the name of a summary")
			}
			summary := p.summary()
			query.Using = &summary
		default:
			return alias
		}
	}
}

// table reads g or g.table.
func (p *parser) table(query *ast.Select) {
	if query.Stream = p.stream(); !p.at(".") {
		return
	}
	p.advance()
	name := strings.ToLower(p.utf8Text(p.token))
	if p.token.Kind != lexer.Word && p.token.Kind != lexer.Quoted || name == "" {
		p.unexpected("the name of a table")
	}
	query.Table = ast.Name{Text: name, Pos: p.token.Start}
	p.advance()
}

var clauseWords = []string{"FROM", "WINDOW", "USING", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "EVERY"}

func (p *parser) tableAlias(query *ast.Select) string {
	if p.at("AS") {
		if p.advance(); !p.atName() {
			p.unexpected("an alias")
		}
	} else if !p.atName() {
		return ""
	} else {
		// A misspelt WINDOW or a missing USING must not pass for an alias, and be ignored.
		p.refuseUnsupported(p.token)
		for _, remedy := range []string{p.missedSemicolon(p.token), p.nearest(p.token, clauseWords)} {
			if remedy != "" {
				refuse(p.token.Start, "unexpected "+p.describeToken(p.token), remedy)
			}
		}
		if query.Table.Text == "" {
			refuse(p.token.Start, "unexpected "+p.describeToken(p.token), "put USING before a summary, a dot before a table, or AS before an alias")
		}
	}
	alias := p.utf8Text(p.token)
	p.advance()
	return alias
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
	count, _ := value.Number(numberValue(start, spelling))
	if count != math.Trunc(count) {
		refuse(start, "a number of rows must be whole", "leave out the fraction")
	}
	const moreThanAnyTable = 1 << 53
	return int64(min(max(count, -1), moreThanAnyTable))
}

// selectStatement reads a whole query.
func (p *parser) selectStatement() *ast.Select {
	p.expect("SELECT")
	return p.query()
}
