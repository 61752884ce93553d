package subgraph

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// A triple's hash is cut into a level, a sign, and a cell of each sketch.
const (
	cellBits = 16
	width    = 1 << cellBits
	levels   = 63 - 2*cellBits
	// typicalError is about the half-width of the interval, as a fraction of F1.
	typicalError = 0.01
)

// tripleSketch holds linear sketches of the zeroth and second moments of the triples' counts.
type tripleSketch struct {
	// A triple falls in level l with chance 2^-(l+1), and is counted in one cell there.
	// Counts wrap, which matters only in levels that are too full to be read.
	occupancy []uint8 // whole levels, as many as have been hit
	signed    []int32 // the count sketch of Alon, Matias and Szegedy, with buckets; or empty
}

// add changes the count of the triples that an edge makes with each third vertex.
// A triple's code is the sum of its vertices' codes.
func (t *tripleSketch) add(edge uint64, thirds []uint64, by int64) {
	t.signed = memory.Grown(t.signed, width)
	signed := (*[width]int32)(t.signed)
	for _, third := range thirds {
		hash := names.Mix(edge + third)
		level := bits.TrailingZeros64(hash | 1<<(levels-1))
		if level*width >= len(t.occupancy) {
			t.occupancy = memory.Grown(t.occupancy, (level+1)*width)
		}
		t.occupancy[level*width+int(uint16(hash>>levels))] += uint8(by)
		signed[uint16(hash>>(levels+cellBits))] += int32(by * (int64(hash)>>63 | 1))
	}
}

// distinct estimates F0, which is at most bound, by linear counting in the levels that are not too full.
func (t *tripleSketch) distinct(bound float64) (count, variance float64) {
	const mostLoad = 3
	first, scale := 0, 1.0
	for bound/(2*scale) > mostLoad*width {
		first, scale = first+1, 2*scale
	}
	for level := first; level*width < len(t.occupancy); level++ {
		empty := 0.0
		for _, cell := range t.occupancy[level*width:][:width] {
			if cell == 0 {
				empty++
			}
		}
		load := math.Log(width / max(empty, 1))
		count += scale * width * load
		variance += scale * scale * width * (math.Expm1(load) - load)
	}
	return count, variance + count*(scale-1)
}

// squares estimates F2.
func (t *tripleSketch) squares() (sum, variance float64) {
	for _, cell := range t.signed {
		sum += float64(cell) * float64(cell)
	}
	return sum, 2 * sum * sum / width
}

func (t *tripleSketch) bytes() int64 { return int64(cap(t.occupancy) + 4*cap(t.signed)) }

func (t *tripleSketch) encode(w *codec.Writer) {
	codec.WriteSlice(w, t.occupancy)
	codec.WriteSlice(w, t.signed)
}

func (t *tripleSketch) decode(r *codec.Reader) {
	t.occupancy, t.signed = codec.ReadSlice[uint8](r), codec.ReadSlice[int32](r)
	r.Check(len(t.occupancy)%width == 0 && len(t.occupancy) <= levels*width && (len(t.signed) == 0 || len(t.signed) == width),
		"the sketches of triples have the wrong size")
}
