// Package names maps vertex names to dense ids, in order of first appearance.
//
// One goroutine at a time owns a [Dict]. Others may look names up meanwhile,
// each through a [Finder], and take no lock to do so.
package names

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"strconv"
	"sync/atomic"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// MaxLength is the most bytes that a name may have.
const MaxLength = 64 << 10

// MaxCount is the most names that a dictionary can hold.
const MaxCount = 1 << 31

// Dropped is the new id of a name that Compact forgot.
const Dropped = ^uint32(0)

// spelled marks a ref that is a position in starts. Any other ref is the name itself, as a number.
const spelled = 1 << 31

// Dict is a stream's dictionary of vertex names.
type Dict struct {
	seed   uint64
	hidden int
	contents

	index atomic.Pointer[index]
	epoch atomic.Uint64 // rises after ids have changed their meaning
}

type contents struct {
	keys    []uint64
	refs    []uint32
	starts  []int
	text    []byte  // each name after its length; bytes never change once written
	waste   int     // bytes of text that belong to truncated names
	hashed  int     // slots in use
	numbers [31]int // how many names are numbers of each bit length
}

// New returns an empty dictionary whose keys depend on seed.
func New(seed uint64) *Dict {
	d := &Dict{seed: seed}
	d.reindex()
	return d
}

// Len is the number of vertices.
func (d *Dict) Len() int { return len(d.refs) - d.hidden }

// Hide makes Len, Keys and Lookup leave out the newest count names, so that a
// query in the middle of a batch does not see vertices that arrive later.
// Hide(0) shows them again, and must come before a name is added.
func (d *Dict) Hide(count int) { d.hidden = count }

// Intern returns the id of name, adding it if it is new.
func (d *Dict) Intern(name string) uint32 { return d.intern(tokenOf(name), name) }

// Lookup returns the id of name, if it has one.
func (d *Dict) Lookup(name string) (uint32, bool) {
	id, ok := d.index.Load().find(tokenOf(name), name)
	return id, ok && int(id) < d.Len()
}

// Name returns the name of id, as it was written.
func (d *Dict) Name(id uint32) string { return d.name(id) }

func (c *contents) name(id uint32) string {
	if ref := c.refs[id]; ref < spelled {
		return strconv.Itoa(int(ref))
	}
	name, _ := c.spelling(id)
	return name
}

// spelling returns a name that is not a number, and where in the text its bytes start.
func (c *contents) spelling(id uint32) (name string, at int) {
	at = c.starts[c.refs[id]-spelled]
	length, width := binary.Uvarint(c.text[at:])
	at += width
	return view(c.text[at : at+int(length)]), at
}

// Keys returns, by id, a hash of each name and the seed. Unlike ids, keys agree
// between processes. The slice is read-only, and is valid until a name is added.
func (d *Dict) Keys() []uint64 { return d.keys[:d.Len()] }

// Compare orders two vertices as [value.CompareNames] orders their names.
func (d *Dict) Compare(a, b uint32) int {
	if d.refs[a]|d.refs[b] < spelled {
		return cmp.Compare(d.refs[a], d.refs[b])
	}
	return value.CompareNames(d.name(a), d.name(b))
}

// intern needs the name only if its token is not a number.
func (d *Dict) intern(t token, name string) uint32 {
	x := d.index.Load()
	if id, ok := x.find(t, name); ok {
		return id
	}
	var digest xxhash.Digest
	digest.ResetWithSeed(d.seed)
	id, at := uint32(len(d.refs)), 0
	if t.isNumber() {
		var digits [maxDigits]byte
		digest.Write(strconv.AppendUint(digits[:0], t.low, 10))
		d.addNumber(uint32(t.low), digest.Sum64())
	} else {
		digest.WriteString(name)
		at = d.addText(name, digest.Sum64())
		if cap(d.text) != len(x.text) {
			x = &index{x.direct, x.slots, d.text[:cap(d.text)]}
			d.index.Store(x)
		}
	}
	switch {
	case x.isDirect(t):
		atomic.StoreUint32(&x.direct[t.low], id^Number(uint32(t.low)))
	case x.hasRoom(d.hashed + 1):
		d.hashed++
		s, filled := x.vacancy(t.hash()), t.slot(id, at)
		atomic.StoreUint64(&s.low, filled.low)
		atomic.StoreUint64(&s.rest, filled.rest)
	default:
		d.reindex()
	}
	return id
}

func (c *contents) addNumber(n uint32, key uint64) {
	c.refs, c.keys = append(withRoom(c.refs, 1), n), append(withRoom(c.keys, 1), key)
	c.numbers[bits.Len32(n)]++
}

func (c *contents) addText(name string, key uint64) (at int) {
	c.refs, c.keys = append(withRoom(c.refs, 1), spelled+uint32(len(c.starts))), append(withRoom(c.keys, 1), key)
	c.starts = append(withRoom(c.starts, 1), len(c.text))
	c.text = withRoom(c.text, binary.MaxVarintLen32+len(name))
	c.text = append(binary.AppendUvarint(c.text, uint64(len(name))), name...)
	return len(c.text) - len(name)
}

// Truncate forgets every name whose id is n or more.
func (d *Dict) Truncate(n int) {
	switch {
	case n == len(d.refs):
		return
	case n <= len(d.refs)/2 || d.waste > len(d.text)/2+len(d.refs):
		d.keepOnly(func(id int) bool { return id < n })
		return
	}
	// Slots are filled in order of id, so emptying them from the newest breaks no probe sequence.
	x := d.index.Load()
	for id := len(d.refs) - 1; id >= n; id-- {
		t, _ := d.token(uint32(id))
		if x.isDirect(t) {
			atomic.StoreUint32(&x.direct[t.low], 0)
		} else {
			atomic.StoreUint64(&x.holder(t.hash(), uint32(id)).rest, 0)
			d.hashed--
		}
		if t.isNumber() {
			d.numbers[bits.Len64(t.low)]--
		} else {
			d.waste += len(d.name(uint32(id))) + 1
			d.starts = d.starts[:len(d.starts)-1]
		}
	}
	d.refs, d.keys = d.refs[:n], d.keys[:n]
	d.epoch.Add(1)
}

// Compact forgets the names that are not live and renumbers the rest in order.
// It returns the new id of each old one, or Dropped.
func (d *Dict) Compact(live []bool) []uint32 {
	ids, next := make([]uint32, len(d.refs)), uint32(0)
	for id := range ids {
		if ids[id] = Dropped; live[id] {
			ids[id] = next
			next++
		}
	}
	d.keepOnly(func(id int) bool { return live[id] })
	return ids
}

func (d *Dict) keepOnly(keep func(id int) bool) {
	old := d.contents
	d.contents, d.hidden = contents{}, 0
	for id, ref := range old.refs {
		switch {
		case !keep(id):
		case ref < spelled:
			d.addNumber(ref, old.keys[id])
		default:
			d.addText(old.name(uint32(id)), old.keys[id])
		}
	}
	d.reindex()
	d.epoch.Add(1)
}

// Bytes is the memory in use. It leaves out room that has never been touched.
func (d *Dict) Bytes() int64 {
	x := d.index.Load()
	return int64(8*len(d.keys) + 4*len(d.refs) + 8*len(d.starts) + len(d.text) + 4*len(x.direct) + 16*len(x.slots))
}

// view returns bytes as a string without copying them.
func view(bytes []byte) string { return unsafe.String(unsafe.SliceData(bytes), len(bytes)) }
