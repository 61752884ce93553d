// Package disktest is a disk in memory that fails on request, and loses or tears what was not synced.
package disktest

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/edgewise/edgewise/engine/internal/store"
)

// ErrInjected is what a step fails with.
var ErrInjected = errors.New("injected failure")

// Disk counts each write, truncation, sync and change of a name as a step.
type Disk struct {
	// OnSync, if set, is called before a file is synced, with no lock held.
	OnSync func()

	mu             sync.Mutex
	rng            *rand.Rand
	steps          int
	failFrom, upTo int
	names, durable map[string]*file
}

// file has what a reader sees, what is on the medium, and the changes on their way there.
type file struct {
	disk          *Disk
	seen, durable []byte
	pending       []change
}

// change writes data at an offset, or without data truncates there.
type change struct {
	at   int
	data []byte
}

// New returns a disk that holds the given files.
func New(rng *rand.Rand, files map[string][]byte) *Disk {
	d := &Disk{rng: rng, names: map[string]*file{}}
	for name, data := range files {
		d.names[name] = &file{disk: d, seen: slices.Clone(data), durable: slices.Clone(data)}
	}
	d.durable = maps.Clone(d.names)
	return d
}

// Fail lets skip more steps pass, and then fails count of them.
func (d *Disk) Fail(skip, count int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.failFrom, d.upTo = d.steps+skip, d.steps+skip+count
}

// Failed reports whether a step has failed since the last call of Fail.
func (d *Disk) Failed() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.steps > d.failFrom && d.upTo > d.failFrom
}

func (d *Disk) fails() bool {
	d.steps++
	return d.steps > d.failFrom && d.steps <= d.upTo
}

// AfterPowerLoss returns the files as they might be found if the power went now.
func (d *Disk) AfterPowerLoss() map[string][]byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	files, names := map[string][]byte{}, d.durable
	if d.rng.IntN(2) == 0 {
		names = d.names
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		files[name] = d.someOf(names[name].pending, slices.Clone(names[name].durable))
	}
	return files
}

// someOf makes a random choice of pieces of the changes, so that a later one may be there without an earlier.
func (d *Disk) someOf(changes []change, data []byte) []byte {
	share := []float64{0, 0.5, 0.9, 1}[d.rng.IntN(4)]
	for _, c := range changes {
		if c.data == nil && d.rng.Float64() < share {
			data = c.applyTo(data)
		}
		for from, to := 0, 0; from < len(c.data); from = to {
			if to = min(len(c.data), from+1+d.rng.IntN(2*len(c.data))); d.rng.Float64() < share {
				data = change{c.at + from, c.data[from:to]}.applyTo(data)
			}
		}
	}
	return data
}

func (c change) applyTo(data []byte) []byte {
	data = append(data, make([]byte, max(0, c.at+len(c.data)-len(data)))...)
	if c.data == nil {
		return data[:c.at]
	}
	copy(data[c.at:], c.data)
	return data
}

// step does work, unless it is its turn to fail.
func (d *Disk) step(work func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.fails() {
		return ErrInjected
	}
	work()
	return nil
}

func (d *Disk) Open(path string, create bool) (store.File, error) {
	d.mu.Lock()
	f := d.names[path]
	d.mu.Unlock()
	switch {
	case f != nil:
		return f, nil
	case create:
		return d.Scratch(path, "")
	}
	return nil, fs.ErrNotExist
}

func (d *Disk) Scratch(path, _ string) (store.File, error) {
	f := &file{disk: d}
	return f, d.step(func() { d.names[path] = f })
}

func (d *Disk) Rename(from, to string) error {
	return d.step(func() { d.names[to] = d.names[from]; delete(d.names, from) })
}

func (d *Disk) Remove(path string) error { return d.step(func() { delete(d.names, path) }) }

func (d *Disk) SyncFolder(string) error { return d.step(func() { d.durable = maps.Clone(d.names) }) }

func (f *file) make(c change) { f.seen, f.pending = c.applyTo(f.seen), append(f.pending, c) }

func (f *file) WriteAt(p []byte, at int64) (n int, err error) {
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	if n = len(p); f.disk.fails() {
		n, err = f.disk.rng.IntN(n), ErrInjected
	}
	if n > 0 {
		f.make(change{int(at), slices.Clone(p[:n])})
	}
	return n, err
}

func (f *file) Truncate(size int64) error {
	return f.disk.step(func() { f.make(change{at: int(size)}) })
}

// Sync fails as Linux does: what it could not write can still be read, but is never tried again.
func (f *file) Sync() (err error) {
	if f.disk.OnSync != nil {
		f.disk.OnSync()
	}
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	if f.disk.fails() {
		f.durable, f.pending, err = f.disk.someOf(f.pending, f.durable), nil, ErrInjected
	}
	for _, c := range f.pending {
		f.durable = c.applyTo(f.durable)
	}
	f.pending = nil
	return err
}

func (f *file) ReadAt(p []byte, at int64) (int, error) {
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	if n := copy(p, f.seen[min(int(at), len(f.seen)):]); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

func (f *file) SizeAt(path string) (int64, error) {
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	if f.disk.names[path] != f {
		return 0, store.ErrReplaced
	}
	return int64(len(f.seen)), nil
}

func (f *file) Close() error { return nil }
