package names

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"sync/atomic"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// index finds the ids of the names in its list. Copies share the tables, which the
// dictionary's owner fills an entry at a time, and replaces when they are full.
// A copy passes over the slots of names that are newer than itself.
type index struct {
	list
	direct []uint32 // by number: its id xor its code, so that 0 leaves a code as it is
	slots  []uint32 // every other name, by linear probing: its id plus one, under some bits of its hash
	idMask uint32
}

// A search starts at a bucket, which lies in one cache line and is scanned at once.
const bucketSize = 8

// sparsest is the most direct entries to a number: beyond it, slots take less room.
const sparsest = 8

// The table's hashes differ from run to run, so that no file can be made to
// collide in it. Ids and keys do not depend on them.
var (
	tableSeed = maphash.MakeSeed()
	secrets   = [...]uint64{rand.Uint64(), rand.Uint64(), rand.Uint64(), rand.Uint64()}
)

// hash has a name's first slot in its low half, and the bits that go with its id in the other.
type hash uint64

// hashOf mixes most names as wyhash does, which saves the calls into maphash.
func hashOf(name Packed) hash {
	var a, b, c uint64
	switch n := len(name); {
	case name.fitsWords():
		a, b, c = name.words()
	case n >= 4 && n < 8:
		a, b = uint64(little.Uint32(name)), uint64(little.Uint32(name[n-4:]))
	default:
		return hash(maphash.Bytes(tableSeed, name)) &^ (bucketSize - 1)
	}
	high, low := bits.Mul64(a^secrets[0], b^secrets[1])
	high, low = bits.Mul64(high^low^secrets[2]+uint64(len(name)), c^secrets[3])
	return hash(high^low) &^ (bucketSize - 1)
}

func (p Packed) fitsWords() bool { return uint(len(p)-8) <= 16 }

// words returns three that overlap, and cover a name that fitsWords.
func (p Packed) words() (first, middle, last uint64) {
	at, rest := unsafe.Pointer(unsafe.SliceData(p)), uint(len(p)-8)
	return word(at, 0), word(at, rest/2), word(at, rest)
}

func word(at unsafe.Pointer, offset uint) uint64 {
	return little.Uint64((*[8]byte)(unsafe.Add(at, offset))[:])
}

func (x *index) mark(h hash) uint32 { return uint32(h>>32) &^ x.idMask }

func (x *index) slot(i uint32) *uint32 { return &x.slots[i&uint32(len(x.slots)-1)] }

// directEntry returns nil for a name that belongs in the slots.
func (x *index) directEntry(name Packed) *uint32 {
	if n, ok := name.number(); ok && int(n) < len(x.direct) {
		return &x.direct[n]
	}
	return nil
}

func (x *index) find(name Packed) (id uint32, ok bool) {
	if n, ok := name.number(); ok && int(n) < len(x.direct) {
		id = atomic.LoadUint32(&x.direct[n]) ^ Number(n)
		return id, int64(id) < int64(x.count)
	}
	id, _ = x.probe(name, hashOf(name))
	return id, id != Dropped
}

// probe returns the id of a name that belongs in the slots, or else Dropped and the slot for it.
func (x *index) probe(name Packed, h hash) (id uint32, slot *uint32) {
	for i := uint32(h); ; i++ {
		if id, i = x.candidate(i, x.mark(h)); id == Dropped || string(x.at(id)) == string(name) {
			return id, x.slot(i)
		}
	}
}

// candidate goes from slot i to the first that has the mark, or to an empty one, whose id is Dropped.
func (x *index) candidate(i, mark uint32) (id, at uint32) {
	for {
		found := scan(x.bucket(i), mark, x.idMask) >> (i % bucketSize)
		if found == 0 {
			i += bucketSize - i%bucketSize
			continue
		}
		i += uint32(bits.TrailingZeros32(found))
		// The slot may have been filled since the scan, but any id below count is safe to try.
		if id = atomic.LoadUint32(x.slot(i))&x.idMask - 1; id+1 <= uint32(x.count) {
			return id, i
		}
		i++
	}
}

// candidatesPortably sets each id to that of the first slot, from a hash's own, that is empty or has its mark.
func candidatesPortably(slots []uint32, idMask uint32, hashes []hash, ids []uint32) {
	for i, h := range hashes {
		for at := uint32(h); ; at++ {
			if entry := atomic.LoadUint32(&slots[at&uint32(len(slots)-1)]); entry == 0 || (entry^uint32(h>>32))&^idMask == 0 {
				ids[i] = entry&idMask - 1
				break
			}
		}
	}
}

func (x *index) bucket(i uint32) *[bucketSize]uint32 {
	return (*[bucketSize]uint32)(x.slots[i&uint32(len(x.slots)-bucketSize):])
}

// scanPortably returns a bit for each slot that is empty or has the mark.
func scanPortably(slots *[bucketSize]uint32, mark, idMask uint32) (found uint32) {
	for i := range slots {
		if entry := atomic.LoadUint32(&slots[i]); entry == 0 || entry&^idMask == mark {
			found |= 1 << i
		}
	}
	return found
}

func (d *Dict) hasRoom() bool { return d.hashed < len(d.slots)/4*3 && uint32(d.count) < d.idMask }

// reindex builds tables with room to spare. The direct one reaches as far as numbers are dense.
func (d *Dict) reindex() {
	reach, direct, below := 0, 0, 0
	for length, count := range d.numbers {
		if below += count; count > 0 && below >= (1<<length+sparsest-1)/sparsest {
			reach, direct = 1<<length, below
		}
	}
	d.hashed = d.count - direct
	size := 2 * bucketSize
	for size/8*5 < d.hashed || size < d.count/16 { // the second term spaces out these passes over all names
		size *= 2
	}
	d.direct, d.slots = memory.Table[uint32](reach, reach), memory.Table[uint32](size, size)
	d.idMask = uint32(uint64(1)<<bits.Len(uint(direct+size/4*3)) - 1)
	// Slots are filled a group at a time, so that their cache misses overlap.
	var homes, entries [256]uint32
	waiting := 0
	for id := range uint32(d.count) {
		name := d.at(id)
		if n, ok := name.number(); ok && int(n) < reach {
			d.direct[n] = id ^ Number(n)
		} else {
			h := hashOf(name)
			homes[waiting], entries[waiting] = uint32(h), d.mark(h)|(id+1)
			waiting++
		}
		if waiting == len(homes) || int(id) == d.count-1 {
			prefetch(d.slots, homes[:waiting])
			for i, at := range homes[:waiting] {
				for d.bucket(at)[bucketSize-1] != 0 {
					at += bucketSize
				}
				empty := scan(d.bucket(at), 0, 0)
				*d.slot(at + uint32(bits.TrailingZeros32(empty))) = entries[i]
			}
			waiting = 0
		}
	}
	d.viewed.Store(0)
	d.publish()
}

// publish lets Finders see the names that have been added.
func (d *Dict) publish() {
	x := d.index
	d.shared.Store(&x)
}
