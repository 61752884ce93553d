package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// from reads an optional FROM, with its joins and scopes.
func (p *parser) from(query *ast.Select) {
	for more := p.accept("FROM"); more; more = p.acceptComma() {
		query.From = append(query.From, p.source(len(query.From)))
		for p.atJoin(p.token) {
			query.From = append(query.From, p.join(len(query.From)))
		}
	}
	if len(query.From) == 1 {
		query.Scope, query.From[0].Scope = query.From[0].Scope, ast.Scope{}
	}
	p.scope(&query.Scope)
}

// acceptComma leaves the comma of WINDOW 10,000 to be refused as such.
func (p *parser) acceptComma() bool {
	found := p.at(",") && p.after(p.token).Kind != lexer.Number
	if found {
		p.advance()
	}
	return found
}

func (p *parser) atJoin(t lexer.Token) bool {
	return p.is(t, "JOIN") || p.is(t, "INNER") || p.is(t, "LEFT") || p.is(t, "CROSS")
}

func (p *parser) join(before int) ast.Source {
	left, cross := p.at("LEFT"), p.at("CROSS")
	if !p.at("JOIN") {
		if p.advance(); left {
			p.accept("OUTER")
		}
	}
	p.expect("JOIN")
	source := p.source(before)
	switch source.Left = left; {
	case p.accept("ON"):
		source.On = p.expression(inJoin)
	case p.accept("USING"):
		if source.Shared = p.names(); source.Shared == nil {
			p.unexpected("columns in parentheses")
		}
	case !cross:
		refuse(p.place(p.token), "expected ON or USING (column), found "+p.describeToken(p.token), "say which rows go together, or write CROSS JOIN for every pair")
	}
	return source
}

// source reads an entry of FROM, which has others before it.
func (p *parser) source(before int) (source ast.Source) {
	if source.Pos = p.token.Start; before == maxTables {
		refuse(source.Pos, "FROM has more tables than the limit of "+value.Count(maxTables), "join some of them in a subquery")
	}
	if p.at("LATERAL") && p.is(p.after(p.token), "(") {
		p.refuseUnsupported(p.token)
	}
	switch {
	case p.at("("):
		if !p.atQuery() && !p.is(p.after(p.token), "(") && !p.is(p.after(p.token), "VALUES") {
			refuse(source.Pos, "a table or a join in parentheses is not supported", "write (SELECT * FROM ...), or leave the parentheses out")
		}
		source.Query = p.subquery()
	case p.atText():
		file := p.path()
		source.File, source.Options = &file, p.options()
	default:
		p.table(&source)
	}
	if source.Alias = p.tableAlias(&source, before > 0); source.Query != nil && source.Alias != "" {
		source.Columns = p.names()
	}
	p.scope(&source.Scope)
	return source
}

// table reads g, g.table or g.table(argument, ...).
func (p *parser) table(source *ast.Source) {
	if source.Stream = p.stream(); p.at(".") {
		p.advance()
		name := strings.ToLower(p.utf8Text(p.token))
		if p.token.Kind != lexer.Word && p.token.Kind != lexer.Quoted || name == "" {
			p.unexpected("the name of a table")
		}
		source.Table = ast.Name{Text: name, Pos: p.token.Start}
		p.advance()
	}
	if !p.at("(") {
		return
	}
	if p.advance(); p.accept(")") {
		return
	}
	for more := true; more; more = p.accept(",") {
		source.Args = append(source.Args, p.expression(inJoin))
	}
	p.expect(")")
}

var clauseWords = []string{"FROM", "WINDOW", "USING", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "EVERY"}

func (p *parser) tableAlias(source *ast.Source, joined bool) string {
	if p.at("AS") {
		p.advance()
		return p.name("an alias").Text
	}
	if !p.atName() || p.atJoin(p.token) || p.atSetOperator() || p.atScope() || joined && p.at("ON") {
		return ""
	}
	// A misspelt WINDOW or a missing USING must not pass for an alias, and be ignored.
	p.refuseUnsupported(p.token)
	remedy := p.missedSemicolon(p.token)
	next := p.after(p.token)
	if remedy == "" && !joined && source.Stream.Text != "" && !p.atJoin(next) && !p.is(next, ",") {
		remedy = p.nearest(p.token, clauseWords)
	}
	if remedy != "" {
		refuse(p.token.Start, "unexpected "+p.describeToken(p.token), remedy)
	}
	source.BareAlias = p.token.Start
	return p.name("an alias").Text
}

// atScope reports whether WINDOW, USING or THRESHOLD is next. The last is a name unless a value follows it.
func (p *parser) atScope() bool {
	if !p.at("THRESHOLD") {
		return p.at("WINDOW") || p.at("USING")
	}
	next := p.after(p.token)
	return next.Kind == lexer.Number || next.Kind == lexer.Parameter || next.Kind == lexer.String ||
		p.is(next, "-") || p.is(next, "+") || p.is(next, "NULL")
}

// scope reads WINDOW, THRESHOLD and USING, in any order. It leaves the USING (...) of a join.
func (p *parser) scope(scope *ast.Scope) {
	for {
		switch start := p.token.Start; {
		case p.at("USING") && p.is(p.after(p.token), "("):
			return
		case scope.Window == nil && p.accept("WINDOW"):
			scope.Window = &ast.Window{Span: p.span(), Pos: start}
		case scope.Using == nil && p.accept("USING"):
			if p.reserved(p.token) && !p.at("WINDOW") {
				p.unexpected("the name of a summary")
			}
			summary := p.summary()
			scope.Using = &summary
		case scope.Threshold == nil && p.at("THRESHOLD"):
			p.advance()
			at := p.token
			spelling, found := p.number()
			if p.skipCast(); !found {
				refuse(p.place(at), "THRESHOLD takes a finite number, not "+p.describeToken(at), "write the least weight that counts, as in THRESHOLD 0.9")
			}
			scope.Threshold = &ast.Threshold{Weight: finite(at.Start, spelling), Pos: start}
		default:
			return
		}
	}
}

// atLaterClause reports whether the next word goes on with the statement, and so is no part of a summary's name or length.
func (p *parser) atLaterClause() bool {
	return p.missedSemicolon(p.token) != "" || p.atJoin(p.token) || p.atSetOperator() || p.at("ON") || p.at("THRESHOLD")
}
