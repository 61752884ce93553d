package sketch

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/cell"
)

// entry packs one copy of an edge as its far end, and a low bit that is set for a deletion.
func entry(far uint32, deleted uint32) uint32 { return far<<1 | deleted }

// list is a working copy of the edges that a vertex holds exactly. Its words begin with
// pairs of a neighbour and the residue of a count, and go on with entries. In a tidy
// list no neighbour comes twice and no count is zero.
type list struct {
	words  []uint32
	pairs  int
	tidied int // the length when it was last tidy
}

func (l *list) entries() []uint32 { return l.words[2*l.pairs:] }

// all yields each neighbour and its count.
func (l *list) all() iter.Seq2[uint32, int64] {
	return func(yield func(uint32, int64) bool) {
		for i := range l.pairs {
			if !yield(l.words[2*i], cell.Signed(l.words[2*i+1])) {
				return
			}
		}
		for _, e := range l.entries() {
			if !yield(e>>1, 1-2*int64(e&1)) {
				return
			}
		}
	}
}

func (l *list) count(far uint32) (total int64) {
	for v, count := range l.all() {
		if v == far {
			total += count
		}
	}
	return cell.Signed(cell.Residue(total))
}

// owes reports whether a tidy list has a negative count.
func (l *list) owes() bool {
	signs := uint32(0)
	for i := range l.pairs {
		signs |= l.words[2*i+1] >> 30
	}
	entries := l.entries()
	for ; len(entries) >= 4; entries = entries[4:] {
		signs |= entries[0] | entries[1] | entries[2] | entries[3]
	}
	for _, e := range entries {
		signs |= e
	}
	return signs&1 != 0
}

// add adds copies of an edge, in any number.
func (l *list) add(far uint32, count int64) {
	if count == 1 || count == -1 {
		l.words = append(l.words, entry(far, uint32(1-count)/2))
		return
	}
	// The order of entries is free, so the first two can move to the end.
	at := 2 * l.pairs
	moved := min(2, len(l.words)-at)
	l.words = append(l.words, 0, 0)
	copy(l.words[len(l.words)-moved:], l.words[at:at+moved])
	l.words[at], l.words[at+1] = far, cell.Residue(count)
	l.pairs++
}

// tally is a hash table that sums a list by neighbour. It is empty between uses,
// and so sparse that a probe seldom mispredicts.
type tally struct {
	slots []tallySlot
	used  []uint32
}

type tallySlot struct {
	tag   uint32 // the neighbour's entry with the low bit set; zero in an empty slot
	count int32
}

func (t *tally) bytes() int { return 8*cap(t.slots) + 4*cap(t.used) }

// cancel leaves each neighbour in l once, unless its count is zero.
func (t *tally) cancel(l *list) {
	const roomySlots = 16 << 10
	n := len(l.words)
	width := bits.Len(uint(max(min(32*n, roomySlots-1), 2*n, 1)))
	if len(t.slots) < 1<<width {
		t.slots = make([]tallySlot, 1<<width)
	}
	t.used = slices.Grow(t.used[:0], n)
	slots, used, distinct := t.slots[:1<<width], t.used[:n], 0
	shift := uint(32-width) % 32
	for i := range l.pairs {
		tag := entry(l.words[2*i], 1)
		at := probe(slots, tag, shift)
		slot := &slots[at]
		if slot.tag == 0 {
			used[distinct] = at
			distinct++
		}
		*slot = tallySlot{tag, int32(cell.Signed(cell.Residue(int64(slot.count) + int64(l.words[2*i+1]))))}
	}
	for _, e := range l.entries() {
		at := probe(slots, e|1, shift)
		slot := &slots[at]
		used[distinct] = at
		distinct += int(^slot.tag & 1)
		*slot = tallySlot{e | 1, slot.count + 1 - 2*int32(e&1)}
	}
	collect(l, slots, used[:distinct])
}

func probe(slots []tallySlot, tag uint32, shift uint) uint32 {
	at := tag * 0x9e3779b1 >> shift
	// The product is zero at an empty slot and at tag's own, which takes one branch, not two.
	for uint64(slots[at].tag)*uint64(slots[at].tag^tag) != 0 {
		at = (at + 1) & uint32(len(slots)-1)
	}
	return at
}

// collect rewrites l from the used slots, and empties them.
func collect(l *list, slots []tallySlot, used []uint32) {
	words, singles, repeated := l.words, 0, 0
	for _, at := range used {
		slot := slots[at]
		if uint32(slot.count+1) > 2 {
			used[repeated] = at
			repeated++
			continue
		}
		words[singles] = slot.tag&^1 | uint32(slot.count)>>31
		singles += int(slot.count & 1)
		slots[at] = tallySlot{}
	}
	l.words, l.pairs = words[:singles], 0
	for _, at := range used[:repeated] {
		l.add(slots[at].tag>>1, int64(slots[at].count))
		slots[at] = tallySlot{}
	}
}

// overdue reports whether a list has grown enough to pay for tidying it.
func (s *incidence) overdue(size, tidied int) bool {
	const leastGrowth = 64
	return size-tidied > min(max(tidied, leastGrowth), s.keep)
}

// tidy cancels the list of v, and folds it until it is short enough.
func (s *incidence) tidy(w *worker, v uint32, l *list) {
	w.tally.cancel(l)
	for len(l.words)-l.pairs > s.keep {
		s.deepen(w, v)
		s.foldList(w, v, l)
	}
	l.tidied = len(l.words)
	if l.owes() {
		s.shardOf(v).owing = true
	}
}

// foldList moves to the tables of v all that l holds below its depth.
func (s *incidence) foldList(w *worker, v uint32, l *list) {
	entries, pairs := s.fold(w, v, l.entries()), 0
	for i := range l.pairs {
		far, count := l.words[2*i], l.words[2*i+1]
		if s.level(v, far) < s.depth(v) {
			s.foldCopies(v, far, count)
		} else {
			l.words[2*pairs], l.words[2*pairs+1] = far, count
			pairs++
		}
	}
	l.words, l.pairs = append(l.words[:2*pairs], entries...), pairs
}
