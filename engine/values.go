package engine

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// Beside a stream the DB keeps small named values, such as its feeds and their positions.
// They are stored with it, change atomically with it, and go when it is dropped.
//
// A checkpoint is the stream and then its values. An entry of its log is the values that
// change, a flag, and if that is set a record of the stream. This is a stored format.

// stage sets a value with the statement's next commit, or not at all. An empty one is removed.
func (r *run) stage(key, value string) {
	if r.staged == nil {
		r.staged = map[string]string{}
	}
	r.staged[key] = value
}

// saveValues commits the staged values alone.
func (r *run) saveValues(e *entry) error {
	if r.staged == nil {
		return nil
	}
	if r.store != nil && r.store.LogRoom(e.Name, r.backlog) <= 0 {
		return r.checkpoint(e)
	}
	return r.log(e, nil)
}

func setValues(values, changes map[string]string) map[string]string {
	for key, value := range changes {
		if values == nil {
			values = map[string]string{}
		}
		if values[key] = value; value == "" {
			delete(values, key)
		}
	}
	return values
}

func withStaged(values, staged map[string]string) map[string]string {
	return setValues(maps.Clone(values), staged)
}

func encodeValues(w *codec.Writer, values map[string]string) {
	w.Len(len(values))
	for _, key := range slices.Sorted(maps.Keys(values)) {
		w.String(key)
		w.String(values[key])
	}
}

// appendEntryHead is encodeValues and the flag, without the cost of a Writer.
func appendEntryHead(out []byte, values map[string]string, hasRecord bool) []byte {
	out = binary.AppendUvarint(out, uint64(len(values)))
	for key, value := range values {
		out = append(binary.AppendUvarint(out, uint64(len(key))), key...)
		out = append(binary.AppendUvarint(out, uint64(len(value))), value...)
	}
	if hasRecord {
		return append(out, 1)
	}
	return append(out, 0)
}

func (e *entry) decodeValues(r *codec.Reader) {
	if r.Format < 2 {
		return
	}
	for range r.Items() {
		key := r.String()
		e.values = setValues(e.values, map[string]string{key: r.String()})
	}
}

// redoEntry repeats one entry of the log.
func (e *entry) redoEntry(r *codec.Reader) {
	if e.decodeValues(r); r.Format < 2 || r.Bool() {
		e.Redo(r)
	}
}
