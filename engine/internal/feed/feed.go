// Package feed reads growing files, folders, pipes and Kafka topics into a stream. Each batch
// is committed together with the position that it reaches, so each row counts exactly once.
package feed

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Stream is a stream while it is locked, with the values that are stored beside it.
type Stream interface {
	Names() *names.Dict
	Values() map[string]string
	// Expect says whether more batches are ready after this turn's.
	Expect(backlog bool)
	// Commit applies a batch and sets values, all or nothing. An empty value is removed.
	Commit(b *update.Batch, values map[string]string) error
	// Load is Commit for all the batches that read gives to apply.
	Load(read func(apply func(*update.Batch) error) (values map[string]string, err error)) error
}

// Mode says for how long a source is read.
type Mode uint8

const (
	Once       Mode = iota // up to its present end
	Foreground             // until it is interrupted, or anything goes wrong
	Background             // until it is interrupted, or meets a bad row that is not to be skipped
)

// Reader carries one source into one stream.
type Reader struct {
	Mode    Mode
	Request input.Request // for its options, threads and progress
	// Prefix starts the keys of its positions. With Afresh it replaces those that it finds.
	Prefix string
	Afresh bool
	// Lock lends work the stream. It returns once what that did is durable, unless there is a Wait, which then does.
	Lock func(work func(Stream) error) error
	Wait func() error
	// Tell gets notices and warnings as they arise.
	Tell func(notices, warnings []string)

	follower *input.Follower
	stored   map[string]string // the values under Prefix, as far as it knows
	stale    []string          // the keys that Afresh replaces

	mu     sync.Mutex
	status Status
}

// Status is how a reader is doing.
type Status struct {
	Lag     int64 // bytes, or messages, still to be read; -1 if that is not known
	Looked  bool  // at the source, at least once
	Waiting string
	Trouble string // why it cannot read all of its source for now
	Stopped bool
	LastBad string
}

// Status may be called from any goroutine.
func (r *Reader) Status() Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.status
}

func (r *Reader) note(change func(*Status)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.status)
}

// Report returns the counts of this run, and the messages that were not told.
func (r *Reader) Report() input.Report {
	if r.follower == nil {
		return input.Report{}
	}
	return r.follower.Report()
}

func (r *Reader) notice(text string) { r.Tell([]string{text}, nil) }
func (r *Reader) warn(text string)   { r.Tell(nil, []string{text}) }

func (r *Reader) warnAgain(name string) {
	r.warn(name + " has been read into this stream before, so its rows now count again; resume=true takes only the new ones")
}

// errMoved means that the stored positions are no longer the ones that the reader holds.
var errMoved = errors.New("another statement has read from the same source")

// passing is an error that time may mend.
type passing struct{ error }

func (p passing) Unwrap() error { return p.error }

const (
	firstPause   = 100 * time.Millisecond
	longestPause = 3 * time.Second
)

// run starts read from the stored positions, and again after each error that the mode outlives.
func (r *Reader) run(ctx context.Context, read func() error) error {
	r.follower = input.NewFollower(r.Request)
	r.follower.SkipRefused = r.Mode == Background && r.Request.Options.SkipBad
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		started := time.Now()
		err := r.Lock(r.loadPositions)
		if err == nil {
			err = read()
		}
		err = cmp.Or(r.wait(), err)
		bad, isBadRow := errors.AsType[*input.RowError](err)
		_, passes := errors.AsType[passing](err)
		switch {
		case err == nil:
			return r.Lock(func(s Stream) error { return r.follower.Conclude(s.Names()) })
		case ctx.Err() != nil:
			r.follower.Interrupt()
			return ctx.Err()
		case isBadRow:
			r.note(func(s *Status) { s.Trouble, s.Stopped = err.Error(), true })
			return bad.Err
		case errors.Is(err, errMoved):
			continue
		case r.Mode == Once || r.Mode == Foreground && !(passes && r.Status().Looked):
			return err
		case r.Status().Trouble == "":
			r.warn(err.Error() + "; trying again")
		}
		if r.note(func(s *Status) { s.Trouble, s.Lag = err.Error(), -1 }); time.Since(started) > 10*longestPause {
			pause = firstPause
		}
		sleep(ctx, pause)
	}
}

func (r *Reader) wait() error {
	if r.Wait == nil {
		return nil
	}
	return r.Wait()
}

func sleep(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
	return ctx.Err()
}

func (r *Reader) progress(name string, read, total int64) {
	if r.Request.Progress != nil {
		r.Request.Progress(name, read, total, r.follower.Rows())
	}
}
