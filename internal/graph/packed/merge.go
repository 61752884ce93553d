package packed

import "slices"

// merge applies a log, and returns how many of its deletions found no copy.
func (s *shelf) merge(l *log) (absent int) {
	w := scratches.Get().(*scratch)
	defer scratches.Put(w)
	rest := l.sorted(w)
	for len(rest.keys) > 0 {
		i, end := s.pageOf(rest.keys[0]>>1), len(rest.keys)
		if i+1 < len(s.lows) {
			end, _ = slices.BinarySearch(rest.keys, s.lows[i+1]<<1)
		}
		if part := rest.part(0, end); end < s.pages[i].size()/64 {
			absent += s.editEach(part)
		} else {
			absent += s.mergePage(i, part, w)
		}
		rest = rest.part(end, len(rest.keys))
	}
	return absent
}

// editEach is for updates that are too few to pay for packing a page.
func (s *shelf) editEach(r records) (absent int) {
	for i, record := range r.keys {
		u := r.update(i)
		if _, _, taken := s.change(record>>1, u); u.removes && taken == 0 {
			absent++
		}
	}
	return absent
}

func (s *shelf) mergePage(i int, r records, w *scratch) (absent int) {
	p, merged, runs := &s.pages[i], false, 0
	if len(r.weights) == 0 && p.unpackCounted(&w.old) {
		absent, merged = mergeCounted(&w.merged, &w.old, r.keys)
		runs = len(w.merged.keys) - len(w.old.keys)
	}
	if !merged {
		p.unpack(&w.old, true)
		absent, runs = mergeCopies(&w.merged, &w.old, r)
	}
	if w.merged.counted || slices.ContainsFunc(w.merged.copies, func(c Copies) bool { return c.Count > 1 }) {
		s.repeats++
	}
	s.edges += len(w.merged.keys) - len(w.old.keys)
	s.runs += runs
	s.replace(i, &w.merged, w)
	return absent
}

// mergeCopies applies sorted records to old. It returns how many deletions found no copy, and how many more runs there are.
func mergeCopies(merged, old *list, log records) (absent, runs int) {
	merged.resize(len(old.keys)+len(log.keys), true)
	keys := append(old.keys, noKey)
	i, n := 0, 0
	for j := 0; j < len(log.keys); {
		key := log.keys[j] >> 1
		for ; keys[i] < key; i, n = i+1, n+1 {
			merged.keys[n], merged.copies[n] = keys[i], old.copies[i]
		}
		var c Copies
		if keys[i] == key {
			c = old.copies[i]
			i++
		}
		for ; j < len(log.keys) && log.keys[j]>>1 == key; j++ {
			u := log.update(j)
			taken, more := u.apply(&c)
			if runs += more; u.removes && taken == 0 {
				absent++
			}
		}
		if c.Count > 0 {
			merged.keys[n], merged.copies[n] = key, c
			n++
		}
	}
	copy(merged.copies[n:], old.copies[i:])
	n += copy(merged.keys[n:], old.keys[i:])
	merged.keys, merged.copies = merged.keys[:n], merged.copies[:n]
	return absent, runs
}
