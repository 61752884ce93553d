package names

import (
	"iter"
	"slices"
	"sync/atomic"
)

// A code stands for a name until its id is known. It has the pending bit, and
// then either a number or the listed bit and a position in a Finder's list.
const (
	pending = 1 << 31
	listed  = pending | 1<<30
)

// GroupSize is how many rows are best coded between calls of [Finder.Resolve]:
// enough for their cache misses to overlap, and few enough to stay in the cache.
const GroupSize = 256

// Number returns the code of the name that spells n, which is at most MaxNumber.
func Number(n uint32) uint32 { return pending | n }

// Finder turns the names in a batch of edges into ids. A reader writes codes
// in place of ids and calls Resolve now and then, on any goroutine. The
// dictionary's owner then calls Intern or Lookup for the rows that were missed.
type Finder struct {
	dict    *Dict
	epoch   uint64
	done    int // rows resolved
	missed  []int32
	group   list     // names coded since the last Resolve
	unknown list     // names that Resolve did not find
	ids     []uint32 // by position in the group
	touched byte     // keeps loads from being optimised away
}

type list struct {
	entries []entry
	text    []byte
}

type entry struct {
	low  uint64
	high uint32
	at   uint32 // where a long name is in the list's text
}

func (l *list) add(t token, name string) (code uint32) {
	l.entries = append(l.entries, entry{t.low, t.high, uint32(len(l.text))})
	if t.isLong() {
		l.text = append(l.text, name...)
	}
	return listed | uint32(len(l.entries)-1)
}

// get returns a name's token, and the name itself if that is long.
func (l *list) get(i int) (token, string) {
	e := l.entries[i]
	t := token{e.low, e.high}
	if !t.isLong() {
		return t, ""
	}
	return t, view(l.text[e.at:][:e.high&maxTagged])
}

func (l *list) clear() { l.entries, l.text = l.entries[:0], l.text[:0] }

// Reset starts a new batch.
func (f *Finder) Reset(d *Dict) {
	f.dict, f.epoch, f.done, f.missed = d, d.epoch.Load(), 0, f.missed[:0]
	f.group.clear()
	f.unknown.clear()
}

// Code returns a code for a name of at most MaxLength bytes, and does not keep the slice.
func (f *Finder) Code(name []byte) uint32 {
	t := tokenOf(view(name))
	if t.isNumber() {
		return Number(uint32(t.low))
	}
	return f.group.add(t, view(name))
}

// Short is Code for a name of up to MaxShort printable ASCII bytes that does
// not start with a digit, given as two little-endian words padded with zeros.
func (f *Finder) Short(low uint64, high uint32) uint32 {
	f.group.entries = append(f.group.entries, entry{low: low, high: high})
	return listed | uint32(len(f.group.entries)-1)
}

// Unresolved is the number of rows, of a batch of this length, that Resolve has not seen.
func (f *Finder) Unresolved(rows int) int { return rows - f.done }

// Resolve replaces codes by ids, where it can, in the rows added since it was last called.
func (f *Finder) Resolve(src, dst []uint32) {
	from, x := f.done, f.dict.index.Load()
	f.done, src, dst = len(src), src[from:], dst[from:len(src)]
	left := f.resolveNumbers(x, src) | f.resolveNumbers(x, dst)
	if len(f.group.entries) > 0 {
		f.findGroup(x)
		left = f.resolveListed(src) | f.resolveListed(dst)
		f.group.clear()
	}
	if left < pending {
		return
	}
	for i := range src {
		if src[i]|dst[i] >= pending {
			f.missed = append(withRoom(f.missed, 1), int32(from+i))
		}
	}
}

// resolveNumbers returns the union of the bits that it leaves in codes.
func (f *Finder) resolveNumbers(x *index, codes []uint32) (left uint32) {
	direct, beyond := x.direct, false
	for i, code := range codes {
		if n := uint(code ^ pending); n < uint(len(direct)) {
			code ^= atomic.LoadUint32(&direct[n])
			codes[i] = code
		} else if code < listed {
			beyond = true
		}
		left |= code
	}
	if beyond {
		for i, code := range codes {
			if code >= Number(uint32(len(direct))) && code < listed {
				codes[i] = f.group.add(token{uint64(code ^ pending), numberTag}, "")
			}
		}
	}
	return left
}

// findGroup sets ids to the id of each name in the group, or to a code that outlasts the group.
func (f *Finder) findGroup(x *index) {
	entries, slots, mask := f.group.entries, x.slots, uint32(len(x.slots)-1)
	f.ids = slices.Grow(f.ids[:0], len(entries))[:len(entries)]
	ids := f.ids
	for i, e := range entries {
		ids[i] = token{e.low, e.high}.hash()
	}
	prefetch(slots, ids)
	if len(f.group.text) > 0 {
		f.touched += x.touchSpellings(ids)
	}
	for i, e := range entries {
		for at := ids[i]; ; at++ {
			s := &slots[at&mask]
			rest := atomic.LoadUint64(&s.rest)
			if rest == 0 || e.high&^maxTagged == longTag {
				ids[i] = f.findSlowly(x, i)
				break
			}
			if (rest>>32^uint64(e.high))|(atomic.LoadUint64(&s.low)^e.low) == 0 {
				ids[i] = uint32(rest) - 1
				break
			}
		}
	}
}

func (f *Finder) findSlowly(x *index, i int) uint32 {
	t, name := f.group.get(i)
	if id, ok := x.find(t, name); ok {
		return id
	}
	if t.isNumber() {
		return Number(uint32(t.low))
	}
	f.unknown.entries, f.unknown.text = withRoom(f.unknown.entries, 1), withRoom(f.unknown.text, len(name))
	return f.unknown.add(t, name)
}

func (f *Finder) resolveListed(codes []uint32) (left uint32) {
	ids := f.ids
	for i, code := range codes {
		if code >= listed {
			code = ids[code-listed]
			codes[i] = code
		}
		left |= code
	}
	return left
}

// Missed yields, in order, the rows in which Resolve left a code. It fetches what they need a little ahead.
func (f *Finder) Missed(src, dst []uint32) iter.Seq[int] {
	return func(yield func(int) bool) {
		const ahead = 32
		for rows := range slices.Chunk(f.missed, ahead) {
			x, numbers, hashes := f.dict.index.Load(), make([]uint32, 0, 2*ahead), make([]uint32, 0, 2*ahead)
			for _, row := range rows {
				for _, code := range [...]uint32{src[row], dst[row]} {
					if code < pending {
						continue
					}
					if t, _ := f.missing(code); x.isDirect(t) {
						numbers = append(numbers, code)
					} else {
						hashes = append(hashes, t.hash())
					}
				}
			}
			prefetch(x.direct, numbers)
			prefetch(x.slots, hashes)
			for _, row := range rows {
				if !yield(int(row)) {
					return
				}
			}
		}
	}
}

// Stale reports whether ids have changed their meaning since Reset. If so, the batch must be coded again.
func (f *Finder) Stale() bool { return f.epoch != f.dict.epoch.Load() }

// Intern returns the id for what Resolve left in a row, adding the name if it is new.
func (f *Finder) Intern(code uint32) uint32 {
	if code < pending {
		return code
	}
	t, name := f.missing(code)
	var short [MaxShort]byte
	if !t.isNumber() && !t.isLong() {
		name = view(t.spell(&short))
	}
	return f.dict.intern(t, name)
}

// Lookup returns the id for what Resolve left in a row, if the name has one by now.
func (f *Finder) Lookup(code uint32) (id uint32, ok bool) {
	if code < pending {
		return code, true
	}
	return f.dict.index.Load().find(f.missing(code))
}

func (f *Finder) missing(code uint32) (token, string) {
	if code < listed {
		return token{uint64(code ^ pending), numberTag}, ""
	}
	return f.unknown.get(int(code - listed))
}
