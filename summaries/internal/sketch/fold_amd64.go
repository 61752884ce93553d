package sketch

//lint:file-ignore U1000 Only the assembly uses some fields of block.

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

const blockSize = 64

// block carries a run of one vertex's entries through the two halves of a kernel.
type block struct {
	far     [blockSize]uint64 // the keys of the far ends
	entries [blockSize]uint32

	cells [blockSize]cell.Cell
	table [blockSize]uint32 // level * stride + column
	// Each byte is the offset of a cell within its group: groups 0, 2, 4, 6, and 1, 3, 5, 7.
	even, odd [blockSize]uint32

	near uint64
	// While it adds, scatter prefetches the keys of the entries that are likely to come next.
	next *[blockSize]uint32
	keys *uint64

	width, stride, tables, spread uint32
}

// A kernel does for the first n entries of b what incidence.code does for one. It
// returns a bit for each, set if its table exists. Bits from n up mean nothing.
type kernel func(b *block, n int) (folded uint64)

//go:noescape
func encodeAVX2(b *block, n int) (folded uint64)

//go:noescape
func encodeAVX512(b *block, n int) (folded uint64)

// scatter adds the chosen cells of b to their tables.
//
//go:noescape
func scatter(b *block, chosen uint64, tables **cell.Table)

// kernels lists those that this processor can run, the fastest first.
func kernels() (usable []kernel) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 {
		return nil
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		usable = append(usable, encodeAVX512)
	}
	return append(usable, encodeAVX2)
}

func (s *incidence) foldVectors(w *worker, v uint32, entries []uint32) []uint32 {
	if w.block == nil {
		w.block = new(block)
	}
	b, tables, kept := w.block, s.tablesOf(v), 0
	b.width, b.stride, b.tables, b.spread = uint32(s.width), uint32(s.stride()), uint32(len(tables)), s.spread
	b.keys = &s.keys[0]
	for from := 0; from < len(entries); from += blockSize {
		n := copy(b.entries[:], entries[from:])
		b.next = &b.entries
		if after := entries[from+n : cap(entries)]; len(after) >= blockSize {
			b.next = (*[blockSize]uint32)(after)
		}
		all, folded := ^uint64(0)>>(blockSize-n), uint64(0)
		b.gatherKeys(n, s.keys)
		// In the cover, the second node meets the far ends' first nodes, and the first their twins.
		for side := s.sides() - 1; side >= 0; side-- {
			b.near = s.key(s.node(v, side))
			if side < int(s.cover) {
				for i, key := range b.far[:n] {
					b.far[i] = twinKey(key)
				}
			}
			folded = s.kernel(b, n) & all
			w.fetchAhead()
			scatter(b, folded, &tables[side*s.width])
			w.fetchAhead()
		}
		for rest := all &^ folded; rest != 0; rest &= rest - 1 {
			entries[kept] = b.entries[bits.TrailingZeros64(rest)%blockSize]
			kept++
		}
	}
	return entries[:kept]
}

//go:noinline
func (b *block) gatherKeys(n int, keys []uint64) {
	for i, e := range b.entries[:n] {
		b.far[i] = keys[e>>1]
	}
}
