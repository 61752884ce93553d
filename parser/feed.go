package parser

import "github.com/edgewise/edgewise/internal/sql/ast"

func init() {
	addStatement("CREATE FEED", "CREATE FEED f INTO g FROM 'file, glob or kafka://host:port/topic' [(option=value, ...)] [WHERE condition]", (*parser).createFeed)
	addStatement("DROP FEED", "DROP FEED [IF EXISTS] f", func(p *parser) *ast.DropFeed {
		return &ast.DropFeed{IfExists: p.acceptIf("EXISTS"), Feed: p.feedName()}
	})
	addStatement("SHOW FEEDS", "SHOW FEEDS", func(*parser) *ast.ShowFeeds { return &ast.ShowFeeds{} })
}

func (p *parser) feedName() ast.Name {
	if !p.atName() {
		p.unexpected("the name of a feed")
	}
	return p.stream()
}

func (p *parser) createFeed() *ast.CreateFeed {
	p.stored = "CREATE FEED"
	s := &ast.CreateFeed{IfNotExists: p.acceptIf("NOT", "EXISTS"), Feed: p.feedName()}
	s.Load.Stream = p.streamAfter("INTO")
	p.expect("FROM")
	if s.Load.File = p.path(); s.Load.Stream.Text == "" {
		s.Load.Stream = p.streamAfter("INTO")
	}
	p.accept("WITH")
	if s.Load.Options = p.options(); p.accept("WHERE") {
		s.Load.Where = p.condition()
	}
	s.Text = p.text[s.Feed.Pos:p.lastEnd]
	return s
}
