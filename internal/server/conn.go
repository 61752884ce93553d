package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/footer"
	"github.com/edgewise/edgewise/internal/link"
)

const (
	// sendSize is how much output gathers before it is sent unasked.
	sendSize = 64 << 10
	// graceTime is how long a client has to take what is being sent, once its statement is stopped.
	graceTime = 2 * time.Second
)

// conn is one client. Its fields belong to the goroutine of serve, except where they say otherwise.
type conn struct {
	server      *Server
	raw, socket net.Conn // the same, or TLS over raw
	in          *bufio.Reader
	backend     *pgproto3.Backend
	out         []byte     // whole messages that are not sent yet
	writing     sync.Mutex // held to write to socket, as watches do too
	broken      bool       // a write failed; under writing

	id      uint32
	secret  [4]byte
	user    string
	advice  footer.Advice
	session link.Conn[*engine.Session]
	alerts  alerts

	settings    settings
	transaction transaction
	statements  map[string]*statement
	portals     map[string]*portal
	held        int  // bytes of the statements and portals
	skipping    bool // an extended query failed, so messages are passed over until Sync

	timeout, hangUp *time.Timer // of the running statement
	listened        chan struct{}

	mutex     sync.Mutex              // for these, which other goroutines use to stop it:
	stop      context.CancelCauseFunc // nil unless a statement is running
	stopped   bool                    // so the socket has deadlines
	idle      bool
	finishing bool
}

func newConn(s *Server, socket net.Conn) *conn {
	c := &conn{server: s, raw: socket, socket: socket, statements: map[string]*statement{}, portals: map[string]*portal{}}
	c.timeout, c.hangUp, c.listened = idleTimer(func() { c.interrupt(errTimeout) }), idleTimer(c.listen), make(chan struct{})
	return c
}

func idleTimer(ring func()) *time.Timer {
	timer := time.AfterFunc(time.Hour, ring)
	timer.Stop()
	return timer
}

func (c *conn) serve() {
	defer c.raw.Close()
	err := func() (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				c.server.log(fmt.Sprintf("internal error, which ends one connection: %v", cause))
				c.out, err = nil, fail("XX000", "internal error: %v", cause)
			}
		}()
		if err := c.logIn(); err != nil {
			return err
		}
		c.session = c.server.db.Link().Connect(&engine.Session{OnResult: c.queueRows, OnMessage: c.queueMessage}, min(c.server.config.StatementTimeout, watchTime))
		defer c.session.Close()
		defer c.closePortals(true)
		return c.converse()
	}()
	c.raw.SetWriteDeadline(time.Now().Add(graceTime))
	if err != errGone {
		c.send(response("FATAL", err, ""))
		c.flush()
	}
	c.socket.Close()
}

// converse answers messages until the connection must end, and says why.
func (c *conn) converse() error {
	for err := c.ready(); ; {
		if refusal, ok := errors.AsType[*failure](err); err != nil && (!ok || refusal.fatal) {
			return err
		} else if err != nil {
			c.send(response("ERROR", err, ""))
			c.skipping = true
		}
		if len(c.out) >= sendSize {
			if err := c.flush(); err != nil {
				return err
			}
		}
		var message pgproto3.FrontendMessage
		message, err = c.backend.Receive()
		if finishing := c.setIdle(false); finishing {
			return errShutdown
		} else if err != nil {
			return readFailure(err)
		}
		err = c.handle(message)
	}
}

func (c *conn) handle(message pgproto3.FrontendMessage) error {
	switch message.(type) {
	case *pgproto3.Terminate:
		return errGone
	case *pgproto3.Sync:
		return c.ready()
	case *pgproto3.Flush:
		return c.flush()
	case *pgproto3.CopyData, *pgproto3.CopyDone, *pgproto3.CopyFail:
		return nil // the rest of a COPY that failed
	}
	if c.skipping {
		return nil
	}
	switch m := message.(type) {
	case *pgproto3.Query:
		return c.query(m.String)
	case *pgproto3.Parse:
		return c.parse(m)
	case *pgproto3.Bind:
		return c.bind(m)
	case *pgproto3.Describe:
		return c.describe(m)
	case *pgproto3.Execute:
		return c.execute(m)
	case *pgproto3.Close:
		return c.close(m)
	}
	return violation("unexpected message %T", message)
}

// ready ends an exchange.
func (c *conn) ready() error {
	status := byte('T')
	if c.skipping = false; !c.transaction.open {
		status = 'I'
		c.closePortals(false)
	}
	c.writing.Lock()
	c.out = append(c.alerts.take(c.out), 'Z', 0, 0, 0, 5, status)
	err := c.write(c.out)
	c.writing.Unlock()
	if c.sent(); c.setIdle(true) {
		return errShutdown
	}
	return err
}

func (c *conn) send(message pgproto3.BackendMessage) {
	out, err := message.Encode(c.out)
	if err != nil {
		panic(err) // only for a message past the protocol's limits, which callers check
	}
	c.out = out
}

func (c *conn) flush() error {
	c.writing.Lock()
	defer c.writing.Unlock()
	defer c.sent()
	return c.write(c.out)
}

func (c *conn) sent() {
	if c.out = c.out[:0]; cap(c.out) > 4*sendSize {
		c.out = nil
	}
}

func (c *conn) write(messages []byte) error {
	if len(messages) > 0 && !c.broken {
		_, err := c.socket.Write(messages)
		c.broken = err != nil
	}
	if c.broken {
		return errGone
	}
	return nil
}
