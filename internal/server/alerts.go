package server

import (
	"bytes"
	"sync"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/footer"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	maxAlerts    = 16 << 20 // bytes that wait for a client
	alertChannel = "watch"
)

// alerts holds what a connection's watches have to say. They run in the statements of whoever
// changes their streams, which must never wait for this client.
type alerts struct {
	mutex   sync.Mutex
	queued  []byte // whole messages
	dropped int64
	sending bool
	trust   map[int]string // what was last said of each watch's answers
}

// queueRows sends each row of a watch as a notification, whose payload is a JSON object.
func (c *conn) queueRows(result *engine.Result) error {
	var lines bytes.Buffer
	rows, err := output.New(output.JSONL, &lines, result.Columns, output.Options{})
	for i := 0; i < len(result.Rows) && err == nil; i++ {
		err = rows.Row(result.Rows[i])
	}
	if err == nil {
		err = rows.Close()
	}
	if err != nil {
		return err
	}
	c.alerts.mutex.Lock()
	defer c.alerts.mutex.Unlock()
	if trust := footer.Trust(result.Answers, c.alerts.trust[result.Watch]); trust != "" {
		if c.alerts.trust == nil {
			c.alerts.trust = map[int]string{}
		}
		c.alerts.trust[result.Watch] = trust
		c.queue(notice(engine.Notice, "watch "+value.Count(result.Watch)+": "+trust))
	}
	for line := range bytes.Lines(lines.Bytes()) {
		c.queue(&pgproto3.NotificationResponse{PID: uint32(result.Watch), Channel: alertChannel, Payload: string(line[:len(line)-1])})
	}
	return nil
}

func (c *conn) queueMessage(m engine.Message) {
	c.alerts.mutex.Lock()
	defer c.alerts.mutex.Unlock()
	c.queue(notice(m.Level, m.Text))
}

func (c *conn) queue(message pgproto3.BackendMessage) {
	a := &c.alerts
	if len(a.queued) >= maxAlerts {
		a.dropped++
	} else if queued, err := message.Encode(a.queued); err == nil {
		a.queued = queued
	}
	if !a.sending {
		a.sending = true
		go c.sendAlerts()
	}
}

func (c *conn) sendAlerts() {
	for a, more := &c.alerts, true; more; {
		c.writing.Lock()
		c.write(a.take(nil)) // the connection's own goroutine learns of a failure when it next reads or writes
		c.writing.Unlock()
		a.mutex.Lock()
		a.sending = a.queued != nil
		more = a.sending
		a.mutex.Unlock()
	}
}

// take moves what is queued to out.
func (a *alerts) take(out []byte) []byte {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	out, a.queued = append(out, a.queued...), nil
	if a.dropped > 0 {
		out, _ = notice(engine.Warning, "this connection read too slowly, so its watches lost "+value.Counted(a.dropped, "row")+
			"; CREATE WATCH loses none").Encode(out)
		a.dropped = 0
	}
	return out
}
