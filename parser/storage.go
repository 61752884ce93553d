package parser

import "github.com/edgewise/edgewise/internal/sql/ast"

func init() {
	addStatement("VACUUM", "VACUUM", func(p *parser) *ast.Vacuum {
		p.accept("FULL") // as PostgreSQL calls the kind that rewrites
		return &ast.Vacuum{}
	})
	addStatement("CHECK DATABASE", "CHECK DATABASE ['file']", func(p *parser) *ast.CheckDatabase {
		if p.atEnd() {
			return &ast.CheckDatabase{}
		}
		return &ast.CheckDatabase{File: p.path()}
	})
	addStatement("SALVAGE DATABASE", "SALVAGE DATABASE ['file'] TO 'new file'", func(p *parser) *ast.Salvage {
		s := &ast.Salvage{}
		if !p.at("TO") {
			s.From = p.path()
		}
		p.expect("TO")
		s.To = p.path()
		return s
	})
}
