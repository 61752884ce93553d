package packed

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// padding follows packed bytes, so that eight can be read at any place.
const padding = 8

// column holds numbers as their distance from the least, in as few bytes as the farthest needs.
type column struct {
	data         []byte // nil if all are equal
	least        uint64
	width, shift uint8 // shift is the low bits that all distances lack
}

func packColumn(values []uint64) column {
	c := column{least: math.MaxUint64}
	for _, x := range values {
		c.least = min(c.least, x)
	}
	var used uint64
	for _, x := range values {
		used |= x - c.least
	}
	if used == 0 {
		return c
	}
	c.shift = uint8(bits.TrailingZeros64(used))
	c.width = uint8(bits.Len64(used>>c.shift)+7) / 8
	c.data = make([]byte, len(values)*int(c.width)+padding)
	for i, x := range values {
		binary.LittleEndian.PutUint64(c.data[i*int(c.width):], (x-c.least)>>c.shift)
	}
	return c
}

func (c *column) at(i int) uint64 {
	if c.data == nil {
		return c.least
	}
	word := binary.LittleEndian.Uint64(c.data[i*int(c.width):])
	return c.least + word&(math.MaxUint64>>(64-8*c.width))<<c.shift
}

// attributes holds the copies of a page's edges, where some edge is not a single one of weight 1.
type attributes struct {
	only    []uint16 // if most edges are single, the places of the others; the columns then skip the rest
	counts  column
	weights column  // whole multiples of 1/scale, or with no scale the bits of each float
	scale   float64 // a power of ten
	olderAt []uint16
	older   []*Copies // of the edges at those places in the columns

	onlyCounts bool
}

// Attributes are sparse where fewer than one edge in this many has any.
const sparseShare = 4

// packAttributes returns nil if every edge is single. It overwrites copies, and scratch, which is as long.
func packAttributes(copies []Copies, scratch []uint64) *attributes {
	others := 0
	for i := range copies {
		if copies[i] != single {
			others++
		}
	}
	if others == 0 {
		return nil
	}
	a := &attributes{onlyCounts: onlyCounts(copies)}
	if others < len(copies)/sparseShare {
		a.only = make([]uint16, 0, others)
		for i, c := range copies {
			if c != single {
				copies[len(a.only)], a.only = c, append(a.only, uint16(i))
			}
		}
		copies, scratch = copies[:others], scratch[:others]
	}
	for i, c := range copies {
		if scratch[i] = uint64(c.Count); c.older != nil {
			a.olderAt, a.older = append(a.olderAt, uint16(i)), append(a.older, c.older)
		}
	}
	a.counts = packColumn(scratch)
	if a.scale = asDecimals(copies, scratch); a.scale == 0 {
		for i, c := range copies {
			scratch[i] = math.Float64bits(c.Weight)
		}
	}
	a.weights = packColumn(scratch)
	return a
}

// bias keeps negative decimals in order as unsigned numbers. It is also the largest decimal.
const bias = 1 << 50

// asDecimals writes the weights as whole numbers over a power of ten, which it returns.
// It returns 0 unless every weight comes back bit for bit.
func asDecimals(copies []Copies, decimals []uint64) (scale float64) {
scales:
	for scale = 1; scale <= 1e12; scale *= 10 {
		for i := range copies {
			weight := copies[i].Weight
			whole := math.RoundToEven(weight * scale)
			if !(math.Abs(whole) < bias) {
				return 0
			}
			if decimals[i] = uint64(int64(whole) + bias); math.Float64bits(decimal(decimals[i], scale)) != math.Float64bits(weight) {
				continue scales
			}
		}
		return scale
	}
	return 0
}

func decimal(stored uint64, scale float64) float64 { return float64(int64(stored)-bias) / scale }

func (a *attributes) run(i int) Run {
	r := Run{Count: int64(a.counts.at(i))}
	if stored := a.weights.at(i); a.scale == 0 {
		r.Weight = math.Float64frombits(stored)
	} else {
		r.Weight = decimal(stored, a.scale)
	}
	return r
}

func (a *attributes) at(i int) Copies {
	if a == nil {
		return single
	}
	if a.only != nil {
		var found bool
		if i, found = slices.BinarySearch(a.only, uint16(i)); !found {
			return single
		}
	}
	c := Copies{Run: a.run(i)}
	if at, found := slices.BinarySearch(a.olderAt, uint16(i)); found {
		c.older = a.older[at]
	}
	return c
}

// unpack fills copies with those of all the edges.
func (a *attributes) unpack(copies []Copies) {
	if a == nil || a.only != nil {
		for i := range copies {
			copies[i] = single
		}
		for i := 0; a != nil && i < len(a.only); i++ {
			copies[a.only[i]] = a.at(int(a.only[i]))
		}
		return
	}
	for i := range copies {
		copies[i] = Copies{Run: a.run(i)}
	}
	for at, i := range a.olderAt {
		copies[i].older = a.older[at]
	}
}

func (a *attributes) bytes() int {
	if a == nil {
		return 0
	}
	return 160 + 2*cap(a.only) + cap(a.counts.data) + cap(a.weights.data) + 2*cap(a.olderAt) + 8*cap(a.older)
}
