// Package names maps vertex names to dense ids, in order of first appearance.
package names

import (
	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/value"
)

// MaxLength is the most bytes that a name may have.
const MaxLength = 64 << 10

// Dropped is the new id of a name that Compact forgot.
const Dropped = ^uint32(0)

// Dict is a stream's dictionary of vertex names.
type Dict struct {
	seed   uint64
	ids    map[string]uint32
	names  []string
	keys   []uint64
	hidden int
}

// New returns an empty dictionary whose keys depend on seed.
func New(seed uint64) *Dict { return &Dict{seed: seed, ids: map[string]uint32{}} }

// Len is the number of vertices.
func (d *Dict) Len() int { return len(d.names) - d.hidden }

// Hide makes Len, Keys and Lookup leave out the newest count names, so that a
// query in the middle of a batch does not see vertices that arrive later.
// Hide(0) shows them again, and must come before a name is added.
func (d *Dict) Hide(count int) { d.hidden = count }

// Intern returns the id of name, adding it if it is new.
func (d *Dict) Intern(name string) uint32 {
	id, ok := d.ids[name]
	if !ok {
		id = uint32(len(d.names))
		digest := xxhash.NewWithSeed(d.seed)
		digest.WriteString(name)
		d.ids[name], d.names, d.keys = id, append(d.names, name), append(d.keys, digest.Sum64())
	}
	return id
}

// Lookup returns the id of name, if it has one.
func (d *Dict) Lookup(name string) (uint32, bool) {
	id, ok := d.ids[name]
	return id, ok && int(id) < d.Len()
}

// Name returns the name of id, as it was written.
func (d *Dict) Name(id uint32) string { return d.names[id] }

// Keys returns, by id, a hash of each name and the seed. Unlike ids, keys agree
// between processes. The slice is read-only, and is valid until a name is added.
func (d *Dict) Keys() []uint64 { return d.keys[:d.Len()] }

// Compare orders two vertices as [value.CompareNames] orders their names.
func (d *Dict) Compare(a, b uint32) int { return value.CompareNames(d.names[a], d.names[b]) }

// Truncate forgets every name whose id is n or more.
func (d *Dict) Truncate(n int) {
	for _, name := range d.names[n:] {
		delete(d.ids, name)
	}
	d.names, d.keys = d.names[:n], d.keys[:n]
}

// Compact forgets the names that are not live and renumbers the rest in order.
// It returns the new id of each old one, or Dropped.
func (d *Dict) Compact(live []bool) []uint32 {
	old, ids := d.names, make([]uint32, len(d.names))
	*d = *New(d.seed)
	for id, name := range old {
		ids[id] = Dropped
		if live[id] {
			ids[id] = d.Intern(name)
		}
	}
	return ids
}

// Bytes is the memory held.
func (d *Dict) Bytes() int64 { return 64 * int64(len(d.names)) }

// Encode writes the names in order of id.
func (d *Dict) Encode(w *codec.Writer) {
	w.Len(len(d.names))
	for _, name := range d.names {
		w.String(name)
	}
}

// Decode fills an empty dictionary with what Encode wrote.
func (d *Dict) Decode(r *codec.Reader) {
	for id := range r.Items() {
		r.Check(d.Intern(r.String()) == uint32(id), "a vertex name appears twice")
	}
}
