package server

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/footer"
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
	copied func(params []any) (ast.Statement, error) // parses the query of a COPY ... TO STDOUT
	tag    string                                    // of CommandComplete, without a count

	columns    []link.Column // nil if it gives no rows
	described  bool
	paramTypes []uint32
}

// portal is a statement with its parameters, on its way through a run.
type portal struct {
	*statement
	conn    *conn
	ctx     context.Context
	stop    context.CancelCauseFunc
	bound   ast.Statement // parsed, with the values of the parameters
	formats []int16       // of the columns, as Bind gave them
	count   int64         // for CommandComplete
	size    int           // bytes that it holds
	done    bool
	// Set only while it is read in parts:
	limit   int64
	pause   func(error) bool
	resume  func() (error, bool)
	abandon func()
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
	case "select":
		s.compileCatalog(w)
	default:
		err = s.compileCommand(verb, w)
	}
	if err == nil && (s.own == nil || s.copied != nil) {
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
	if s.copied != nil {
		return s.copied(params)
	}
	return parser.ParseUntyped(s.text, params)
}

// findColumns asks the engine once, so that a prepared statement keeps the types that its client was told.
func (c *conn) findColumns(s *statement, bound ast.Statement) (err error) {
	if !s.described {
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

func (c *conn) newPortal(s *statement) *portal {
	p := &portal{statement: s, conn: c, bound: s.parsed}
	p.ctx, p.stop = context.WithCancelCause(context.Background())
	return p
}

// work runs the statement from start to end.
func (p *portal) work() error {
	switch {
	case p.own != nil:
		return p.own(p)
	case p.columns != nil:
		return p.call(p.bound, &engine.Session{OnResult: p.page(p.columns, p.row)})
	}
	return p.call(p.bound, &engine.Session{})
}

func (p *portal) request(parsed ast.Statement) link.Call {
	c := p.conn
	return link.Call{Statement: parsed, ReadOnly: c.user == readerName || c.transaction.readOnly || c.settings.readOnly}
}

// call has the engine run a statement.
func (p *portal) call(parsed ast.Statement, out *engine.Session) error {
	c := p.conn
	if out.OnMessage == nil {
		out.OnMessage = p.message
	}
	if p.pause == nil { // or other messages are read while it waits
		defer c.listenForHangUp()()
	}
	err := c.session.Execute(p.ctx, p.request(parsed), out)
	if load, ok := parsed.(*ast.Load); link.Writes(parsed) && (err == nil || ok && load.Follow) {
		c.transaction.wrote = true
	}
	if refusal, ok := errors.AsType[*failure](err); ok {
		return refusal
	} else if errors.Is(err, errGone) {
		return errGone
	}
	return explain(err, dataError, p.text)
}

// page returns the function that passes a result's rows to each, and its footer to the client.
func (p *portal) page(columns []link.Column, each func([]any) error) func(*engine.Result) error {
	return func(result *engine.Result) error {
		if len(result.Columns) != len(columns) {
			return fail("0A000", "cached plan must not change result type").try("prepare the statement again")
		}
		for _, row := range result.Rows {
			if err := each(row); err != nil {
				return err
			}
		}
		if p.conn.settings.level <= engine.Notice {
			for _, line := range footer.Lines(p.conn.advice.Fresh(result.Answers)) {
				p.conn.send(notice(engine.Notice, line))
			}
		}
		return p.ctx.Err()
	}
}

// message takes a count from a status such as "INSERT 2", and makes a notice of what a tag cannot hold.
func (p *portal) message(m engine.Message) {
	if m.Level == engine.Status {
		rest, tagged := strings.CutPrefix(m.Text, p.tag+" ")
		first, _, more := strings.Cut(rest, " ")
		p.count, _ = strconv.ParseInt(strings.ReplaceAll(first, ",", ""), 10, 64)
		if tagged && !more || m.Text == p.tag {
			return
		}
	}
	p.tell(max(m.Level, engine.Notice), m.Text)
}

func (p *portal) tell(level engine.Level, text string) {
	if level >= p.conn.settings.level {
		p.conn.send(notice(level, text))
	}
}

func (p *portal) complete() {
	tag := p.tag
	switch {
	case p.empty():
		p.conn.send(&pgproto3.EmptyQueryResponse{})
		return
	case tag == "INSERT":
		tag += " 0 " + strconv.FormatInt(p.count, 10)
	case tag == "DELETE" || tag == "COPY":
		tag += " " + strconv.FormatInt(p.count, 10)
	case p.columns != nil && tag != "SHOW":
		tag = "SELECT " + strconv.FormatInt(p.count, 10)
	}
	p.conn.send(&pgproto3.CommandComplete{CommandTag: []byte(tag)})
}
