package spanner

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
)

const (
	leastRoom = 4 // words; places are counted in these
	pageBits  = 16
)

// lists holds a growing list of neighbours for each vertex, in pages without pointers. A slice
// for each would take three times the header, and keep the collector busy.
//
// A list's room is its size rounded up to a power of two, and rooms that are left are used again.
type lists struct {
	spans   []span
	pages   [][]uint32
	touched int        // vertices whose list is not empty
	used    int        // words of the last page
	words   int        // of all pages
	free    [32]uint32 // by size class: the first free room plus one, whose first word leads to the next
}

// span says where a list is. It is one word, so that an array of them can grow into untouched memory.
type span uint64

func spanOf(place, size uint32) span { return span(place)<<32 | span(size) }
func (s span) place() uint32         { return uint32(s >> 32) }
func (s span) size() uint32          { return uint32(s) }

func (l *lists) grow(n int) { l.spans = memory.Extended(l.spans, n) }

func (l *lists) Len() int            { return len(l.spans) }
func (l *lists) Degree(v uint32) int { return int(l.spans[v].size()) }

// lesser returns v if it has fewer neighbours, or else u. It has no branch.
func (l *lists) lesser(u, v uint32) uint32 { return u ^ (u^v)&uint32((l.Degree(v)-l.Degree(u))>>31) }

func (l *lists) Neighbours(v uint32) []uint32 {
	if s := l.spans[v]; s.size() > 0 {
		return l.at(s.place())[:s.size()]
	}
	return nil
}

// end returns the last word of v's list, or any word if it is empty. Some list must have had a word.
func (l *lists) end(v uint32) *uint32 {
	s := l.spans[v]
	return &l.at(s.place())[s.size()-uint32(nonZero(uint64(s.size())))]
}

func (l *lists) at(place uint32) []uint32 {
	return l.pages[place>>pageBits][place%(1<<pageBits)*leastRoom:]
}

// fills reports whether a list of this size leaves no room.
func fills(size uint32) bool { return size&(size-1)|size%leastRoom == 0 }

func (l *lists) push(u, v uint32) {
	s := &l.spans[u]
	if fills(s.size()) {
		place := l.take(max(2*s.size(), leastRoom))
		if s.size() > 0 {
			copy(l.at(place), l.Neighbours(u))
			l.release(s.place(), s.size())
		} else {
			l.touched++
		}
		*s = spanOf(place, s.size())
	}
	l.at(s.place())[s.size()] = v
	*s++
}

// pop takes the last neighbour off u's list, in time that may follow its size.
func (l *lists) pop(u uint32) {
	s := &l.spans[u]
	if *s--; s.size() == 0 {
		l.release(s.place(), leastRoom)
		l.touched--
	} else if fills(s.size()) {
		place := l.take(s.size())
		copy(l.at(place), l.Neighbours(u))
		l.release(s.place(), 2*s.size())
		*s = spanOf(place, s.size())
	}
}

func (l *lists) release(place, room uint32) {
	first := &l.free[bits.TrailingZeros32(room)]
	l.at(place)[0], *first = *first, place+1
}

func (l *lists) take(room uint32) (place uint32) {
	if first := &l.free[bits.TrailingZeros32(room)]; *first != 0 {
		place, *first = *first-1, l.at(*first - 1)[0]
		return place
	}
	if len(l.pages) == 0 || l.used+int(room) > len(l.pages[len(l.pages)-1]) {
		size := max(int(room), min(l.words/4+64, leastRoom<<pageBits))
		l.pages, l.used, l.words = append(l.pages, make([]uint32, size)), 0, l.words+size
	}
	place = uint32((len(l.pages)-1)<<pageBits + l.used/leastRoom)
	l.used += int(room)
	return place
}

func (l *lists) bytes() int64 { return int64(8*len(l.spans) + 4*l.words) }
