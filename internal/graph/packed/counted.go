package packed

import "slices"

// Most graphs have no weights, and many have repeats. Their pages are merged as keys alone, at
// three times the speed, with each edge's copies beyond the first in the high bits of its key.
const (
	sparesShift = 48
	mostSpares  = 1<<(64-sparesShift) - 1
	keyMask     = 1<<sparesShift - 1
)

// unpackCounted lists the page's edges in that form, and reports whether they have it.
func (p *page) unpackCounted(l *list) bool {
	a := p.attributes
	if !p.allSingle() && (len(p.edits) > 0 || !a.onlyCounts) {
		return false
	}
	if p.unpack(l, false); a == nil {
		return true
	}
	for i, at := range a.only {
		l.keys[at] |= (a.counts.at(i) - 1) << sparesShift
	}
	for i := 0; a.only == nil && i < len(l.keys); i++ {
		l.keys[i] |= (a.counts.at(i) - 1) << sparesShift
	}
	return true
}

// packCounts takes the spares out of keys, and returns them as attributes, or nil if there are none.
func packCounts(keys, scratch []uint64) *attributes {
	repeated := 0
	for _, key := range keys {
		repeated += int(min(key>>sparesShift, 1))
	}
	if repeated == 0 {
		return nil
	}
	a, counts := &attributes{weights: column{least: bias + 1}, scale: 1, onlyCounts: true}, scratch[:0]
	sparse := repeated < len(keys)/sparseShare
	if sparse {
		a.only = make([]uint16, 0, repeated)
	}
	for i, key := range keys {
		if key <= keyMask && sparse {
			continue
		}
		if counts, keys[i] = append(counts, key>>sparesShift+1), key&keyMask; sparse {
			a.only = append(a.only, uint16(i))
		}
	}
	a.counts = packColumn(counts)
	return a
}

// onlyCounts reports whether the copies would fit in their keys.
func onlyCounts(copies []Copies) bool {
	return !slices.ContainsFunc(copies, func(c Copies) bool { return c.Weight != 1 || c.older != nil || c.Count > mostSpares })
}

// mergeCounted is mergeCopies for lists in that form. It gives up at an edge with too many copies.
func mergeCounted(merged, old *list, log []uint64) (absent int, ok bool) {
	merged.resize(len(old.keys)+len(log), false)
	keys, out := old.keys, merged.keys[:cap(merged.keys)]
	for range stride {
		keys = append(keys, noKey)
	}
	i, n := 0, 0
	for j := 0; j < len(log); {
		key := log[j] >> 1
		// The few keys before the next record are copied blind and then counted, as a loop's end would be mispredicted.
		for passed := stride; passed == stride; i, n = i+passed, n+passed {
			next := (*[stride]uint64)(keys[i:])
			*(*[stride]uint64)(out[n:]) = *next
			passed = below(next[0], key) + below(next[1], key) + below(next[2], key) + below(next[3], key) +
				below(next[4], key) + below(next[5], key) + below(next[6], key) + below(next[7], key)
		}
		found := below(keys[i], key+1)
		count := found * int(keys[i]>>sparesShift+1)
		for i += found; j < len(log) && log[j]>>1 == key; j++ {
			if count += 1 - 2*int(log[j]&1); count < 0 {
				count, absent = 0, absent+1
			}
		}
		if count > mostSpares {
			return 0, false
		}
		out[n] = key | uint64(count-1)<<sparesShift
		n += int(uint64(-count) >> 63)
	}
	merged.keys = out[:n+copy(out[n:], old.keys[i:])]
	var all uint64
	for _, key := range merged.keys {
		all |= key
	}
	merged.counted = all > keyMask
	return absent, true
}

// below is 1 if key a, spares aside, is below key b, and else 0.
func below(a, b uint64) int { return int((a - b) >> (sparesShift - 1) & 1) }
