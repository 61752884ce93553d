package server

import (
	"context"
	"errors"
	"iter"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/footer"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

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
	held    bool // it is a cursor that outlasts its transaction
	// Set only while it is read in parts:
	limit   int64
	pause   func(outcome) bool
	resume  func() (outcome, bool)
	abandon func()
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
	case tag == "DELETE" || tag == "COPY" || tag == "FETCH":
		tag += " " + strconv.FormatInt(p.count, 10)
	case p.columns != nil && tag != "SHOW":
		tag = "SELECT " + strconv.FormatInt(p.count, 10)
	}
	p.conn.send(&pgproto3.CommandComplete{CommandTag: []byte(tag)})
}

// outcome is how a part of a run ends.
type outcome struct {
	suspended bool
	err       error
}

// run answers an Execute: with the rest of the statement's rows, or at most limit of them if that is positive.
func (p *portal) run(limit int64) error {
	defer p.conn.supervise(p.stop)()
	if p.cursor != "" {
		limit = 0 // a FETCH has its own
	}
	suspended, err := p.advance(limit)
	if suspended {
		p.conn.send(&pgproto3.PortalSuspended{})
	} else if err == nil {
		p.complete()
	}
	return err
}

func (p *portal) advance(limit int64) (suspended bool, err error) {
	if p.count, p.limit = 0, limit; p.done || p.empty() {
		return false, nil
	}
	if p.resume == nil && limit > 0 && p.columns != nil {
		p.resume, p.abandon = iter.Pull(func(yield func(outcome) bool) {
			p.pause = yield
			yield(outcome{err: p.work()})
		})
	}
	var end outcome
	if p.resume != nil {
		end, _ = p.resume()
	} else {
		end.err = p.work()
	}
	if p.done, err = !end.suspended, end.err; err != nil && err != errGone && p.ctx.Err() != nil {
		err = context.Cause(p.ctx)
	}
	return end.suspended, err
}

// row sends one row, first waiting for the next Execute if this one has had all that it asked for.
func (p *portal) row(cells []any) (err error) {
	if p.limit > 0 && p.count == p.limit && !p.pause(outcome{suspended: true}) {
		return errCancelled
	}
	c := p.conn
	p.count++
	if c.out, err = appendRow(c.out, cells, p.columns, p.formats); err == nil && len(c.out) >= sendSize {
		err = c.flush()
	}
	return err
}

func (p *portal) close() {
	if p.stop(errCancelled); p.abandon != nil {
		p.abandon()
	}
}
