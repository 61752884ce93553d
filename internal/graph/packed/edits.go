package packed

import "slices"

// edit is the present state of an edge that has changed since its page was packed.
type edit struct {
	tagged uint64 // the key, and below it a bit that says that the edge is packed
	copies Copies
}

func (e *edit) key() uint64 { return e.tagged >> 1 }

// gain is what the edit adds to the number of edges.
func (e *edit) gain() int { return int(min(e.copies.Count, 1)) - int(e.tagged&1) }

// editFrom returns the index of the first edit whose key is not below key.
func (p *page) editFrom(key uint64) int {
	from, to := 0, len(p.edits)
	for from < to {
		if middle := (from + to) / 2; p.edits[middle].key() < key {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
}

// rowEdits returns the edits of one row.
func (p *page) rowEdits(row uint32) []edit {
	from := p.editFrom(uint64(row) << 32)
	to := from
	for to < len(p.edits) && uint32(p.edits[to].key()>>32) == row {
		to++
	}
	return p.edits[from:to]
}

// find returns the copies of an edge, and where its edit is or would be.
func (p *page) find(key uint64) (c Copies, at int, edited bool) {
	if at = p.editFrom(key); at < len(p.edits) && p.edits[at].key() == key {
		return p.edits[at].copies, at, true
	}
	return p.packedCopies(key), at, false
}

// crowded reports whether the edits have paid for packing the page again.
func (p *page) crowded() bool { return len(p.edits) >= 16+(p.size()+len(p.rows))/16 }

// list is some edges in order of key.
type list struct {
	keys    []uint64
	copies  []Copies // empty if all are single, or if counted
	counted bool     // some keys hold spares; see packCounts
}

// stride is how many keys a merge copies at once.
const stride = 8

// resize makes room for n edges, and for a merge to overrun them.
func (l *list) resize(n int, withCopies bool) {
	l.keys, l.copies, l.counted = slices.Grow(l.keys[:0], n+stride)[:n], l.copies[:0], false
	if withCopies {
		l.copies = slices.Grow(l.copies, n)[:n]
	}
}

func (l *list) at(i int) Copies {
	if len(l.copies) == 0 {
		return single
	}
	return l.copies[i]
}

// allSingle reports whether each of the page's edges is one copy of weight 1.
func (p *page) allSingle() bool {
	return p.attributes == nil && !slices.ContainsFunc(p.edits, func(e edit) bool { return e.copies.Count > 0 && e.copies != single })
}

// unpack lists the page's present edges, with or without their copies.
func (p *page) unpack(l *list, withCopies bool) {
	// The packed edges go to the end, so that merging the edits in overwrites none that is unread.
	next := len(p.edits)
	l.resize(next+p.size(), withCopies)
	p.unpackKeys(l.keys[next:])
	if withCopies {
		p.attributes.unpack(l.copies[next:])
	}
	if next == 0 {
		return
	}
	kept := 0
	keepBelow := func(key uint64) {
		from := next
		for next < len(l.keys) && l.keys[next] < key {
			next++
		}
		if withCopies {
			copy(l.copies[kept:], l.copies[from:next])
		}
		kept += copy(l.keys[kept:], l.keys[from:next])
	}
	for _, e := range p.edits {
		keepBelow(e.key())
		if next += int(e.tagged & 1); e.copies.Count > 0 {
			if l.keys[kept] = e.key(); withCopies {
				l.copies[kept] = e.copies
			}
			kept++
		}
	}
	keepBelow(noKey)
	l.keys, l.copies = l.keys[:kept], l.copies[:min(kept, len(l.copies))]
}

// noKey is above every key.
const noKey = 1 << (sparesShift - 2)

// appendRow appends the columns of a row, and their copies unless that is nil.
func (p *page) appendRow(row uint32, columns []uint32, copies *[]Copies) []uint32 {
	from, to := p.row(row)
	edits := p.rowEdits(row)
	kept, size := len(columns), len(edits)+int(to.edge-from.edge)
	columns = slices.Grow(columns, size)[:kept+size]
	packed := columns[kept+len(edits):] // as in unpack
	p.unpackRow(packed, from)
	if len(edits) == 0 && copies == nil {
		return columns
	}
	keep := func(column uint32, c Copies) {
		if columns[kept] = column; copies != nil {
			*copies = append(*copies, c)
		}
		kept++
	}
	for i := 0; i < len(packed) || len(edits) > 0; {
		if len(edits) > 0 && (i == len(packed) || uint32(edits[0].key()) <= packed[i]) {
			if i += int(edits[0].tagged & 1); edits[0].copies.Count > 0 {
				keep(uint32(edits[0].key()), edits[0].copies)
			}
			edits = edits[1:]
			continue
		}
		if copies == nil {
			keep(packed[i], single)
		} else {
			keep(packed[i], p.attributes.at(int(from.edge)+i))
		}
		i++
	}
	return columns[:kept]
}

func (p *page) degree(row uint32) int {
	from, to := p.row(row)
	degree := int(to.edge - from.edge)
	for _, e := range p.rowEdits(row) {
		degree += e.gain()
	}
	return degree
}
