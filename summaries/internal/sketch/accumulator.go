package sketch

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// accumulator is a hash table that sums a list by neighbour. It is empty between uses,
// and so sparse that a probe seldom mispredicts, which an edgemap.Table is not. It is the inner
// loop of BenchmarkIngest.
type accumulator struct {
	slots []counter
	used  []uint32
}

// counter has a count in its high half, and in its low half a tag: the neighbour's
// entry with the low bit set. An empty slot is zero.
type counter uint64

func (s counter) tag() uint32  { return uint32(s) }
func (s counter) count() int32 { return int32(s >> 32) }

func (s counter) repeated() bool { return uint32(s.count()+1) > 2 }

func (t *accumulator) bytes() int { return 8*cap(t.slots) + 4*cap(t.used) }

// cancel leaves each neighbour in l once, unless its count is zero.
func (t *accumulator) cancel(l *list) {
	const roomySlots = 4 << 10 // these fit the first-level cache
	n := len(l.words)
	width := bits.Len(uint(max(min(32*n, roomySlots-1), 2*n, 1)))
	if len(t.slots) <= 1<<width {
		t.slots = make([]counter, 1<<width+1)
	}
	t.used = slices.Grow(t.used[:0], n)
	// Each item of the list gets the index of its slot, or if it is not the first to
	// use that, of the blank one just past the table.
	slots, used := t.slots[:1<<width], t.used[:n-l.pairs]
	for i := range l.pairs {
		tag := entry(l.words[2*i], 1)
		at := probe(slots, tag)
		if used[i] = at; slots[at] != 0 {
			used[i] = uint32(len(slots))
		}
		count := cell.Signed(cell.Residue(int64(slots[at].count()) + int64(l.words[2*i+1])))
		slots[at] = counter(count)<<32 | counter(tag)
	}
	countEntries(l.entries(), slots, used[l.pairs:])
	singles, repeated := collectSingles(l.words, t.slots, used)
	l.words, l.pairs = l.words[:singles], 0
	for _, at := range used {
		if slot := t.slots[at]; repeated && slot.repeated() {
			l.add(slot.tag()>>1, int64(slot.count()))
		}
		t.slots[at] = 0
	}
}

// The passes are kept apart so that no load has to wait for the address of a store.
//
//go:noinline
func countEntries(entries []uint32, slots []counter, used []uint32) {
	used = used[:len(entries)]
	for i, e := range entries {
		at := probe(slots, e|1)
		slot := slots[at]
		slots[at] = (slot | counter(e|1)) + 1<<32 - counter(e&1)<<33
		used[i] = at ^ (at^uint32(len(slots)))&-(slot.tag()&1)
	}
}

func probe(slots []counter, tag uint32) uint32 {
	at := uint32(uint64(tag*0x9e3779b1) * uint64(len(slots)) >> 32)
	// The product is zero at an empty slot and at tag's own, which takes one branch, not two.
	for uint64(slots[at].tag())*uint64(slots[at].tag()^tag) != 0 {
		at = (at + 1) & uint32(len(slots)-1)
	}
	return at
}

// collectSingles writes an entry for each count of 1 or -1, and reports whether some are larger.
//
//go:noinline
func collectSingles(words []uint32, slots []counter, used []uint32) (singles int, repeated bool) {
	for _, at := range used {
		slot := slots[at]
		if slot.repeated() {
			repeated = true
			continue
		}
		words[singles] = slot.tag()&^1 | uint32(slot>>63)
		singles += int(slot.count() & 1)
	}
	return singles, repeated
}
