package packed

import (
	"slices"
	"sync"
)

// shelfRows is how many consecutive rows share a shelf.
const shelfRows = 1 << 10

// shelf is the pages of some consecutive rows. It is the unit of parallel work.
type shelf struct {
	owner uint64   // the table that may change it
	lows  []uint64 // the least key that each page may hold
	pages []page
	usage
}

// usage counts what a shelf or a table holds.
type usage struct {
	edges, runs int
	bytes       int // of pages
	repeats     int // rises whenever an edge gets two copies in one run
}

func (u *usage) add(now, before usage) {
	u.edges += now.edges - before.edges
	u.runs += now.runs - before.runs
	u.repeats += now.repeats - before.repeats
	u.bytes += now.bytes - before.bytes
}

// scratch is the space in which pages are unpacked and packed.
type scratch struct {
	old, merged list
	log, spare  records
	gaps        gapSpace
	numbers     [mostInPage]uint64
	marks       [mostInPage / markEvery]mark
	pages       []page
	lows        []uint64
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func newShelf(owner uint64) *shelf {
	s := &shelf{owner: owner, lows: []uint64{0}, pages: make([]page, 1)}
	s.bytes = s.pages[0].bytes()
	return s
}

func (s *shelf) clone(owner uint64) *shelf {
	c := &shelf{owner, slices.Clone(s.lows), slices.Clone(s.pages), s.usage}
	for i := range c.pages {
		c.pages[i].shared = true
	}
	return c
}

// pageOf returns the index of the page that a key belongs to.
func (s *shelf) pageOf(key uint64) int {
	from, to := 0, len(s.lows)
	for to-from > 1 {
		if middle := (from + to) / 2; s.lows[middle] <= key {
			from = middle
		} else {
			to = middle
		}
	}
	return from
}

// rowPages returns the pages that may hold part of a row. A nil shelf has none.
func (s *shelf) rowPages(row uint32) []page {
	if s == nil {
		return nil
	}
	from := s.pageOf(uint64(row) << 32)
	to := from + 1
	for to < len(s.lows) && uint32(s.lows[to]>>32) == row {
		to++
	}
	return s.pages[from:to]
}

// change applies an update to one edge, and returns its copies before and after.
func (s *shelf) change(key uint64, u update) (before, after Copies, taken int64) {
	i := s.pageOf(key)
	p := &s.pages[i]
	before, at, edited := p.find(key)
	after = before
	taken, runs := u.apply(&after)
	if u.removes && taken == 0 {
		return before, after, 0
	}
	if s.runs += runs; after.Count > 1 {
		s.repeats++
	}
	s.edges += int(min(after.Count, 1) - min(before.Count, 1))
	s.bytes -= p.bytes()
	if p.shared {
		p.edits, p.shared = slices.Clone(p.edits), false
	}
	if edited {
		p.edits[at].copies = after
	} else {
		p.edits = slices.Insert(p.edits, at, edit{key<<1 | uint64(min(before.Count, 1)), after})
	}
	// An emptied shelf would otherwise keep its last edits for ever.
	if s.bytes += p.bytes(); p.crowded() || s.edges == 0 {
		w := scratches.Get().(*scratch)
		p.unpack(&w.old, !p.allSingle())
		s.replace(i, &w.old, w)
		scratches.Put(w)
	}
	return before, after, taken
}

// replace packs edges in place of page i.
func (s *shelf) replace(i int, edges *list, w *scratch) {
	n, pieces := len(edges.keys), 1
	if n > mostInPage {
		pieces = (n + idealPage - 1) / idealPage
	}
	s.bytes -= s.pages[i].bytes()
	w.pages, w.lows = w.pages[:0], w.lows[:0]
	for piece := range pieces {
		from, to := n*piece/pieces, n*(piece+1)/pieces
		p := packPage(list{edges.keys[from:to], edges.copies[min(from, len(edges.copies)):min(to, len(edges.copies))], edges.counted}, w)
		s.bytes += p.bytes()
		if w.pages = append(w.pages, p); piece > 0 {
			w.lows = append(w.lows, edges.keys[from])
		}
	}
	s.pages, s.lows = slices.Replace(s.pages, i, i+1, w.pages...), slices.Insert(s.lows, i+1, w.lows...)
	clear(w.pages)
}

// update adds a run of copies to an edge, or removes one.
type update struct {
	Run
	removes, anyWeight bool
}

// apply returns how many copies it removed, and how many more runs there are.
func (u update) apply(c *Copies) (taken int64, runs int) {
	if u.removes {
		return c.take(u.Run, u.anyWeight)
	}
	return 0, c.push(u.Run)
}
