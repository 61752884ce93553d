package planner

import (
	"cmp"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

type knownScope struct {
	clauses ast.Scope
	*plan.Scope
}

// scope returns the same Scope for the same clauses, so that a repeated question is asked once.
func (p *planner) scope(stream *plan.Stream, clauses ast.Scope, pos int) *plan.Scope {
	for _, known := range p.scopes {
		if known.Stream == stream && known.clauses == clauses {
			return known.Scope
		}
	}
	scope, err := newScope(stream, clauses, pos)
	check(err)
	p.scopes = append(p.scopes, knownScope{clauses, scope})
	return scope
}

// scopeOf returns what a call of a graph function asks about.
func (b *block) scopeOf(call *ast.Expr) *plan.Scope {
	var stream *plan.Stream
	if qualifier := call.Qualifier; qualifier.Text != "" {
		if sources := b.qualified(qualifier); len(sources) == 1 && sources[0].stream != nil && !strings.EqualFold(sources[0].stream.Name, qualifier.Text) {
			return b.scope(sources[0].stream, b.inline.Or(sources[0].clauses), call.Pos)
		}
		if stream = b.catalog.Stream(qualifier.Text); stream == nil {
			check(b.catalog.NoStream(qualifier))
		}
	} else if stream = b.usualStream(call); stream == nil {
		refuse(call.Pos, "name one with FROM, choose one with USE, or make one with CREATE STREAM g", "there is no stream to ask for %s", call.Name)
	}
	return b.scope(stream, b.inline.Or(b.clausesOf(stream, call)), call.Pos)
}

// usualStream is that of the query's tables, else that of the query around it, else the one last used.
func (b *block) usualStream(call *ast.Expr) *plan.Stream {
	for at := b; at != nil; at = at.outer {
		if len(at.sources) == 1 && at.sources[0].stream != nil {
			return at.sources[0].stream
		}
		if streams := at.streams(); len(streams) == 1 {
			return streams[0]
		} else if len(streams) > 1 {
			refuse(call.Pos, "write "+streams[0].Name+"."+call.Name+" or "+streams[1].Name+"."+call.Name,
				"the query reads both %s and %s, so %s could ask either", streams[0].Name, streams[1].Name, call.Name)
		}
	}
	return b.catalog.Stream("")
}

// clausesOf returns the scope that the stream's tables have in FROM, or else the query's.
func (b *block) clausesOf(stream *plan.Stream, call *ast.Expr) ast.Scope {
	b.scoped = true
	var first *source
	for _, s := range b.sources {
		if s.stream != stream {
			continue
		}
		first = cmp.Or(first, s)
		if x, y := b.scope(stream, b.inline.Or(first.clauses), call.Pos), b.scope(stream, b.inline.Or(s.clauses), call.Pos); x.Span != y.Span || x.Threshold != y.Threshold {
			refuse(call.Pos, "write it after a table's alias, as in t."+call.Name, "the tables of %s have different scopes, so %s could mean either", stream.Name, call.Name)
		}
	}
	switch {
	case first != nil:
		return first.clauses
	case b.sources == nil && b.outer != nil:
		return b.clauses.Or(b.outer.clausesOf(stream, call))
	}
	return b.clauses
}

// checkScopeWasUsed keeps a scope from being ignored in silence.
func (b *block) checkScopeWasUsed() {
	if b.scoped || b.clauses == (ast.Scope{}) {
		return
	}
	if b.sources != nil {
		refuse(b.sel.From[0].Pos, "put it after a table of a stream", "WINDOW, THRESHOLD and USING apply to nothing in this query")
	}
	if stream := b.catalog.Stream(""); stream != nil {
		b.scope(stream, b.clauses, b.sel.Items[0].Expr.Pos)
	}
}

// oneStream is a catalog in which every name means one stream, or none.
type oneStream struct{ stream *plan.Stream }

func (c oneStream) Stream(string) *plan.Stream { return c.stream }

func (oneStream) NoStream(name ast.Name) error {
	return problem.At(name.Pos, "there is no stream %s", name.Text)
}

func (oneStream) File(file ast.File, _ []ast.Option) (*plan.File, error) {
	return nil, problem.At(file.Pos, "there is no file to read")
}
