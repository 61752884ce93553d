package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func (p *parser) load(follow bool) *ast.Load {
	load := &ast.Load{Follow: follow}
	if p.at("FROM") || p.atName() && p.is(p.after(p.token), "FROM") {
		load.Stream = p.streamBefore("FROM")
	} else if p.atName() && p.after(p.token).Kind == lexer.String {
		refuse(p.token.Start, "expected a file, or a stream and FROM, found "+p.describeToken(p.token), p.usage())
	}
	load.File, load.Options = p.input(), p.options()
	if load.Stream.Text == "" {
		load.Stream = p.streamAfter("INTO")
	}
	if load.Options == nil {
		if p.at("WITH") && p.is(p.after(p.token), "(") {
			p.advance()
		}
		load.Options = p.options()
	}
	if p.accept("WHERE") {
		load.Where = p.condition()
	}
	return load
}

func (p *parser) merge() *ast.Merge {
	merge := &ast.Merge{}
	if p.at("STDIN") || p.at("INTO") {
		p.unexpected("a stream or a file")
	}
	merge.From, merge.File = p.streamOrFile()
	merge.Stream = p.streamAfter("INTO")
	return merge
}

func (p *parser) streamOrFile() (ast.Name, *ast.File) {
	// A word that runs on into . / * or - is a path that lacks its quotes.
	rest := p.text[p.token.End:]
	runsOn := strings.IndexAny(rest[:min(1, len(rest))], `./\*-:`) == 0 && p.after(p.token).Start == p.token.End
	if p.atName() && !runsOn {
		return p.stream(), nil
	}
	if p.atEnd() {
		p.unexpected("a stream or a file")
	}
	file := p.input()
	return ast.Name{}, &file
}

func (p *parser) copy() *ast.Copy {
	var query *ast.Select
	if start := p.token.Start; p.accept("(") {
		query = p.selectStatement()
		p.expect(")")
	} else {
		if !p.atName() {
			p.unexpected("a table")
		}
		source := ast.Source{Pos: start}
		p.table(&source)
		query = ast.All(source)
		if p.scope(&query.Scope); p.at("FROM") {
			refuse(p.token.Start, "COPY ... FROM is not supported", "write LOAD 'file' INTO g")
		}
	}
	p.expect("TO")
	return &ast.Copy{Select: query, File: p.path()}
}
