package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/edgewise/edgewise/engine/internal/sink"
	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// The rows of a stored watch are committed with the change that gave them, as a parcel of lines. A parcel
// is removed only after its target has it for good, so a crash can repeat a row, but cannot lose one.

const (
	maxWaiting  = 256 << 20 // bytes that one watch may have undelivered
	maxDelivery = 8 << 20
	closingTime = 5 * time.Second // for a last try
	longestRest = 10 * time.Second
)

// mail is the part of a stored watch that a failed statement takes back.
type mail struct {
	lines         []byte // not staged yet
	moved         bool   // its watchState has changed since it was staged
	parcels, rows int64  // ever made
	waiting       int    // bytes
}

// outbox delivers the parcels of one watch. Its fields are under the DB's lock.
type outbox struct {
	definition
	key     string
	db      *DB
	entry   *entry
	trouble error // of the last try

	life    context.Context
	stop    context.CancelFunc
	running bool // a goroutine is delivering

	delivering sync.Mutex // held round a delivery, and for sink
	sink       sink.Sink
}

func (db *DB) newOutbox(e *entry, made definition) *outbox {
	box := &outbox{definition: made, key: strings.ToLower(made.Name), db: db, entry: e}
	box.life, box.stop = context.WithCancel(db.life)
	return box
}

// checkTarget sets the target of a new watch, if the statement may write there.
func (r *run) checkTarget(made *definition, target ast.File, options []ast.Option) (err error) {
	made.Options = map[string]any{}
	for _, option := range options {
		made.Options[option.Name] = option.Value
	}
	if !sink.IsFile(target.Path) {
		made.Target, err = sink.Check(target.Path, made.Options, r.fence)
		return err
	}
	return r.writeFile(target, func(path string) (err error) {
		made.Target, err = sink.Check(path, made.Options, r.fence)
		return err
	})
}

// about puts the watch's name before a message, if it is stored.
func (box *outbox) about(text string) string {
	if box == nil {
		return text
	}
	return "watch " + box.Name + ": " + text
}

// post adds rows to the next parcel. As they have no footer, those that are not exact say so.
func (w *watch) post(rows [][]any, answers []Answer) error {
	columns := w.columns
	var weakest any
	for _, a := range answers {
		if a.Guarantee != summary.Exact.String() && weakest != summary.Estimate.String() {
			weakest = a.Guarantee
		}
	}
	if weakest != nil {
		columns = append(slices.Clip(columns), "guarantee")
	}
	lines := bytes.NewBuffer(w.mail.lines)
	out, err := output.New(output.JSONL, lines, columns, output.Options{})
	for i := 0; i < len(rows) && err == nil; i++ {
		err = out.Row(append(rows[i], weakest)[:len(columns)])
	}
	if err == nil {
		err = out.Close()
	}
	w.mail.lines, w.mail.rows = lines.Bytes(), w.mail.rows+int64(len(rows))
	if err == nil && w.mail.waiting+len(w.mail.lines) > maxWaiting {
		return problem.Try(problem.New("watch %s would have more than %s of rows waiting for %s", w.outbox.Name, value.Size(maxWaiting), w.outbox.Target),
			"see SHOW WATCHES; make the change in smaller parts, or DROP WATCH %s", w.outbox.Name)
	}
	return err
}

// stageMail has a watch's new rows, and how far it has come, committed with the statement's change.
func (r *run) stageMail(w *watch) {
	m, box := &w.mail, w.outbox
	if m.lines != nil {
		r.stage(fmt.Sprintf("%s%016x/%s", watchRowsKey, m.parcels, box.key), string(m.lines))
		m.lines, m.moved, m.parcels, m.waiting = nil, true, m.parcels+1, m.waiting+len(m.lines)
		box.wake()
	}
	if m.moved {
		state, _ := json.Marshal(watchState{w.last, w.tick, m.parcels, m.rows, w.shown})
		r.stage(watchStateKey+box.key, string(state))
		m.moved = false
	}
}

// parcels returns the keys of those that wait, oldest first.
func (box *outbox) parcels() (keys []string) {
	const number = 16 + len("/")
	for key := range box.entry.values {
		if rest, ok := strings.CutPrefix(key, watchRowsKey); ok && len(rest) > number && rest[number:] == box.key {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func (box *outbox) pending() (rows int64) {
	for _, key := range box.parcels() {
		rows += int64(strings.Count(box.entry.values[key], "\n"))
	}
	return rows
}

// wake starts to deliver, once the caller lets go of the DB's lock.
func (box *outbox) wake() {
	if box.running {
		return
	}
	box.running = true
	box.db.outboxes.Store(box, true)
	go func() {
		for rest := time.Duration(0); box.life.Err() == nil; {
			idle, err := box.deliver(box.life, true)
			if idle {
				return
			}
			if rest = min(2*rest+100*time.Millisecond, longestRest); err == nil {
				rest = 0
			}
			select {
			case <-time.After(rest):
			case <-box.life.Done():
			}
		}
		box.db.outboxes.Delete(box)
	}()
}

// deliver sends some parcels, or reports that there are none. With retire that ends the goroutine of wake.
func (box *outbox) deliver(ctx context.Context, retire bool) (idle bool, err error) {
	box.delivering.Lock()
	defer box.delivering.Unlock()
	db, e := box.db, box.entry
	var keys []string
	var lines []byte
	var commit *store.Commit
	err = db.locked(ctx, &sessionState{}, nil, func(r *run) error {
		for _, key := range box.parcels() {
			if len(lines) < maxDelivery && box.life.Err() == nil {
				keys, lines = append(keys, key), append(lines, e.values[key]...)
			}
		}
		if keys == nil && retire {
			box.running = false
			db.outboxes.Delete(box)
		}
		if box.sink == nil && keys != nil {
			box.openSink()
		}
		commit = e.lastCommit
		return nil
	})
	if keys != nil && commit != nil {
		err = commit.Wait() // no row may tell of a change that a crash takes back
	}
	if err != nil || keys == nil {
		return keys == nil && err == nil, err
	}
	trouble := contain(func() error { return box.sink.Write(ctx, lines) })
	return false, db.locked(context.WithoutCancel(ctx), &sessionState{}, nil, func(r *run) error { return r.delivered(box, keys, len(lines), trouble) })
}

func (box *outbox) openSink() {
	allowed := box.db.clientFence
	if !box.Remote {
		allowed = nil
	}
	box.sink = sink.New(box.Target, box.Name, box.Options, allowed)
	context.AfterFunc(box.life, func() {
		box.delivering.Lock()
		defer box.delivering.Unlock()
		box.sink.Close()
	})
}

// delivered notes how a delivery went.
func (r *run) delivered(box *outbox, keys []string, size int, trouble error) error {
	at := slices.IndexFunc(box.entry.watches, func(w *watch) bool { return w.outbox == box })
	if at < 0 || !r.has(box.entry) {
		return nil
	}
	if trouble != nil && box.trouble == nil && r.own.listener.OnMessage != nil {
		r.own.listener.OnMessage(Message{Warning, box.about("its rows are kept until they can be delivered: " + trouble.Error())})
	}
	if box.trouble = trouble; trouble != nil {
		return trouble
	}
	for _, key := range keys {
		r.stage(key, "")
	}
	err := r.saveValues(box.entry)
	if err == nil {
		box.entry.watches[at].mail.waiting -= size
	}
	return err
}

// deliverNow waits for one try at each outbox that has parcels, or only at those of files.
func (db *DB) deliverNow(ctx context.Context, onlyFiles bool) {
	db.outboxes.Range(func(key, _ any) bool {
		box := key.(*outbox)
		for done := onlyFiles && !sink.IsFile(box.Target); !done; {
			idle, err := box.deliver(ctx, false)
			done = idle || err != nil
		}
		return true
	})
}
