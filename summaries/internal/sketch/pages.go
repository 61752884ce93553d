package sketch

import (
	"sync"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

const (
	// A page is what one TLB entry covers: on a virtual machine a miss can cost as much as reading it all.
	pageBytes = 4 << 10
	pageWords = pageBytes / 4

	tableBytes = int(unsafe.Sizeof(cell.Table{}))
	tableWords = tableBytes / 4

	pagesPerRefill = 16
	mostSlabPages  = 8 << 10
	hugeSlabPages  = 1 << 10
)

// page is a run of list words or of buffered updates. Any freed page suits any later
// need, so ingest makes no garbage.
type page [pageWords]uint32

// pool carves pages from slabs, which hold no pointers and so are never scanned.
type pool struct {
	mu     sync.Mutex
	free   []*page
	slab   []page
	carved int
}

func (p *pool) size() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.carved
}

// refill appends at least one page to pages.
func (p *pool) refill(pages []*page) []*page {
	p.mu.Lock()
	rest := max(0, len(p.free)-pagesPerRefill)
	pages, p.free = append(pages, p.free[rest:]...), p.free[:rest]
	p.mu.Unlock()
	if len(pages) == 0 {
		run := p.carve()
		for i := range run {
			pages = append(pages, &run[len(run)-1-i])
		}
	}
	touch(pages)
	return pages
}

// carve returns consecutive new pages, which may hold anything.
func (p *pool) carve() []page {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.slab) == 0 {
		p.slab = newSlab(p.carved)
	}
	n := min(len(p.slab), pagesPerRefill, 1+p.carved/16)
	run := p.slab[:n]
	p.slab, p.carved = p.slab[n:], p.carved+n
	return run
}

// newSlab sizes a slab by the pages carved so far. Its tail costs nothing until it is touched.
func newSlab(carved int) []page {
	if carved < hugeSlabPages {
		return alignedPages(2 + carved/4)
	}
	slab := alignedPages(min(2*carved, mostSlabPages))
	memory.PreferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&slab[0])), len(slab)*pageBytes))
	return slab
}

// alignedPages returns n or n-1 pages, each at a multiple of its size.
func alignedPages(n int) []page {
	block := memory.Untouched(n * pageBytes)
	block = block[-uintptr(unsafe.Pointer(&block[0]))%pageBytes:]
	return unsafe.Slice((*page)(unsafe.Pointer(&block[0])), len(block)/pageBytes)
}

// pageCache is one worker's share of a pool, which it uses without a lock.
type pageCache struct {
	pool  *pool
	pages []*page
	blank []cell.Table
}

// take returns a page that may hold anything.
func (s *pageCache) take() *page {
	if len(s.pages) == 0 {
		s.pages = s.pool.refill(s.pages)
	}
	p := s.pages[len(s.pages)-1]
	s.pages = s.pages[:len(s.pages)-1]
	return p
}

// newTable returns an empty table. Tables are never freed, and take the pages that their lists give up.
func (s *pageCache) newTable() *cell.Table {
	if len(s.blank) == 0 {
		p := s.take()
		clear(p[:])
		s.blank = unsafe.Slice((*cell.Table)(unsafe.Pointer(p)), pageBytes/tableBytes)
	}
	table := &s.blank[0]
	s.blank = s.blank[1:]
	return table
}

func (s *pageCache) release(pages []*page) {
	s.pages = append(s.pages, pages...)
	if surplus := len(s.pages) - 2*pagesPerRefill; surplus > 2*pagesPerRefill {
		s.pool.mu.Lock()
		s.pool.free = append(s.pool.free, s.pages[:surplus]...)
		s.pool.mu.Unlock()
		s.pages = append(s.pages[:0], s.pages[surplus:]...)
	}
}

// arena is an array of words that grows a page at a time.
type arena struct {
	pages []*page
	size  uint32
}

// extend adds n words and returns the index of the first.
func (a *arena) extend(n uint32, from *pageCache) uint32 {
	a.size += n
	for len(a.pages)*pageWords < int(a.size) {
		a.pages = append(a.pages, from.take())
	}
	return a.size - n
}

// run returns up to n words from index at, as many as are on one page.
func (a *arena) run(at uint32, n int) []uint32 {
	words := a.pages[int(at)/pageWords][int(at)%pageWords:]
	return words[:min(n, len(words))]
}

// appendTo appends n words from index at.
func (a *arena) appendTo(words []uint32, at, n uint32) []uint32 {
	for end := at + n; at < end; {
		run := a.run(at, int(end-at))
		words, at = append(words, run...), at+uint32(len(run))
	}
	return words
}

func (a *arena) write(at uint32, words []uint32) {
	for len(words) > 0 {
		n := copy(a.run(at, len(words)), words)
		words, at = words[n:], at+uint32(n)
	}
}
