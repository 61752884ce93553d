package parser

import (
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func init() {
	addStatement("WATCH", "WATCH SELECT ... EVERY n EDGES [WHEN condition] [ON CHANGE], or EVERY n MINUTES, or WATCH g.merges", (*parser).watch)
	addStatement("UNWATCH", "UNWATCH", func(*parser) *ast.Unwatch { return &ast.Unwatch{} })
	addStatement("CREATE WATCH", "CREATE WATCH w AS SELECT ... EVERY ... TO 'file.jsonl', or AS g.merges TO 'kafka://host:port/topic'", (*parser).createWatch)
	addStatement("DROP WATCH", "DROP WATCH [IF EXISTS] w", func(p *parser) *ast.DropWatch {
		return &ast.DropWatch{IfExists: p.acceptIf("EXISTS"), Name: p.watchName()}
	})
	addStatement("SHOW WATCHES", "SHOW WATCHES", func(*parser) *ast.ShowWatches { return &ast.ShowWatches{} })
}

func (p *parser) watch() *ast.Watch {
	watch, start := &ast.Watch{}, p.token.Start
	when := &watch.When
	switch {
	case p.atName() && p.is(p.after(p.token), "."):
		watch.Merges = p.stream()
		p.expect(".")
		if !p.at("MERGES") {
			refuse(p.token.Start, "of a stream's tables only merges can be watched by name", "write WATCH SELECT * FROM g.table EVERY n EDGES ON CHANGE")
		}
		p.advance()
	case p.at("MERGES"):
		watch.Merges.Pos = start
		p.advance()
	default:
		watch.Select = p.selectStatement()
		p.expect("EVERY")
		if watch.Every = p.span(); watch.Every.IsZero() {
			p.unexpected("a length, such as 1000 EDGES or 5 MINUTES")
		}
		when, watch.OnChange = &watch.Select.When, p.onChange()
	}
	if p.accept("WHEN") {
		*when = p.condition()
		watch.OnChange = watch.OnChange || watch.Select != nil && p.onChange()
	}
	watch.Text = p.text[start:p.lastEnd]
	return watch
}

func (p *parser) onChange() bool {
	if !p.accept("ON") {
		return false
	}
	p.expect("CHANGE")
	return true
}

func (p *parser) createWatch() *ast.CreateWatch {
	p.stored = "CREATE WATCH"
	create := &ast.CreateWatch{IfNotExists: p.acceptIf("NOT", "EXISTS"), Name: p.watchName()}
	p.expect("AS")
	create.Watch = p.watch()
	p.expect("TO")
	create.Target, create.Options = p.path(), p.options()
	return create
}

func (p *parser) watchName() ast.Name {
	if p.token.Kind != lexer.Word && p.token.Kind != lexer.Quoted {
		p.unexpected("the name of a watch")
	}
	return p.stream()
}
