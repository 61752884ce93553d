package engine

import (
	"context"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// round is the watches of a stream at work, during one change or one tick of the clock.
type round struct {
	*run
	entry  *entry
	ownErr error // why the statement's own watches have stopped reporting
	step   step
	part   update.Batch // of the change, between two runs

	// What the present run has found.
	watch  *watch
	time   any
	rows   [][]any
	said   []string
	hashes []uint64
	// These are made once, since a watch may run after every update.
	onRows    func(*batch.Batch) error
	onMessage func(Message)
}

// hears reports whether a watch still reports. A stored one does, or else the change fails.
func (o *round) hears(w *watch) bool {
	return !w.ended && (w.outbox != nil || o.ownErr == nil || w.owner != o.sessionState)
}

// afterUpdates runs the watches that are due before the given update of b.
func (o *round) afterUpdates(b *update.Batch, next int) error {
	event, trouble := o.event()
	for _, w := range o.entry.watches {
		var err error
		switch {
		case !o.hears(w):
		case w.Select == nil:
			err = o.reportEvent(w, event, trouble)
		case w.due(o.entry, b, next):
			err = o.report(w, o.entry.Newest())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// end stages what the stored watches have to keep, for the commit of the change.
func (o *round) end() {
	for _, w := range o.entry.watches {
		if w.outbox != nil {
			o.stageMail(w)
		}
	}
}

// report runs a watch's query. One that fails is a warning, so that it does not stop the feed.
func (o *round) report(w *watch, at int64) error {
	w.last, w.mail.moved = o.entry.position(), true
	o.watch, o.time, o.rows, o.said, o.hashes = w, timeCell(at), nil, nil, o.hashes[:0]
	answers, err := o.evaluateWatch(w)
	if err != nil && o.ctx.Err() != nil {
		return o.failed(w, o.ctx.Err())
	}
	if err != nil {
		o.said, o.rows, o.hashes = append(o.said, "a WATCH gives no row: "+err.Error()), nil, nil
	}
	if slices.Sort(o.hashes); !slices.Equal(o.hashes, w.shown) {
		w.shown = slices.Clone(o.hashes)
	}
	return o.send(w, o.said, o.rows, answers)
}

func (o *round) addRows(b *batch.Batch) error {
	w := o.watch
	for i := range b.Len {
		row := b.Row(append(make([]any, 0, 2+len(b.Columns)), w.last, o.time), i)
		if w.OnChange {
			o.hashes = append(o.hashes, hashRow(row[2:]))
			if _, shown := slices.BinarySearch(w.shown, o.hashes[len(o.hashes)-1]); shown {
				continue
			}
		}
		o.rows = append(o.rows, row)
	}
	return nil
}

func (o *round) evaluateWatch(w *watch) (answers []Answer, err error) {
	if o.onRows == nil {
		o.onRows, o.onMessage = o.addRows, func(m Message) { o.said = append(o.said, m.Text) }
	}
	own := w.own
	own.ctx, own.started, own.session.OnMessage = o.ctx, 0, o.onMessage
	if w.outbox != nil && w.outbox.Remote {
		own.fence = o.clientFence
	}
	own.ctx = fence.With(own.ctx, own.fence) // it reaches what its maker may, whoever changes the stream
	if own.watchLimit > 0 {
		var cancel context.CancelFunc
		own.ctx, cancel = context.WithTimeout(own.ctx, own.watchLimit)
		defer cancel()
	}
	err = contain(func() (err error) {
		if w.query == nil || slices.ContainsFunc(w.query.entries, func(e *entry) bool { return e != o.entry && !o.has(e) }) {
			own.current = o.entry
			if w.query, err = own.prepare(w.Select); err != nil {
				return err
			}
			w.query.lenient, w.columns = true, append([]string{"position", "time"}, w.query.columns()...)
		}
		answers, err = own.evaluateBatches(w.query, o.onRows)
		return err
	})
	if err != nil {
		w.query = nil
		if w.ended = own.ctx.Err() != nil && o.ctx.Err() == nil; w.ended {
			err = problem.New("it is ended, as writers had waited %v for it", own.watchLimit)
		}
	}
	return answers, err
}

func timeCell(at int64) any {
	if at == update.NoTime {
		return nil
	}
	return time.UnixMicro(at).UTC()
}

// hashRow is stored, for the watches that are.
func hashRow(row []any) uint64 {
	var digest xxhash.Digest
	digest.Reset()
	for _, cell := range row {
		if digest.WriteString(value.Text(cell)); cell == nil {
			digest.WriteString("\xff")
		}
		digest.WriteString("\x00")
	}
	return digest.Sum64()
}

// send passes a run's rows on, and those of its warnings that are new.
func (o *round) send(w *watch, said []string, rows [][]any, answers []Answer) error {
	to := &o.session
	if w.outbox != nil {
		to = &o.own.listener
	} else if w.owner != o.sessionState || w.owner.connected {
		to = &w.owner.listener
	}
	for _, text := range said {
		if !slices.Contains(w.said, text) && to.OnMessage != nil {
			to.OnMessage(Message{Warning, w.outbox.about(text)})
		}
	}
	if w.said = said; rows == nil {
		return nil
	}
	if w.outbox != nil {
		return w.post(rows, answers)
	}
	if to.OnResult == nil {
		return nil
	}
	return o.failed(w, to.OnResult(&Result{Watch: w.number, Columns: w.columns, Rows: rows, Answers: answers}))
}

// failed returns err if it must end the change, as it does when a stored watch would lose a row.
func (o *round) failed(w *watch, err error) error {
	if w.outbox != nil {
		return err
	}
	if w.owner == o.sessionState {
		o.ownErr = err
	}
	return nil
}
