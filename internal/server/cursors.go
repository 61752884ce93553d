package server

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// A cursor is a portal that SQL names. Its query runs from the first FETCH on, and only forward.

func (s *statement) compileDeclare(w *words) error {
	name := w.name()
	for w.accept("no", "scroll") || w.accept("insensitive") || w.accept("asensitive") {
	}
	if name == "" || !w.accept("cursor") {
		return w.expected("a name and CURSOR, which can only go forward")
	}
	held := w.accept("with", "hold")
	if w.accept("without", "hold"); !w.accept("for") {
		return w.expected("FOR")
	}
	// Blanks keep the places of errors.
	query := strings.Repeat(" ", w.token.Start) + s.text[w.token.Start:]
	s.inner = func(params []any) (ast.Statement, error) {
		parsed, err := parser.ParseUntyped(query, params)
		if _, isQuery := parsed.(*ast.Select); err == nil && !isQuery {
			return nil, w.expected("a query")
		}
		return parsed, err
	}
	s.tag, s.own = "DECLARE CURSOR", func(p *portal) error {
		c := p.conn
		columns, err := c.session.Describe(p.ctx, p.request(p.bound))
		switch {
		case err != nil:
			return explain(err, ruleError, s.text)
		case len(columns) > maxColumns:
			return errTooWide
		case c.portals[name] != nil:
			return fail("42P03", "cursor %.64q already exists", name)
		}
		cursor := c.newPortal(&statement{text: s.text, parsed: p.bound, tag: "SELECT", columns: columns, described: true})
		cursor.size, cursor.held = len(s.text)+p.size, held
		return c.keep(name, cursor)
	}
	return nil
}

func (s *statement) compileFetch(w *words) error {
	count := int64(1)
	if w.accept("forward"); w.accept("all") {
		count = math.MaxInt64
	} else if n, err := strconv.ParseInt(w.peek(), 10, 64); err == nil && n > 0 {
		count = n
		w.next()
	}
	_ = w.accept("next")
	_ = w.accept("from") || w.accept("in")
	if s.cursor = w.name(); s.cursor == "" {
		return w.expected("a number of rows, and a cursor")
	}
	s.own = func(p *portal) (err error) {
		cursor := p.conn.portals[s.cursor]
		if cursor == nil || cursor.own != nil || len(cursor.columns) != len(p.columns) {
			return noPortal(s.cursor)
		}
		defer context.AfterFunc(p.ctx, func() { cursor.stop(context.Cause(p.ctx)) })()
		cursor.formats = p.formats
		if _, err = cursor.advance(count); err != nil {
			p.conn.dropPortal(s.cursor)
		}
		p.count = cursor.count
		return err
	}
	return w.end()
}

func (s *statement) compileClose(w *words) {
	all, name := w.accept("all"), w.name()
	s.tag, s.own = "CLOSE CURSOR", func(p *portal) error {
		for other, cursor := range p.conn.portals {
			if cursor != p && (all || other == name) {
				p.conn.dropPortal(other)
			}
		}
		return nil
	}
}
