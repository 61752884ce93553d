package names

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// sorter is one thread's radix sort of a bucket of names, from the first byte on.
type sorter struct {
	*list
	shape
	ids          []uint32 // by place, or nil if they are the places
	items, spare []keyed
	counts       []int32 // a stack, with a frame for each level of the sort
	names        []Packed
	room         []byte
	_            [64]byte // keeps the threads' sorters on separate cache lines
}

// keyed is a place with eight bytes of its name.
type keyed struct {
	key   uint64
	place uint32
}

func (s *sorter) id(item keyed) uint32 {
	if s.ids == nil {
		return item.place
	}
	return s.ids[item.place]
}

// key returns a name's eight bytes from depth on, with zeros beyond its end.
func (s *sorter) key(name Packed, depth int) uint64 {
	b := s.ordinal(name, &s.room)
	if depth+8 <= len(b) {
		return binary.BigEndian.Uint64(b[depth:])
	}
	var key uint64
	for i := depth; i < len(b); i++ {
		key |= uint64(b[i]) << (56 - 8*(i-depth))
	}
	return key
}

func (s *sorter) sort(places []uint32) {
	n := len(places)
	s.items, s.spare = slices.Grow(s.items[:0], n)[:n], slices.Grow(s.spare[:0], n)[:n]
	for i, place := range places {
		s.items[i].place = place
	}
	s.sortFrom(s.items, s.common)
	for i, item := range s.items {
		places[i] = item.place
	}
}

// sortFrom sorts names whose first depth bytes are the same.
func (s *sorter) sortFrom(items []keyed, depth int) {
	const deepest = 256 // few names agree for longer, and those that differ only in final zeros would never part
	if !slices.ContainsFunc(items, func(item keyed) bool { return s.id(item) != s.id(items[0]) }) {
		return
	}
	if len(items) < 4 || depth > s.common+deepest {
		slices.SortFunc(items, func(a, b keyed) int { return s.at(s.id(a)).Compare(s.at(s.id(b))) })
		return
	}
	var ids [GroupSize]uint32
	for group := range slices.Chunk(items, GroupSize) {
		for i, item := range group {
			ids[i] = s.id(item)
		}
		s.names = s.gather(s.names[:0], ids[:len(group)])
		for i, name := range s.names {
			group[i].key = s.key(name, depth)
		}
	}
	s.sortKeys(items)
	for from, to := 0, 1; from < len(items); from, to = to, to+1 {
		for to < len(items) && items[to].key == items[from].key {
			to++
		}
		if to-from > 1 {
			s.sortFrom(items[from:to], depth+8)
		}
	}
}

// sortKeys spreads the range of the keys over about as many bins as there are items, and sorts the large bins again.
func (s *sorter) sortKeys(items []keyed) {
	if len(items) > fewKeys {
		least, most := items[0].key, items[0].key
		for _, item := range items {
			least, most = min(least, item.key), max(most, item.key)
		}
		if least == most {
			return
		}
		shift := uint(max(bits.Len64(most-least)-min(bits.Len(uint(len(items))), 16), 0)) % 64
		frame := len(s.counts)
		s.counts = append(s.counts, make([]int32, (most-least)>>shift+1)...)
		next, spare := s.counts[frame:], s.spare[:len(items)]
		for i, item := range items {
			next[(item.key-least)>>shift]++
			spare[i] = item
		}
		start := int32(0)
		for bin, count := range next {
			next[bin], start = start, start+count
		}
		for _, item := range spare {
			at := &next[(item.key-least)>>shift]
			items[*at] = item
			*at++
		}
		start = 0
		for _, end := range next {
			if end-start > fewKeys {
				s.sortKeys(items[start:end])
			}
			start = end
		}
		s.counts = s.counts[:frame]
	}
	for i := 1; i < len(items); i++ {
		if item := items[i]; item.key < items[i-1].key {
			j := i
			for ; j > 0 && item.key < items[j-1].key; j-- {
				items[j] = items[j-1]
			}
			items[j] = item
		}
	}
}
