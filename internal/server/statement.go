package server

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

var errTooWide = fail("54011", "a result can have at most %d columns", maxColumns)

// statement is one statement of a client, parsed. An empty one has neither parsed nor own.
type statement struct {
	text   string
	parsed ast.Statement                             // for the engine
	own    func(*portal) error                       // for the server itself, such as SET; it may use parsed
	inner  func(params []any) (ast.Statement, error) // parses the query within a COPY ... TO STDOUT or a DECLARE
	cursor string                                    // that a FETCH reads
	tag    string                                    // of CommandComplete, without a count

	columns    []link.Column // nil if it gives no rows
	described  bool
	paramTypes []uint32
}

// query runs the statements of a Query message. As in PostgreSQL, none runs if one does not parse.
func (c *conn) query(text string) error {
	c.dropStatement("")
	c.dropPortal("")
	var statements []*statement
	var starts []int
	var err error
	failedAt := 0
	for start := 0; start < len(text) && err == nil; {
		length, _ := parser.Split(text[start:])
		var s *statement
		if s, err = c.compile(text[start:start+length], nil); err == nil && !s.empty() {
			statements, starts = append(statements, s), append(starts, start)
		}
		failedAt, start = start, start+length
	}
	if statements == nil && err == nil {
		c.send(&pgproto3.EmptyQueryResponse{})
	}
	for i := 0; i < len(statements) && err == nil; i++ {
		p := c.newPortal(statements[i])
		if failedAt, err = starts[i], c.findColumns(p.statement, p.bound); err == nil {
			if p.columns != nil {
				c.send(rowDescription(p.columns, nil))
			}
			err = p.run(0)
		}
		p.close()
	}
	if refusal, ok := errors.AsType[*failure](err); ok && !refusal.fatal {
		c.send(response("ERROR", err, text[:failedAt]))
	} else if err != nil {
		return err
	}
	return c.ready()
}

func (s *statement) empty() bool { return s.parsed == nil && s.own == nil }

// compile parses one statement, which is the server's own or else the engine's.
func (c *conn) compile(text string, paramTypes []uint32) (s *statement, err error) {
	if !utf8.ValidString(text) {
		return nil, fail("22021", "the statement is not UTF-8").try("set the client's encoding to UTF8")
	}
	s = &statement{text: text, paramTypes: paramTypes}
	w := newWords(text)
	verb := w.next()
	if s.tag = strings.ToUpper(verb); slices.Contains([]string{"create", "drop", "alter"}, verb) {
		s.tag += " " + strings.ToUpper(w.peek())
	}
	switch verb {
	case "copy":
		err = s.compileCopy(w)
	case "declare":
		err = s.compileDeclare(w)
	case "fetch":
		err = s.compileFetch(w)
	case "select":
		s.compileCatalog(w)
	default:
		err = s.compileCommand(verb, w)
	}
	if err == nil && (s.own == nil || s.inner != nil) {
		s.parsed, err = s.parse(standIns(paramTypes))
	}
	s.described = s.own != nil || s.parsed == nil
	return s, explain(err, syntaxError, text)
}

// standIns are what parameters of the given types are taken to be until they have values.
func standIns(oids []uint32) []any {
	params := make([]any, len(oids))
	for i, oid := range oids {
		if params[i], _ = decodeText([]byte("1"), oid); oid == oidTimestamp || oid == oidTimestampTZ {
			params[i] = time.Unix(1, 0).UTC()
		}
	}
	return params
}

// parse reads the engine's part of the statement.
func (s *statement) parse(params []any) (ast.Statement, error) {
	if s.inner != nil {
		return s.inner(params)
	}
	return parser.ParseUntyped(s.text, params)
}

// findColumns asks the engine once, so that a prepared statement keeps the types that its client was told.
func (c *conn) findColumns(s *statement, bound ast.Statement) (err error) {
	if s.cursor != "" {
		if c.portals[s.cursor] == nil {
			return noPortal(s.cursor)
		}
		s.columns = c.portals[s.cursor].columns
	} else if !s.described {
		s.columns, err = c.columnsOf(bound, s.text)
		s.described = err == nil
	}
	return err
}

func (c *conn) columnsOf(bound ast.Statement, text string) ([]link.Column, error) {
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	defer c.supervise(stop)()
	columns, err := c.session.Describe(ctx, link.Call{Statement: bound})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if len(columns) > maxColumns {
		return nil, errTooWide
	}
	return columns, explain(err, ruleError, text)
}
