package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// index says where each stream is, by its name.
type index map[string]*chain

// chain is a stream's last checkpoint and the records since. Each record names the commit before it.
type chain struct {
	spans  []span
	last   int64 // where its last commit starts
	format int

	checkpointBytes, logBytes, records int64

	// damage is why the spans are not the whole stream. errDoubtful is lifted by a later commit that fits.
	damage error
}

type span struct{ from, to int64 }

var (
	errDoubtful = errors.New("a truncated or corrupt part of the file may have held its last changes")
	errMissing  = errors.New("a part of it is truncated or corrupt")
)

// add notes a whole commit, of which f is a frame.
func (x index) add(f *frame, s span) {
	c := x[f.name]
	switch {
	case f.kind == dropKind:
		delete(x, f.name)
	case f.kind == checkpointKind:
		x[f.name] = &chain{spans: []span{s}, last: s.from, format: f.format, checkpointBytes: s.to - s.from}
	case f.kind != recordKind:
	case c == nil:
		x[f.name] = &chain{damage: errMissing}
	case c.last != f.previous || c.damage == errMissing:
		c.damage = errMissing
	default:
		c.last, c.damage, c.logBytes, c.records = s.from, nil, c.logBytes+s.to-s.from, c.records+1
		if tail := &c.spans[len(c.spans)-1]; tail.to == s.from {
			tail.to = s.to
		} else {
			c.spans = append(c.spans, s)
		}
	}
}

// doubt notes a stretch that cannot be read.
func (x index) doubt() {
	for _, c := range x {
		if c.damage == nil {
			c.damage = errDoubtful
		}
	}
}

func (x index) names() []string { return slices.Sorted(maps.Keys(x)) }

func (x index) liveBytes() (total int64) {
	for _, c := range x {
		total += c.checkpointBytes + c.logBytes
	}
	return total
}

func (x index) catalogue() []byte {
	out := binary.AppendUvarint(nil, uint64(len(x)))
	for _, name := range x.names() {
		last := x[name].last
		if x[name].damage != nil {
			last = 0
		}
		out = binary.AppendUvarint(append(binary.AppendUvarint(out, uint64(len(name))), name...), uint64(last))
	}
	return out
}

// compare settles every doubt by a catalogue, and reports whether that could be read.
func (x index) compare(catalogue []byte) bool {
	listed, r := map[string]int64{}, codec.NewReader(bytes.NewReader(catalogue))
	for range r.Items() {
		name := r.String()
		listed[name] = int64(r.Uint())
	}
	if r.Finish() != nil {
		return false
	}
	maps.DeleteFunc(x, func(name string, _ *chain) bool { _, ok := listed[name]; return !ok })
	for name, last := range listed {
		switch c := x[name]; {
		case c == nil:
			x[name] = &chain{damage: errMissing}
		case c.last != last:
			c.damage = errMissing
		case c.damage == errDoubtful:
			c.damage = nil
		}
	}
	return true
}

// contents is what a pass over the frames found.
type contents struct {
	streams index
	end     int64 // of the last whole commit
	// unaccounted means that a damaged stretch may have held streams that are not in the index.
	unaccounted bool
}

// scan reads the frames of a file of the given size. Past h.synced it checks every byte, and
// ends at the first commit that is not whole. Before that it leaves payloads to those who
// load them, and looks for the next frame after any damage.
func scan(file File, h header, size int64) (contents, error) {
	found := contents{streams: index{}, end: firstFrame}
	r := newFrameReader(file, h.salt)
	start, catalogue := int64(-1), []byte(nil) // of the commit under way
	lost := int64(0)                           // where the damage so far ends
	for r.seek(firstFrame, size); r.at < size; {
		at := r.at
		f, err := r.peek()
		if err == nil && (at >= h.synced || f.kind == catalogueKind) {
			err = r.read(&f)
		} else if err == nil {
			r.skip(f.size())
		}
		if f.first {
			start, catalogue = at, nil
		}
		switch {
		case err != nil && err != errDamaged:
			return found, err
		case err != nil && at >= h.synced:
			size = at
		case err != nil && r.at > at: // only a catalogue's payload
			start = -1
		case err != nil:
			if at != lost {
				found.streams.doubt()
			}
			start, lost, found.unaccounted = -1, at+1, true
			r.skip(1)
		case start >= 0:
			if f.kind == catalogueKind {
				catalogue = append(catalogue, f.payload...)
			}
			if !f.last {
				continue
			}
			found.streams.add(&f, span{start, r.at})
			if f.kind == catalogueKind && found.streams.compare(catalogue) {
				found.unaccounted = false
			}
			start, found.end = -1, r.at
		}
	}
	if size < h.synced {
		found.streams.doubt()
		found.unaccounted = true
	}
	found.end = max(found.end, h.synced)
	return found, nil
}
