package names

import (
	"slices"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
)

const (
	pageBits = 14
	pageSize = 1 << pageBits
	// largestSlab is large enough that little of it lies outside huge pages.
	largestSlab = 16 << 20
)

// list holds packed names by id. No byte of it is written twice, so a copy of
// the struct stays valid whatever becomes of the original.
type list struct {
	full  []page
	open  page
	count int
	bytes int64  // of the full pages
	slab  []byte // room for more full pages
}

// page holds up to pageSize names, end to end.
type page struct {
	data   []byte
	ends   []uint32 // nil while the names are all of one length
	stride int      // that length
}

func (l *list) at(id uint32) Packed {
	p, i := &l.open, int(id%pageSize)
	if number := int(id / pageSize); number < len(l.full) {
		p = &l.full[number]
	}
	if p.ends == nil {
		return p.data[i*p.stride:][:p.stride]
	}
	return p.data[p.ends[i]:p.ends[i+1]]
}

// gather appends the names of ids, and brings them into the cache together, so that their misses overlap.
func (l *list) gather(to []Packed, ids []uint32) []Packed {
	from := len(to)
	to = slices.Grow(to, len(ids))[:from+len(ids)]
	if len(l.full) > 0 && l.full[0].ends != nil { // where each name lies is then a miss of its own
		for i, id := range ids {
			to[from+i] = l.placeOf(id)
		}
		prefetchNames(to[from:])
	}
	for i, id := range ids {
		to[from+i] = l.at(id)
	}
	prefetchNames(to[from:])
	return to
}

// placeOf returns the bytes that say where a name lies, without reading them.
func (l *list) placeOf(id uint32) []byte {
	if number := int(id / pageSize); number < len(l.full) && l.full[number].ends != nil {
		return unsafe.Slice((*byte)(unsafe.Pointer(&l.full[number].ends[id%pageSize])), 8)
	}
	return l.at(id)
}

func (l *list) add(name Packed) {
	p, i := &l.open, l.count%pageSize
	if i == 0 {
		p.stride = len(name)
	} else if p.ends == nil && len(name) != p.stride {
		p.ends = make([]uint32, i+1, min(2*l.count, pageSize)+1)
		for j := range p.ends {
			p.ends[j] = uint32(j * p.stride)
		}
	}
	p.data = append(memory.WithRoom(p.data, len(name)), name...)
	if p.ends != nil {
		p.ends = append(p.ends, uint32(len(p.data)))
	}
	if l.count++; l.count%pageSize == 0 {
		l.closePage()
	}
}

// closePage moves the open page to a slab, where it takes just the room that it needs.
// After a page of one length, the next is likely to take as much, and starts there.
func (l *list) closePage() {
	size := len(l.open.data)
	if size < cap(l.open.data) {
		l.open.data = append(l.carve(size), l.open.data...)
	}
	l.full, l.bytes = append(l.full, l.open), l.bytes+l.open.bytes()
	if l.open.ends == nil {
		l.open = page{data: l.carve(size)}
	} else {
		l.open = page{data: memory.Untouched(size + size/16)[:0]}
	}
}

func (l *list) carve(size int) (room []byte) {
	if len(l.slab) < size {
		l.slab = memory.Untouched(max(1, int(min(l.bytes/2, largestSlab))/size) * size)
		memory.PreferHugePages(l.slab)
	}
	room, l.slab = l.slab[:0:size], l.slab[size:]
	return room
}

func (p *page) bytes() int64 { return int64(len(p.data) + 4*len(p.ends)) }

// truncate keeps the first n names. What it keeps is clipped, so that the next name goes to a copy.
func (l *list) truncate(n int) {
	if number := n / pageSize; number < len(l.full) {
		for _, p := range l.full[number:] {
			l.bytes -= p.bytes()
		}
		l.open, l.full = l.full[number], slices.Clone(l.full[:number])
	}
	switch p, i := &l.open, n%pageSize; {
	case i == 0:
		*p = page{}
	case p.ends == nil:
		p.data = slices.Clip(p.data[:i*p.stride])
	default:
		p.data, p.ends = slices.Clip(p.data[:p.ends[i]]), slices.Clip(p.ends[:i+1])
	}
	l.count = n
}
