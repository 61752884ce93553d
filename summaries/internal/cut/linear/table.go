package linear

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/cell"
	"github.com/edgewise/edgewise/internal/names"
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
type table []cell.Cell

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
		var slot uint64
		slot, rest = bits.Mul64(rest, uint64(s.width))
		slots[group] = group*s.width + int(slot)
	}
	return slots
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
	for _, slot := range s.slots(draw) {
		to := &t[slot]
		to[0], to[1], to[2], to[3] = cell.Sum(to[0], c[0]), cell.Sum(to[1], c[1]), cell.Sum(to[2], c[2]), cell.Sum(to[3], c[3])
	}
}

func (t table) add(other table) {
	for i, c := range other {
		if c != (cell.Cell{}) {
			t[i] = t[i].Plus(c)
		}
	}
}
