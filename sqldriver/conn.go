package sqldriver

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/parser"
)

// conn is a session. It is its own transaction too, since that only notes what happens.
type conn struct {
	session         link.Conn[*engine.Session]
	owned           *engine.DB // closed with it, if not nil
	readOnly, wrote bool
}

func (c *conn) Close() error {
	if c.session.Close(); c.owned != nil {
		return c.owned.Close()
	}
	return nil
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

func (c *conn) BeginTx(_ context.Context, options driver.TxOptions) (driver.Tx, error) {
	if sql.IsolationLevel(options.Isolation) > sql.LevelReadCommitted {
		return nil, errors.New("each statement sees its own state, so the only isolation level is read committed")
	}
	c.readOnly, c.wrote = options.ReadOnly, false
	return c, nil
}

func (c *conn) Commit() error {
	c.readOnly = false
	return nil
}

func (c *conn) Rollback() error {
	if c.readOnly = false; c.wrote {
		return errors.New("cannot roll back a write, since each statement commits itself")
	}
	return nil
}

// CheckNamedValue lets through the integers that are too large for database/sql, as they may be names.
func (c *conn) CheckNamedValue(arg *driver.NamedValue) error {
	if arg.Name != "" {
		return errors.New("parameters have numbers, not names: write $1, $2")
	}
	if _, ok := arg.Value.(uint64); ok {
		return nil
	}
	return driver.ErrSkip
}

// parse returns the statements of text, and where each starts.
func parse(text string, args []driver.NamedValue) (statements []ast.Statement, starts []int, err error) {
	params := make([]any, len(args))
	for i, arg := range args {
		params[i] = arg.Value
	}
	if wanted := lexer.Parameters(text); len(args) > wanted {
		return nil, nil, problem.New("the SQL has %d parameters, but %d were given; they are written $1, $2", wanted, len(args))
	}
	for start := 0; start < len(text); {
		length, _ := parser.Split(text[start:])
		statement, err := parser.ParseWith(text[start:start+length], params)
		if _, isWatch := statement.(*ast.Watch); isWatch {
			err = problem.Try(problem.New("database/sql has no way to hand over the rows of a WATCH"), "use CREATE WATCH, or engine.DB.Run")
		}
		if err != nil {
			return nil, nil, moved(err, start)
		}
		if statement != nil {
			statements, starts = append(statements, statement), append(starts, start)
		}
		start += length
	}
	return statements, starts, nil
}

// moved places an error in the whole text, of which its statement is the part from start on.
func moved(err error, start int) error {
	if err == nil {
		return nil
	}
	failure := problem.Place(-1, err).(*engine.Error)
	if failure.Offset >= 0 {
		failure.Offset += start
	}
	return failure
}

func (c *conn) execute(ctx context.Context, statement ast.Statement, out *engine.Session) error {
	err := c.session.Execute(ctx, link.Call{Statement: statement, ReadOnly: c.readOnly}, out)
	c.wrote = c.wrote || err == nil && link.Writes(statement)
	return err
}

func (c *conn) ExecContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Result, error) {
	statements, starts, err := parse(text, args)
	if err != nil {
		return nil, err
	}
	return c.executeAll(ctx, statements, starts)
}

func (c *conn) executeAll(ctx context.Context, statements []ast.Statement, starts []int) (affected driver.RowsAffected, err error) {
	out := sessionOf(ctx)
	onMessage := out.OnMessage
	out.OnMessage = func(m engine.Message) {
		if words := strings.Fields(m.Text); m.Level == engine.Status && len(words) > 1 && strings.Contains("INSERT DELETE LOAD COPY", words[0]) {
			count, _ := strconv.ParseInt(strings.ReplaceAll(words[1], ",", ""), 10, 64)
			affected += driver.RowsAffected(count)
		}
		if onMessage != nil {
			onMessage(m)
		}
	}
	for i, statement := range statements {
		if err := c.execute(ctx, statement, &out); err != nil {
			return 0, moved(err, starts[i])
		}
	}
	return affected, nil
}

// QueryContext gives the rows of the last statement, after running those before it.
func (c *conn) QueryContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Rows, error) {
	statements, starts, err := parse(text, args)
	if err != nil || statements == nil {
		return nil, cmp.Or(err, errors.New("there is no statement"))
	}
	last := len(statements) - 1
	if _, err := c.executeAll(ctx, statements[:last], starts); err != nil {
		return nil, err
	}
	return c.query(ctx, statements[last], starts[last])
}

func (c *conn) Prepare(text string) (driver.Stmt, error) { return statement{c, text}, nil }

// statement is parsed at each use, with its values. The parser keeps the shapes of queries, so that is quick.
type statement struct {
	conn *conn
	text string
}

func (s statement) Close() error  { return nil }
func (s statement) NumInput() int { return lexer.Parameters(s.text) }

func (s statement) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.conn.ExecContext(ctx, s.text, args)
}

func (s statement) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.conn.QueryContext(ctx, s.text, args)
}

func (s statement) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), numbered(args))
}

func (s statement) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), numbered(args))
}

func numbered(args []driver.Value) (named []driver.NamedValue) {
	for i, arg := range args {
		named = append(named, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	return named
}
