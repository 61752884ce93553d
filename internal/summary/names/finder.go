package names

import (
	"iter"
	"slices"
	"sync/atomic"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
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
	done    int       // rows resolved
	missed  []stretch // of rows, in which some code is left
	group   queue     // names coded since the last Resolve
	unknown queue     // names that Resolve did not find

	// Scratch space.
	rows        vector.Rows
	ids, likely []uint32
	held        []Packed
}

type stretch struct{ from, to int }

// queue holds packed names, end to end.
type queue struct {
	data   []byte
	ends   []uint32
	hashes []hash
}

// added takes note of the name at the end of data.
func (q *queue) added() (code uint32) {
	q.ends = append(q.ends, uint32(len(q.data)))
	return listed | uint32(len(q.ends)-2)
}

func (q *queue) at(i int) Packed { return q.data[q.ends[i]:q.ends[i+1]] }

func (q *queue) len() int { return len(q.ends) - 1 }

func (q *queue) clear() { q.data, q.ends, q.hashes = q.data[:0], append(q.ends[:0], 0), q.hashes[:0] }

// Reset starts a new batch.
func (f *Finder) Reset(d *Dict) {
	f.dict, f.epoch, f.done, f.missed = d, d.epoch.Load(), 0, f.missed[:0]
	f.group.clear()
	f.unknown.clear()
}

// Code returns a code for a name of at most MaxLength bytes, and does not keep the slice.
func (f *Finder) Code(name []byte) uint32 {
	g := &f.group
	// A short name that starts with a letter is text. Copying more than its bytes saves a call.
	if at := len(g.data); uint(len(name)-1) < leastHex-1 && name[0] > '9' && cap(name) >= leastHex && cap(g.data)-at > leastHex {
		to := g.data[at : at+1+leastHex]
		to[0], *(*[leastHex]byte)(to[1:]) = textForm, [leastHex]byte(name[:leastHex])
		g.data = g.data[:at+1+len(name)]
	} else if n, ok := small(view(name)); ok {
		return Number(n)
	} else {
		g.data = pack(g.data, view(name))
	}
	return g.added()
}

// Unresolved is the number of rows, of a batch of this length, that Resolve has not seen.
func (f *Finder) Unresolved(rows int) int { return rows - f.done }

// Resolve replaces codes by ids, where it can, in the rows added since it was last called.
func (f *Finder) Resolve(src, dst []uint32) {
	from, x := f.done, f.dict.shared.Load()
	f.done, src, dst = len(src), src[from:], dst[from:len(src)]
	left := f.resolveNumbers(x, src) | f.resolveNumbers(x, dst)
	if f.group.len() > 0 {
		f.findGroup(x)
		left = f.resolveListed(src) | f.resolveListed(dst)
		f.group.clear()
	}
	if left >= pending {
		f.missed = append(f.missed, stretch{from, f.done})
	}
}

// resolveNumbers returns a code that is pending if any that it leaves is.
func (f *Finder) resolveNumbers(x *index, codes []uint32) (left uint32) {
	direct, beyond := x.direct, false
	prefetch(direct, codes)
	if vector.Usable {
		done, some := translate(direct, codes)
		codes, left = codes[done:], some
	}
	for i, code := range codes {
		if n := uint(code ^ pending); n < uint(len(direct)) {
			code ^= atomic.LoadUint32(&direct[n])
			codes[i] = code
		} else if code < listed {
			beyond = true
		}
		left |= code
	}
	if beyond && x.count > 0 {
		for i, code := range codes {
			if code >= Number(uint32(len(direct))) && code < listed {
				f.group.data = packNumber(f.group.data, uint64(code^pending))
				codes[i] = f.group.added()
			}
		}
	}
	return left
}

// findGroup sets ids to the id of each name in the group, or to a code that outlasts the group.
// It fetches all their slots, and then all the names that those point to.
func (f *Finder) findGroup(x *index) {
	g, n := &f.group, f.group.len()
	g.hashes, f.ids = slices.Grow(g.hashes, n)[:n], slices.Grow(f.ids[:0], n)[:n]
	ids, likely := f.ids, slices.Grow(f.likely[:0], n)[:n]
	hashes := g.hashes
	for i := range hashes {
		hashes[i] = hashOf(g.at(i))
	}
	candidates(x.slots, x.idMask, hashes, ids)
	found := 0
	for i, id := range ids {
		if id+1 > uint32(x.count) { // a name newer than x is in the way
			id, _ = x.probe(g.at(i), hashes[i])
			ids[i] = id
		}
		likely[found] = id
		found += int(^id >> 31)
	}
	f.likely, f.held = likely, x.gather(f.held[:0], likely[:found])
	held := f.held
	for i, id := range ids {
		name := g.at(i)
		if id != Dropped {
			its := held[0]
			if held = held[1:]; len(its) == len(name) && name.fitsWords() {
				a, b, c := name.words()
				if i, j, k := its.words(); (a^i)|(b^j)|(c^k) == 0 {
					continue
				}
			} else if string(its) == string(name) {
				continue
			}
			id, _ = x.probe(name, hashes[i])
		}
		if ids[i] = id; id == Dropped {
			ids[i] = f.keep(name, hashes[i])
		}
	}
}

// keep returns a lasting code for a name that was not found.
func (f *Finder) keep(name Packed, h hash) uint32 {
	if n, ok := name.number(); ok {
		return Number(n)
	}
	f.unknown.data, f.unknown.hashes = append(memory.WithRoom(f.unknown.data, len(name)), name...), append(f.unknown.hashes, h)
	return f.unknown.added()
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

// Missed yields, in order, the rows in which Resolve left a code. When it ends, other Finders see the names that were added.
func (f *Finder) Missed(src, dst []uint32) iter.Seq[int] {
	return func(yield func(int) bool) {
		if len(f.missed) > 0 {
			defer f.dict.publish()
		}
		for _, s := range f.missed {
			for from := s.from; from < s.to; from += vector.Group {
				src, dst := src[from:min(from+vector.Group, s.to)], dst[from:]
				rows := vector.Flagged(&f.rows, src, dst)
				f.fetch(rows, src, dst)
				for _, row := range rows {
					if !yield(from + int(row)) {
						return
					}
				}
			}
		}
	}
}

// fetch starts to bring into the cache the entries that the codes in some rows will need.
func (f *Finder) fetch(rows, src, dst []uint32) {
	d, numbers, homes := f.dict, f.ids[:0], f.likely[:0]
	for _, row := range rows {
		for _, code := range [...]uint32{src[row], dst[row]} {
			// An id counts as the number 0, which saves a branch whose outcome is random.
			switch n := (code ^ pending) & -(code >> 31); {
			case int(n) < len(d.direct):
				numbers = append(numbers, n)
			case code >= listed:
				homes = append(homes, uint32(f.unknown.hashes[code-listed]))
			case code >= pending:
				d.packing = packNumber(d.packing[:0], uint64(n))
				homes = append(homes, uint32(hashOf(d.packing)))
			}
		}
	}
	prefetch(d.direct, numbers)
	prefetch(d.slots, homes)
	f.ids, f.likely = numbers, homes
}

// Stale reports whether ids have changed their meaning since Reset. If so, the batch must be coded again.
func (f *Finder) Stale() bool { return f.epoch != f.dict.epoch.Load() }

// Intern returns the id for what Resolve left in a row, adding the name if it is new.
func (f *Finder) Intern(code uint32) uint32 {
	switch {
	case code < pending:
		return code
	case code < listed:
		return f.dict.InternNumber(code ^ pending)
	}
	return f.dict.intern(f.unknown.at(int(code-listed)), f.unknown.hashes[code-listed])
}

// Lookup returns the id for what Resolve left in a row, if the name has one by now.
func (f *Finder) Lookup(code uint32) (id uint32, ok bool) {
	switch {
	case code < pending:
		return code, true
	case code < listed:
		var buffer [8]byte
		return f.dict.find(packNumber(buffer[:0], uint64(code^pending)))
	}
	return f.dict.find(f.unknown.at(int(code - listed)))
}

// LookupAll sets ids to the id of each name, or to Dropped. It is faster than a loop, and is safe wherever Lookup is.
func (d *Dict) LookupAll(names []string, ids []uint32) {
	var f Finder
	for from := 0; from < len(names); from += GroupSize {
		group := names[from:min(from+GroupSize, len(names))]
		codes := ids[from:][:len(group)]
		f.group.clear()
		f.unknown.clear()
		for i, name := range group {
			codes[i] = f.Code(bytesOf(name))
		}
		f.resolveNumbers(&d.index, codes)
		f.findGroup(&d.index)
		f.resolveListed(codes)
		for i, code := range codes {
			if int64(code) >= int64(d.Len()) {
				codes[i] = Dropped
			}
		}
	}
}
