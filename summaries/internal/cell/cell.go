// Package cell is the arithmetic of linear sketches of edges: cells that add, and
// that give their edge back when only one is left in them.
package cell

import "math/bits"

// Prime is the modulus of every lane. Any count that it does not divide has an
// inverse, so even and large counts decode like a count of one.
const Prime = 1<<31 - 1

// Cell is a sum of edges, lane by lane: the count, the tags of the two ends, and the fingerprint.
type Cell [4]uint32

// Plus returns c + d.
func (c Cell) Plus(d Cell) Cell {
	return Cell{Sum(c[0], d[0]), Sum(c[1], d[1]), Sum(c[2], d[2]), Sum(c[3], d[3])}
}

// Times returns c taken count times. The count is a residue.
func (c Cell) Times(count uint32) Cell {
	return Cell{product(c[0], count), product(c[1], count), product(c[2], count), product(c[3], count)}
}

// Sum adds two residues.
func Sum(a, b uint32) uint32 { return min(a+b, a+b-Prime) }

// Residue returns count modulo Prime.
func Residue(count int64) uint32 { return uint32((count%Prime + Prime) % Prime) }

// Signed returns the count nearest to zero that has the given residue.
func Signed(residue uint32) int64 {
	if residue > Prime/2 {
		return int64(residue) - Prime
	}
	return int64(residue)
}

func product(a, b uint32) uint32 {
	wide := uint64(a) * uint64(b)
	return Sum(uint32(wide&Prime), uint32(wide>>31))
}

// inverse uses Euclid's algorithm, which takes few steps on the usual small counts.
func inverse(residue uint32) uint32 {
	a, b, x, y := Signed(residue), int64(Prime), int64(1), int64(0)
	for a != 1 && a != -1 {
		q := b / a
		a, b, x, y = b-q*a, a, y-q*x, x
	}
	return Residue(a * x)
}

// Levels is the number of levels that an edge can have.
const Levels = 32

// Code is all that the keys of its ends decide about an edge. It is a stored format.
type Code struct {
	Cell        Cell   // one copy, negated at the end that has the larger key
	Level       int    // l with probability 2^-(l+1)
	Place       uint32 // uniform bits that choose its cells in a table
	Fingerprint uint32 // uniform below 2^30
}

// Encode returns the code of an edge as the end whose key is near sees it.
func Encode(near, far uint64) Code {
	draw, place := levelDraw(near, far), scramble(uint32(near)+uint32(far))
	fingerprint := scramble(draw+place) >> 2
	// Without the pad, edges that share an end would average to that end's tag.
	pad := padOf(fingerprint)
	low, high := tagOf(min(near, far))^pad, tagOf(max(near, far))^pad
	c := Cell{1, low, high, fingerprint}
	if near > far {
		c = Cell{Prime - 1, Sum(Prime-low, 0), Sum(Prime-high, 0), Sum(Prime-fingerprint, 0)}
	}
	return Code{c, levelOf(draw), place, fingerprint}
}

// Level returns Encode(a, b).Level at less cost.
func Level(a, b uint64) int { return levelOf(levelDraw(a, b)) }

func levelDraw(a, b uint64) uint32    { return scramble(uint32(a>>32) + uint32(b>>32)) }
func levelOf(draw uint32) int         { return bits.TrailingZeros32(draw | 1<<(Levels-1)) }
func tagOf(key uint64) uint32         { return uint32(key >> 34) }
func padOf(fingerprint uint32) uint32 { return scramble(fingerprint) >> 2 }

// scramble is one to one, and works in 32 bits so that it fits any vector unit.
func scramble(x uint32) uint32 {
	x = (x ^ x>>16) * 0x7feb352d
	x = (x ^ x>>15) * 0x846ca68b
	return x ^ x>>16
}
