// Package feed reads growing files, folders, pipes and Kafka topics into a stream. Each batch
// is committed together with the position that it reaches, so each row counts exactly once.
package feed

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Stream is a stream while it is locked, with the values that are stored beside it.
type Stream interface {
	Names() *names.Dict
	Values() map[string]string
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
	// Lock lends work the stream, and returns once what that did is durable.
	Lock func(work func(Stream) error) error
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

// Totals counts what a feed has read since it was made.
type Totals struct{ Rows, Skipped int64 }

// Positions are JSON under these keys. This is a stored format.
const (
	totalsKey = "totals"
	headerKey = "header/"
	fileKey   = "file/"
	topicKey  = "topic/"
)

// TotalsOf returns the totals among a stream's values.
func TotalsOf(values map[string]string, prefix string) Totals {
	return decode[Totals](values[prefix+totalsKey])
}

// IsOf reports whether a position, by its key less the prefix, is in a pattern's files or at a topic's URL.
func IsOf(key, position, source string) bool {
	if kafka.IsURL(source) {
		return strings.HasPrefix(key, topicKey) && path.Base(path.Dir(key)) == path.Base(source)
	}
	m := decode[mark](position)
	return key == headerKey+source || strings.HasPrefix(key, fileKey) && (m.Source == source || m.Path == source)
}

func encode(position any) string {
	encoded, _ := json.Marshal(position) // it has only numbers and text
	return string(encoded)
}

func decode[T any](stored string) (position T) {
	json.Unmarshal([]byte(stored), &position) // none is the zero position
	return position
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

func sleep(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
	return ctx.Err()
}

func (r *Reader) loadPositions(s Stream) error {
	r.stored, r.stale = map[string]string{}, nil
	for key, value := range s.Values() {
		if key, ours := strings.CutPrefix(key, r.Prefix); ours {
			r.stored[key] = value
		}
	}
	return nil
}

// values returns what is to be stored with a step, and a function to call once it is.
func (r *Reader) values(s Stream, step input.Step, changes map[string]string) (values map[string]string, stored func(), err error) {
	if r.Mode == Background && step.Rows+step.Skipped > 0 {
		totals := decode[Totals](r.stored[totalsKey])
		changes[totalsKey] = encode(Totals{totals.Rows + step.Rows, totals.Skipped + step.Skipped})
	}
	for _, key := range r.stale {
		if _, set := changes[key]; !set {
			changes[key] = ""
		}
	}
	values = map[string]string{}
	for key, value := range changes {
		if values[r.Prefix+key] = value; !r.Afresh && s.Values()[r.Prefix+key] != r.stored[key] {
			return nil, nil, errMoved
		}
	}
	return values, func() {
		r.stale = nil
		for key, value := range changes {
			if r.stored[key] = value; value == "" {
				delete(r.stored, key)
			}
		}
	}, nil
}

// commit applies a batch together with the positions that it reaches.
func (r *Reader) commit(s Stream, b *update.Batch, step input.Step, changes map[string]string) error {
	values, stored, err := r.values(s, step, changes)
	if err == nil {
		err = s.Commit(b, values)
	}
	if err == nil {
		stored()
	}
	return err
}

// save commits positions alone.
func (r *Reader) save(step input.Step, changes map[string]string) error {
	return r.Lock(func(s Stream) error { return r.commit(s, &update.Batch{}, step, changes) })
}

// apply commits pieces. For each step, reach returns the positions after it, and a function to call once those hold.
func (r *Reader) apply(rows *input.Rows, pieces []input.Piece, reach func(input.Step) (map[string]string, func())) error {
	err := r.Lock(func(s Stream) error {
		if r.Mode != Once {
			defer r.follower.Doubt()
		}
		return rows.Apply(s.Names(), pieces, func(b *update.Batch, step input.Step) error {
			changes, reached := reach(step)
			err := r.commit(s, b, step, changes)
			if err == nil {
				reached()
			}
			return err
		})
	})
	r.tell()
	return err
}

func (r *Reader) tell() {
	if r.note(func(s *Status) { s.LastBad = r.follower.LastBad }); r.Mode != Once {
		report := r.follower.Report()
		r.Tell(report.Notices, report.Warnings)
	}
}

// forget drops a stored position that Afresh is to replace.
func (r *Reader) forget(key string) {
	r.stale = append(r.stale, key)
	delete(r.stored, key)
}

// Pipe reads standard input, or else the named pipe at path, until it ends. It has no position.
func (r *Reader) Pipe(ctx context.Context, path string) error {
	return r.run(ctx, func() error {
		in, err := source.Open(ctx, path, r.Request.Stdin)
		if err != nil {
			return err
		}
		defer in.Close()
		rows, err := r.follower.Begin(in, true)
		if err != nil {
			return err
		}
		defer rows.Close()
		for piece := (input.Piece{}); err == nil; {
			if piece, err = rows.Next(piece.Data); err == nil {
				err = r.apply(rows, []input.Piece{piece}, func(input.Step) (map[string]string, func()) { return map[string]string{}, func() {} })
			}
			r.progress(in.Name, in.Offset, 0)
		}
		if err != io.EOF {
			return err
		}
		return r.Lock(func(s Stream) error {
			return rows.Finish(ctx, s.Names(), func(b *update.Batch) error { return s.Commit(b, nil) })
		})
	})
}

func (r *Reader) progress(name string, read, total int64) {
	if r.Request.Progress != nil {
		r.Request.Progress(name, read, total, r.follower.Rows())
	}
}

// preamble is what the start of a source said that its later parts may lack.
type preamble struct {
	Header []byte `json:",omitempty"`
	Format string `json:",omitempty"`
}
