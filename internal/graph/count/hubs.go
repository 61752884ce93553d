package count

import (
	"github.com/edgewise/edgewise/internal/base/memory"
)

const lineBits = 512

// line is a cache line of a bit set.
type line [lineBits / 64]uint64

func flipBits(set []line, vertices []uint32) {
	for _, v := range vertices {
		set[v/lineBits][v%lineBits/64] ^= 1 << (v % 64)
	}
}

// hubRows is the first lists of a ranked graph as bit sets, for those that are quicker to read that way.
type hubRows struct {
	start []uint32 // of each set among the lines
	lines []line
}

func (h *hubRows) has(v uint32) bool { return int(v)+1 < len(h.start) && h.start[v] < h.start[v+1] }

func (r *Ranked) hubRows(k kernel) *hubRows {
	const mostHubs = 1 << 14
	h := &hubRows{start: make([]uint32, min(len(r.rank), mostHubs)+1)}
	for v := range uint32(len(h.start) - 1) {
		h.start[v+1] = h.start[v]
		if lines := v/lineBits + 1; int(lines)*k.lineCost <= len(r.row(v)) {
			h.start[v+1] += lines
		}
	}
	size := int(h.start[len(h.start)-1])
	h.lines = memory.Table[line](size, size)
	for v := range uint32(len(h.start)) {
		if h.has(v) {
			flipBits(h.lines[h.start[v]:], r.row(v))
		}
	}
	return h
}

// kernel is a way to intersect bit sets.
type kernel struct {
	// common sums, over some hubs that have sets, the bits that each shares with marked.
	common   func(lines []line, start, hubs []uint32, marked []line) int64
	lineCost int // in list entries
}

var portable = kernel{commonPortably, 32}

func commonPortably(lines []line, start, hubs []uint32, marked []line) (count int64) {
	for _, v := range hubs {
		set := lines[start[v]:start[v+1]]
		for i := range set {
			count += countCommon(set[i][:], marked[i][:])
		}
	}
	return count
}
