package parser

import "github.com/edgewise/edgewise/internal/sql/ast"

func init() {
	addStatement("WATCH", "WATCH SELECT ... EVERY n EDGES [WHEN condition], or EVERY n MINUTES", (*parser).watch)
	addStatement("UNWATCH", "UNWATCH", func(*parser) *ast.Unwatch { return &ast.Unwatch{} })
}

func (p *parser) watch() *ast.Watch {
	watch := &ast.Watch{Select: p.selectStatement()}
	p.expect("EVERY")
	if watch.Every = p.span(); watch.Every.IsZero() {
		p.unexpected("a length, such as 1000 EDGES or 5 MINUTES")
	}
	if p.accept("WHEN") {
		watch.Select.When = p.condition()
	}
	return watch
}
