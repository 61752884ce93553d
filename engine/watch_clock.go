package engine

import (
	"math"
	"time"
)

// In a stream with a window that follows the clock, it is the clock that makes a watch of time due.

// shortestAlarm keeps a watch of microseconds from taking the lock for good.
const shortestAlarm = 10 * time.Millisecond

// now is the time of the statement, in Unix microseconds.
func (r *run) now() int64 {
	if r.started == 0 {
		r.started = time.Now().UnixMicro()
	}
	return r.started
}

// setAlarm has e's watches run when the next of their spans begins. It is called with the lock held.
func (db *DB) setAlarm(e *entry) {
	if e.alarm != nil {
		e.alarm.Stop()
	}
	if !e.clocked() || !e.FollowsClock() {
		return
	}
	now, wait := time.Now().UnixMicro(), int64(math.MaxInt64/time.Microsecond)
	for _, w := range e.watches {
		if w.Every.Micros > 0 {
			wait = min(wait, w.Every.Micros-now%w.Every.Micros)
		}
	}
	e.alarm = time.AfterFunc(max(time.Duration(wait)*time.Microsecond, shortestAlarm), func() {
		db.locked(db.life, &sessionState{}, nil, func(r *run) error { return r.ring(e) })
	})
}

func (r *run) ring(e *entry) error {
	if !r.has(e) {
		return nil
	}
	defer r.setAlarm(e)
	restore := e.saveWatches()
	o := &round{run: r, entry: e}
	err := o.tick()
	if o.end(); err == nil {
		err = r.saveValues(e)
	}
	if err != nil {
		restore() // so the next alarm tries again
	}
	return err
}

// tick runs the watches whose span of the clock's time has ended.
func (o *round) tick() error {
	if !o.entry.FollowsClock() {
		return nil
	}
	now := time.Now().UnixMicro()
	for _, w := range o.entry.watches {
		unheard := w.outbox == nil && w.owner != o.sessionState && w.owner.listener.OnResult == nil
		if w.Every.Micros == 0 || w.span(now) <= w.tick || unheard || w.ended {
			continue
		}
		w.tick = w.span(now)
		if err := o.report(w, now); err != nil {
			return err
		}
	}
	return nil
}

// saveWatches returns the function that takes e's watches back to where they are now.
func (e *entry) saveWatches() (restore func()) {
	saved := make([]watch, len(e.watches))
	for i, w := range e.watches {
		saved[i] = *w
	}
	return func() {
		for i, w := range e.watches {
			*w = saved[i]
		}
	}
}

// listening lets the session of a statement that waits, as FOLLOW does, hear its watches meanwhile.
func (r *run) listening(waits bool) (done func()) {
	if !waits || r.listener.OnResult != nil {
		return func() {}
	}
	r.listener = r.session
	return func() { r.listener = Session{} }
}
