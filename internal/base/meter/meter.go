// Package meter lets slow work show how far it is, through its context.
package meter

import (
	"context"
	"sync/atomic"
	"time"
)

// Report is told that the named work has done so many steps. A total of 0 is not known.
type Report func(name string, done, total int64)

const (
	patience = 300 * time.Millisecond // before the first report
	interval = 200 * time.Millisecond
)

type (
	reportKey struct{}
	meterKey  struct{}
)

// With returns a context in which [Run] calls report.
func With(ctx context.Context, report Report) context.Context {
	return context.WithValue(ctx, reportKey{}, report)
}

// Meter holds the steps of some work. Any goroutine may use it, and a nil one ignores them.
type Meter struct{ done, total atomic.Int64 }

// Start returns the meter of the work that ctx belongs to, set to none of total steps.
func Start(ctx context.Context, total int) *Meter {
	m, _ := ctx.Value(meterKey{}).(*Meter)
	if m != nil {
		m.done.Store(0)
		m.total.Store(int64(total))
	}
	return m
}

// Add counts steps as done.
func (m *Meter) Add(steps int) {
	if m != nil {
		m.done.Add(int64(steps))
	}
}

// Watched reports whether anyone would hear from [Run].
func Watched(ctx context.Context) bool { return ctx.Value(reportKey{}) != nil }

// Run does work on another goroutine, and reports on the caller's while it lasts. So work that
// never touches its meter is still seen to be alive. A panic is raised again in the caller.
func Run(ctx context.Context, name string, work func(context.Context)) {
	report, _ := ctx.Value(reportKey{}).(Report)
	if report == nil {
		work(ctx)
		return
	}
	var m Meter
	var failure any
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer func() { failure = recover() }()
		work(context.WithValue(ctx, meterKey{}, &m))
	}()
	defer func() { <-ended }() // even if report panics, the work must not outlive the call
	timer := time.NewTimer(patience)
	defer timer.Stop()
	for {
		select {
		case <-ended:
			if failure != nil {
				panic(failure)
			}
			return
		case <-timer.C:
			total := m.total.Load()
			report(name, min(m.done.Load(), total), total)
			timer.Reset(interval)
		}
	}
}
