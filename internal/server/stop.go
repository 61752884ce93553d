package server

import (
	"context"
	"errors"
	"os"
	"time"
)

// setIdle reports whether the connection should end now, as it is between exchanges and the server is draining.
func (c *conn) setIdle(idle bool) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	between := c.idle || idle
	c.idle = idle
	return between && c.finishing
}

// finish ends the connection once it is idle.
func (c *conn) finish() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.finishing = true; c.idle {
		c.raw.SetReadDeadline(time.Now())
	}
}

// interrupt stops the running statement, if there is one, even if it is waiting for the client.
func (c *conn) interrupt(cause error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stop != nil {
		c.stop(cause)
		c.stopped = true
		c.raw.SetReadDeadline(time.Now())
		c.raw.SetWriteDeadline(time.Now().Add(graceTime))
	}
}

// supervise calls stop if the client cancels or the time runs out, until done is called.
func (c *conn) supervise(stop context.CancelCauseFunc) (done func()) {
	c.mutex.Lock()
	c.stop = stop
	c.mutex.Unlock()
	c.timeout.Reset(c.settings.timeout)
	return func() {
		c.timeout.Stop()
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if c.stop = nil; c.stopped {
			c.stopped = false
			c.raw.SetDeadline(time.Time{})
		}
	}
}

// listenForHangUp stops a long statement whose client has gone. Nothing else may read until done is called.
func (c *conn) listenForHangUp() (done func()) {
	c.hangUp.Reset(time.Second)
	return func() {
		if !c.hangUp.Stop() {
			c.raw.SetReadDeadline(time.Now())
			<-c.listened
			c.raw.SetReadDeadline(time.Time{})
		}
	}
}

func (c *conn) listen() {
	if _, err := c.in.Peek(1); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		c.interrupt(errGone)
	}
	c.listened <- struct{}{}
}
