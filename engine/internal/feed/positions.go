package feed

import (
	"encoding/json"
	"path"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/kafka"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/summary/update"
)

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

// preamble is what the start of a source said that its later parts may lack.
type preamble struct {
	Header []byte `json:",omitempty"`
	Format string `json:",omitempty"`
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
func (r *Reader) apply(rows *input.Rows, pieces []input.Piece, backlog bool, reach func(input.Step) (map[string]string, func())) error {
	err := r.Lock(func(s Stream) error {
		if s.Expect(backlog); r.Mode != Once {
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
