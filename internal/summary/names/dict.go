// Package names maps vertex names to dense ids, in order of first appearance.
//
// A name is held once, packed: a UUID takes 17 bytes, and 5 to 11 more in the table that finds it.
//
// One goroutine at a time owns a [Dict]. Others may read meanwhile, through a
// [Finder] or a snapshot, and take no lock to do so.
package names

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// MaxLength is the most bytes that a name may have.
const MaxLength = 64 << 10

// MaxCount is the most names that a dictionary can hold.
const MaxCount = 1 << 31

// Dropped is the new id of a name that Compact forgot.
const Dropped = ^uint32(0)

// Dict is a stream's dictionary of vertex names.
type Dict struct {
	index
	seed    uint64
	hidden  int
	hashed  int     // slots in use
	numbers [31]int // how many names are numbers of each bit length
	packing []byte  // scratch space

	keying sync.Mutex // summaries ask for keys side by side
	keys   []uint64
	keyed  atomic.Int64 // len(keys), for those who do not hold keying
	viewed atomic.Int64 // the most names of any snapshot that shares the tables

	_      [64]byte // keeps what Finders read off the cache lines that the owner writes
	shared atomic.Pointer[index]
	epoch  atomic.Uint64 // rises after ids have changed their meaning
}

// New returns an empty dictionary whose keys depend on seed.
func New(seed uint64) *Dict {
	d := &Dict{seed: seed}
	d.reindex()
	return d
}

// Snapshot returns, in constant time, a dictionary of the names that are visible now. It is only
// for reading, on any goroutines, and stays as it is whatever becomes of d.
func (d *Dict) Snapshot() *Dict {
	d.keying.Lock()
	defer d.keying.Unlock()
	s := &Dict{index: d.index, seed: d.seed, keys: slices.Clip(d.keys[:min(len(d.keys), d.Len())])}
	s.count = d.Len()
	s.keyed.Store(int64(len(s.keys)))
	d.viewed.Store(max(d.viewed.Load(), int64(s.count)))
	return s
}

// Len is the number of vertices.
func (d *Dict) Len() int { return d.count - d.hidden }

// Hide makes Len, Keys and Lookup leave out the newest count names, so that a
// query in the middle of a batch does not see vertices that arrive later.
// Hide(0) shows them again, and must come before a name is added.
func (d *Dict) Hide(count int) { d.hidden = count }

// Epoch changes whenever an id may have lost its name.
func (d *Dict) Epoch() uint64 { return d.epoch.Load() }

// Intern returns the id of name, adding it if it is new.
func (d *Dict) Intern(name string) uint32 {
	if n, ok := small(name); ok {
		return d.InternNumber(n)
	}
	d.packing = pack(d.packing[:0], name)
	return d.intern(d.packing, hashOf(d.packing))
}

// Lookup returns the id of name, if it has one.
func (d *Dict) Lookup(name string) (uint32, bool) {
	var buffer [64]byte
	id, ok := d.find(pack(buffer[:0], name))
	return id, ok && int(id) < d.Len()
}

// Name returns the name of id, as it was written.
func (d *Dict) Name(id uint32) string { return d.at(id).String() }

// AppendName appends the name of id, as it was written.
func (d *Dict) AppendName(to []byte, id uint32) []byte { return d.at(id).Append(to) }

// Gather appends the names of ids. For a few hundred at a time, it is several times as fast as a loop.
func (d *Dict) Gather(to []Packed, ids []uint32) []Packed { return d.gather(to, ids) }

// Compare orders two vertices as [value.CompareNames] orders their names.
func (d *Dict) Compare(a, b uint32) int { return d.at(a).Compare(d.at(b)) }

// Keys returns, by id, a hash of each name and the seed. Unlike ids, keys agree
// between processes. The slice is read-only, and is valid until a name is added.
// Keys take no memory until they are asked for.
func (d *Dict) Keys() []uint64 {
	if int(d.keyed.Load()) < d.count {
		d.addKeys()
	}
	return d.keys[:d.Len()]
}

func (d *Dict) addKeys() {
	d.keying.Lock()
	defer d.keying.Unlock()
	var digest xxhash.Digest
	var buffer [64]byte
	name := buffer[:0]
	for id := len(d.keys); id < d.count; id++ {
		name = d.AppendName(name[:0], uint32(id))
		digest.ResetWithSeed(d.seed)
		digest.Write(name)
		d.keys = append(memory.WithRoom(d.keys, d.count-id), digest.Sum64())
	}
	d.keyed.Store(int64(d.count))
}

// InternNumber is Intern for the name that spells n, which is at most MaxNumber.
func (d *Dict) InternNumber(n uint32) uint32 {
	if int(n) < len(d.direct) && d.direct[n] != 0 {
		return d.direct[n] ^ Number(n)
	}
	d.packing = packNumber(d.packing[:0], uint64(n))
	if int(n) >= len(d.direct) {
		return d.intern(d.packing, hashOf(d.packing))
	}
	id := d.append(d.packing)
	store(&d.direct[n], id^Number(n))
	return id
}

// intern takes a name that belongs in the slots.
func (d *Dict) intern(name Packed, h hash) uint32 {
	id, slot := d.probe(name, h)
	if id != Dropped {
		return id
	}
	fits := d.hasRoom()
	if id = d.append(name); fits {
		d.hashed++
		store(slot, d.mark(h)|(id+1))
	} else {
		d.reindex()
	}
	return id
}

// append adds a name to the list, but not to the tables.
func (d *Dict) append(name Packed) (id uint32) {
	if n, ok := name.number(); ok {
		d.numbers[bits.Len32(n)]++
	}
	d.add(name)
	return uint32(d.count - 1)
}

// Truncate forgets every name whose id is n or more.
func (d *Dict) Truncate(n int) {
	if n == d.count {
		return
	}
	afresh := n <= d.count/2 || n < int(d.viewed.Load())
	// Slots are filled in order of id, so emptying them from the newest breaks no probe sequence.
	for id := d.count - 1; id >= n; id-- {
		name := d.at(uint32(id))
		if number, ok := name.number(); ok {
			d.numbers[bits.Len32(number)]--
		}
		if afresh {
			continue
		}
		entry := d.directEntry(name)
		if entry == nil {
			_, entry = d.probe(name, hashOf(name))
			d.hashed--
		}
		store(entry, 0)
	}
	d.truncate(n)
	if n < len(d.keys) {
		d.setKeys(slices.Clip(d.keys[:n]))
	}
	if afresh {
		d.reindex()
	}
	d.publish()
	d.epoch.Add(1)
}

func (d *Dict) setKeys(keys []uint64) {
	d.keys = keys
	d.keyed.Store(int64(len(keys)))
}

// Compact forgets the names that are not live and renumbers the rest in order.
// It returns the new id of each old one, or Dropped.
func (d *Dict) Compact(live []bool) []uint32 {
	old, ids := d.list, make([]uint32, d.count)
	d.list, d.numbers, d.hidden = list{}, [len(d.numbers)]int{}, 0
	for id := range ids {
		if ids[id] = Dropped; live[id] {
			ids[id] = d.append(old.at(uint32(id)))
		}
	}
	d.setKeys(nil)
	d.reindex()
	d.epoch.Add(1)
	return ids
}

// Bytes is the memory in use. It leaves out room that has never been touched.
func (d *Dict) Bytes() int64 {
	return d.bytes + d.open.bytes() + 8*d.keyed.Load() + 4*int64(len(d.direct)+len(d.slots))
}
