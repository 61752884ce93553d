package exact

import "math/bits"

const (
	slotPageBits = 16
	slotPageMask = 1<<slotPageBits - 1
	mostSlots    = 3 << 30

	emptySlot   = 0
	vacatedSlot = 1
	firstPlace  = 2 // what a slot holds for place 0
)

// index is a linear-probing hash table of places in the store. A slot has the place in
// its low bits and part of the hash in the rest, so that a search reads hardly any
// edge but the one it wants. It lies in pages, so that growing leaves no garbage.
type index struct {
	pages     [][]uint32
	size      uint32
	placeMask uint32
}

// room is how many places it can take, vacated ones included.
func (x *index) room() int { return int(x.size / 4 * 3) }

// reset empties the index and gives it room for at least the given number of places.
func (x *index) reset(places int) {
	for x.size = 24; x.room() < places && x.size < mostSlots; {
		x.size *= 2
	}
	x.placeMask = 1<<bits.Len(uint(x.room()+firstPlace)) - 1
	old := x.pages
	x.pages = make([][]uint32, (x.size+slotPageMask)>>slotPageBits)
	for i := range x.pages {
		length := min(int(x.size)-i<<slotPageBits, 1<<slotPageBits)
		if i < len(old) && len(old[i]) == length {
			x.pages[i] = old[i]
			clear(old[i])
		} else {
			x.pages[i] = make([]uint32, length)
		}
	}
}

// home is where the search for a hash starts.
func (x *index) home(hash uint64) uint32 { return uint32(hash >> 32 * uint64(x.size) >> 32) }

func (x *index) after(i uint32) uint32 {
	if i+1 == x.size {
		return 0
	}
	return i + 1
}

func (x *index) slot(i uint32) *uint32 { return &x.pages[i>>slotPageBits][i&slotPageMask] }

// entry is what a slot holds for a place.
func (x *index) entry(hash uint64, place int) uint32 {
	return uint32(hash)&^x.placeMask | uint32(place+firstPlace)
}

// candidate returns the place in a slot's entry, or a negative number if the entry
// is not a place or cannot be for this hash.
func (x *index) candidate(entry uint32, hash uint64) int {
	if (entry^uint32(hash))&^x.placeMask != 0 {
		return -1
	}
	return int(entry&x.placeMask) - firstPlace
}

// add enters a place that is known to be new.
func (x *index) add(hash uint64, place int) {
	i := x.home(hash)
	for *x.slot(i) != emptySlot {
		i = x.after(i)
	}
	*x.slot(i) = x.entry(hash, place)
}
