package sketch

//lint:file-ignore U1000 Only the assembly uses some fields of block.

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/edgewise/edgewise/internal/base/vector"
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

// fillAVX512 is block.fill, and reports false if a key is missing.
//
//go:noescape
func fillAVX512(b *block, entries []uint32, keys []uint64) (ok bool)

//go:noescape
func pickAVX512(b *block, chosen uint64, to *uint32)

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
		n := min(len(entries)-from, blockSize)
		b.next = &b.entries
		if after := entries[from+n : cap(entries)]; len(after) >= blockSize {
			b.next = (*[blockSize]uint32)(after)
		}
		all, folded := ^uint64(0)>>(blockSize-n), uint64(0)
		b.fill(entries[from:][:n], s.keys)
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
		kept += b.pick(all&^folded, entries[kept:])
	}
	return entries[:kept]
}

// fill gives b at least one entry, with their keys.
func (b *block) fill(entries []uint32, keys []uint64) {
	if vector.Usable && fillAVX512(b, entries, keys) {
		return
	}
	for i, e := range entries {
		b.entries[i], b.far[i] = e, keys[e>>1]
	}
}

// pick copies the chosen entries, and returns how many they are.
func (b *block) pick(chosen uint64, to []uint32) int {
	to = to[:bits.OnesCount64(chosen)]
	if vector.Usable {
		pickAVX512(b, chosen, unsafe.SliceData(to))
		return len(to)
	}
	for i := range to {
		to[i], chosen = b.entries[bits.TrailingZeros64(chosen)%blockSize], chosen&(chosen-1)
	}
	return len(to)
}
