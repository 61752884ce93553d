package names

import "sync/atomic"

// index finds ids. The dictionary's owner fills its entries by atomic stores and
// replaces it whole when it is full, so a reader may miss a new name but never sees half of one.
type index struct {
	direct []uint32 // by number: its id xor its code, so that 0 leaves a code as it is
	slots  []slot   // every other name, by linear probing
	text   []byte
}

// slot holds a token and an id. For a long name, the low bits of the hash give way to its place in the text.
type slot struct {
	low  uint64
	rest uint64 // the token's high word, then the id plus one; 0 when empty
}

const (
	placeMask = 1<<40 - 1
	// sparsest is the most direct entries to a number: beyond it, slots take less room.
	sparsest = 8
)

func (x *index) isDirect(t token) bool { return t.isNumber() && t.low < uint64(len(x.direct)) }

func (x *index) hasRoom(names int) bool { return 10*names <= 7*len(x.slots) }

// find needs the name only if its token is long.
func (x *index) find(t token, name string) (id uint32, ok bool) {
	if x.isDirect(t) {
		entry := atomic.LoadUint32(&x.direct[t.low])
		return entry ^ Number(uint32(t.low)), entry != 0
	}
	for i := t.hash(); ; i++ {
		s := x.at(i)
		rest := atomic.LoadUint64(&s.rest)
		if rest == 0 {
			return 0, false
		}
		if uint32(rest>>32) != t.high {
			continue
		}
		low := atomic.LoadUint64(&s.low)
		if !t.isLong() && low == t.low || t.isLong() && (low^t.low)&^placeMask == 0 && x.spells(low&placeMask, name) {
			return uint32(rest) - 1, true
		}
	}
}

func (x *index) at(i uint32) *slot { return &x.slots[i&uint32(len(x.slots)-1)] }

// spells reports false for a name that was added after the text outgrew this index's copy of it.
func (x *index) spells(at uint64, name string) bool {
	end := at + uint64(len(name))
	return end <= uint64(len(x.text)) && string(x.text[at:end]) == name
}

// touchSpellings brings into the cache the long names that these hashes are likely to be compared with.
func (x *index) touchSpellings(hashes []uint32) (sum byte) {
	for _, hash := range hashes {
		s := x.at(hash)
		rest, at := atomic.LoadUint64(&s.rest), atomic.LoadUint64(&s.low)&placeMask
		if uint32(rest>>32)&^maxTagged == longTag && at < uint64(len(x.text)) {
			sum += x.text[at]
		}
	}
	return sum
}

func (x *index) vacancy(home uint32) *slot { return x.holder(home, Dropped) }

func (x *index) holder(i uint32, id uint32) *slot {
	for uint32(x.at(i).rest) != id+1 {
		i++
	}
	return x.at(i)
}

// reindex builds an index with room to spare. The direct table reaches as far as numbers are dense.
func (d *Dict) reindex() {
	reach, direct, below := 0, 0, 0
	for length, count := range d.numbers {
		if below += count; count > 0 && below*sparsest >= 1<<length {
			reach, direct = 1<<length, below
		}
	}
	d.hashed = len(d.refs) - direct
	size := 8
	for 2*size < 5*d.hashed || size < len(d.refs)/64 { // the second term spaces out these passes over all names
		size *= 2
	}
	x := &index{newTable[uint32](reach), newTable[slot](size), d.text[:cap(d.text)]}
	// Slots are filled a group at a time, so that their cache misses overlap.
	var homes [64]uint32
	var group [len(homes)]slot
	waiting := 0
	for id, ref := range d.refs {
		if int(ref) < reach {
			x.direct[ref] = uint32(id) ^ Number(ref)
		} else {
			t, at := d.token(uint32(id))
			homes[waiting], group[waiting] = t.hash(), t.slot(uint32(id), at)
			waiting++
		}
		if waiting == len(group) || id == len(d.refs)-1 {
			prefetch(x.slots, homes[:waiting])
			for i, home := range homes[:waiting] {
				*x.vacancy(home) = group[i]
			}
			waiting = 0
		}
	}
	d.index.Store(x)
}
