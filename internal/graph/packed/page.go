package packed

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"
	"unsafe"
)

const (
	// A page is split past mostInPage edges, into pieces of up to idealPage. At five bytes
	// for the widest gap, a place in a page then fits 16 bits.
	mostInPage, idealPage = 12 << 10, 8 << 10
	// markEvery is the most gaps that a search reads.
	markEvery = 128
)

// A key is a row's place in its shelf, and below that a column.
func keyOf(row, column uint32) uint64 { return uint64(row%shelfRows)<<32 | uint64(column) }

// page holds the edges in a range of keys. Only its edits ever change.
type page struct {
	rows       []place // where each row from firstRow on starts, and the last one ends
	gaps       []byte  // for each row, the distances between its columns
	edits      []edit
	attributes *attributes
	marks      []mark
	firstRow   uint32
	shared     bool // a snapshot has the same array of edits
}

// place is a position in a page, counted in bytes of gaps and in edges.
type place struct{ at, edge uint16 }

// mark is a place inside a long row, with the column before it.
type mark struct {
	place
	previous uint32
}

// noColumn comes just before column 0.
const noColumn = ^uint32(0)

// gapSpace has room at any place, so that writing needs no check.
type gapSpace [1<<16 + padding]byte

// putGap writes seven bits to a byte. The length is in unary at the start, so that reading takes no branch.
func putGap(gaps *gapSpace, at uint16, gap uint32) (next uint16) {
	more := uint(bits.Len32(gap|1)-1) * 37 >> 8 // over seven
	binary.LittleEndian.PutUint64(gaps[at:][:8], (uint64(gap)<<1|1)<<(more&7))
	return at + uint16(more) + 1
}

// putRow writes up to markEvery of the keys, as far as they are below end. It returns how many.
func putRow(gaps *gapSpace, at uint16, previous uint32, keys []uint64, end uint64) (next uint16, count int) {
	keys = keys[:min(len(keys), markEvery)]
	for i, key := range keys {
		if key >= end {
			return at, i
		}
		at = putGap(gaps, at, uint32(key)-previous-1)
		previous = uint32(key)
	}
	return at, len(keys)
}

// nextColumn reads a gap, and returns the column that it leads to.
func nextColumn(gaps []byte, at int, previous uint32) (column uint32, next int) {
	word := binary.LittleEndian.Uint64(gaps[at : at+8])
	width := uint(bits.TrailingZeros64(word|1<<4)) + 1
	return previous + 1 + uint32(word&(1<<(8*width&63)-1)>>(width&63)), at + int(width)
}

// packPage returns the page of some edges, which it overwrites.
func packPage(edges list, w *scratch) (p page) {
	keys := edges.keys
	if len(keys) == 0 {
		return p
	}
	if edges.counted {
		p.attributes = packCounts(keys, w.numbers[:])
	} else {
		p.attributes = packAttributes(edges.copies, w.numbers[:len(edges.copies)])
	}
	p.firstRow = uint32(keys[0] >> 32)
	p.rows = make([]place, uint32(keys[len(keys)-1]>>32)-p.firstRow+2)
	marks, at, i := w.marks[:0], uint16(0), 0
	for r := range p.rows {
		p.rows[r] = place{at, uint16(i)}
		end, previous := uint64(p.firstRow+uint32(r)+1)<<32, noColumn
		for count := 0; i < len(keys) && keys[i] < end; previous = uint32(keys[i-1]) {
			if previous != noColumn {
				marks = append(marks, mark{place{at, uint16(i)}, previous})
			}
			at, count = putRow(&w.gaps, at, previous, keys[i:], end)
			i += count
		}
	}
	p.gaps, p.marks = slices.Clone(w.gaps[:int(at)+padding]), append([]mark(nil), marks...)
	return p
}

// size is the number of edges, edits aside.
func (p *page) size() int {
	if p.rows == nil {
		return 0
	}
	return int(p.rows[len(p.rows)-1].edge)
}

// row returns the places where a row starts and ends.
func (p *page) row(row uint32) (from, to place) {
	if r := uint(row - p.firstRow); r+1 < uint(len(p.rows)) && row >= p.firstRow {
		return p.rows[r], p.rows[r+1]
	}
	return from, to
}

// packedCopies looks a key up, edits aside.
func (p *page) packedCopies(key uint64) Copies {
	from, to := p.row(uint32(key >> 32))
	wanted, column := uint32(key), noColumn
	if to.edge-from.edge > markEvery {
		after, _ := slices.BinarySearchFunc(p.marks, wanted, func(m mark, wanted uint32) int {
			if m.edge < from.edge || m.edge < to.edge && m.previous < wanted {
				return -1
			}
			return 1
		})
		if after > 0 && p.marks[after-1].edge > from.edge {
			from, column = p.marks[after-1].place, p.marks[after-1].previous
		}
	}
	for i, at := from.edge, int(from.at); i < to.edge; i++ {
		if column, at = nextColumn(p.gaps, at, column); column == wanted {
			return p.attributes.at(int(i))
		} else if column > wanted {
			break
		}
	}
	return Copies{}
}

// unpackRow fills columns with those of the row that starts at a place.
func (p *page) unpackRow(columns []uint32, from place) {
	gaps, at, column := p.gaps, int(from.at), noColumn
	for i := range columns {
		column, at = nextColumn(gaps, at, column)
		columns[i] = column
	}
}

// unpackKeys fills keys with all of the page's, edits aside. Each gap must wait for the length of the one
// before, so it reads the two halves in step. It takes no branch at the end of a row, which would be mispredicted.
func (p *page) unpackKeys(keys []uint64) {
	if len(keys) == 0 {
		return
	}
	clear(keys)
	for r, start := range p.rows[:len(p.rows)-1] { // an empty row gives way to the next
		keys[start.edge] = uint64(p.firstRow+uint32(r))<<32 | uint64(noColumn)
	}
	middle, second := p.middle()
	gaps, first, at, beyond := p.gaps, uint64(0), 0, int(middle.at)
	front, back := keys[:middle.edge], keys[middle.edge:]
	for i := range front {
		first, at = nextKey(gaps, at, first, front[i])
		second, beyond = nextKey(gaps, beyond, second, back[i])
		front[i], back[i] = first, second
	}
	for i := len(front); i < len(back); i++ {
		second, beyond = nextKey(gaps, beyond, second, back[i])
		back[i] = second
	}
}

// nextKey reads a gap, from the previous key or else from the start of a row, if that is not zero.
func nextKey(gaps []byte, at int, previous, start uint64) (key uint64, next int) {
	if start != 0 {
		previous = start
	}
	column, next := nextColumn(gaps, at, uint32(previous))
	return previous>>32<<32 | uint64(column), next
}

// middle returns the last place in the first half from which gaps can be read, and the key before it in its row.
func (p *page) middle() (at place, previous uint64) {
	half := uint16(p.size() / 2)
	r := sort.Search(len(p.rows), func(r int) bool { return p.rows[r].edge > half }) - 1
	if m := sort.Search(len(p.marks), func(m int) bool { return p.marks[m].edge > half }) - 1; m >= 0 && p.marks[m].edge > p.rows[r].edge {
		return p.marks[m].place, uint64(p.firstRow+uint32(r))<<32 | uint64(p.marks[m].previous)
	}
	return p.rows[r], 0
}

func (p *page) bytes() int {
	return int(unsafe.Sizeof(*p)) + 8 + 4*cap(p.rows) + cap(p.gaps) + 8*cap(p.marks) +
		int(unsafe.Sizeof(edit{}))*cap(p.edits) + p.attributes.bytes()
}
