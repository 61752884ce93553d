package linear

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/cell"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
)

const (
	// An edge is in one cell of each group. Two edges between the same classes
	// cannot be told apart if they share all five.
	groups     = 5
	leastWidth = 32
	cellBytes  = 16
)

// table is an invertible Bloom table of the edges of one level.
type table []packed

// packed is a [cell.Cell] with two lanes to a word, which halves the work of adding.
type packed struct{ low, high uint64 }

func pack(c cell.Cell) packed {
	return packed{uint64(c[0]) | uint64(c[1])<<32, uint64(c[2]) | uint64(c[3])<<32}
}

func (p packed) unpack() cell.Cell {
	return cell.Cell{uint32(p.low), uint32(p.low >> 32), uint32(p.high), uint32(p.high >> 32)}
}

// sum adds two pairs of residues. Taking 2^31-1 off a lane is adding 1 and dropping bit 31.
func sum(a, b uint64) uint64 {
	const ones = 1<<32 | 1
	a += b
	return (a + (a+ones)>>31&ones) & (cell.Prime * ones)
}

func (p *packed) add(q packed) { p.low, p.high = sum(p.low, q.low), sum(p.high, q.high) }

func (s shape) cells() int { return groups * s.width }

// level is that of an edge whose copies, or one copy if weighted, come to amount.
func (s shape) level(draw uint64, amount int32) int {
	if !s.weighted {
		return sample.Level(draw, 1)
	}
	return sample.Level(draw, uint32(max(amount, -amount)))
}

// slots returns the cells of the edge that has the given draw.
func (s shape) slots(draw uint64) (slots [groups]int) {
	rest := names.Mix(draw)
	for group := range slots {
		slots[group] = s.slot(group, &rest)
	}
	return slots
}

// slot chooses a cell of a group, and leaves the unused bits in rest.
func (s shape) slot(group int, rest *uint64) int {
	var slot uint64
	slot, *rest = bits.Mul64(*rest, uint64(s.width))
	return group*s.width + int(slot)
}

// put adds amount of an edge to a table, as the end whose key is near sees it.
func (s shape) put(t table, near, far, draw uint64, amount int32) {
	if amount < 0 {
		near, far, amount = far, near, -amount
	}
	c := cell.Encode(near, far).Cell
	if amount != 1 {
		c = c.Times(uint32(amount))
	}
	p, rest := pack(c), names.Mix(draw)
	for group := range groups {
		t[s.slot(group, &rest)].add(p)
	}
}

func (t table) add(other table) {
	for i, c := range other {
		t[i].add(c)
	}
}

// warm reads a word of each cache line in order, which is far faster than missing them at random.
func (t table) warm() (read uint64) {
	for i := 0; i < len(t); i += 64 / cellBytes {
		read |= t[i].low
	}
	return read
}
