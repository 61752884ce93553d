package tally

import (
	"context"
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/codec"
	"github.com/edgewise/edgewise/internal/names"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/update"
)

// An edge's hash is cut into a level, a fingerprint and a cell.
const (
	cellBits  = 13
	width     = 1 << cellBits
	maxLevels = 64 - 16 - cellBits
	salt      = 0x74616c6c79
)

// tally is a linear sketch of the number of distinct edges. An edge falls in level l
// with probability 2^-(l+1) and adds an odd fingerprint to one cell there, which its
// deletion takes away again. The cells that are not zero are then a Flajolet-Martin
// bitmap of the present edges, whatever was repeated or deleted, and its maximum
// likelihood estimate has a standard error of 0.7%. A level is 16 KiB.
type tally struct {
	names  *names.Dict
	cells  []uint16 // whole levels, as many as have been hit
	copies int64    // insertions less deletions
}

func (t *tally) Apply(b *update.Batch) {
	keys, dst, ops, cells := t.names.Keys(), b.Dst[:len(b.Src)], b.Ops, t.cells
	deletions := 0
	for i, u := range b.Src {
		hash := names.EdgeHash(keys[u], keys[dst[i]], salt)
		level := bits.TrailingZeros64(hash | 1<<(maxLevels-1))
		at := level*width + int(hash>>(64-cellBits))
		if at >= len(cells) {
			cells = t.grow((level + 1) * width)
		}
		fingerprint := uint16(hash>>maxLevels) | 1
		if ops != nil {
			// No branch: deletions come at random, and would be mispredicted.
			deleted := uint16(ops[i]|ops[i]>>1) & 1
			fingerprint = (fingerprint ^ -deleted) + deleted
			deletions += int(deleted)
		}
		cells[at] += fingerprint
	}
	t.copies += int64(b.Len() - 2*deletions)
}

func (t *tally) grow(size int) []uint16 {
	if size > len(t.cells) {
		t.cells = append(t.cells, make([]uint16, size-len(t.cells))...)
	}
	return t.cells
}

func (t *tally) Answer(_ context.Context, q summary.Question) (summary.Answer, error) {
	if q.Topic == summary.Vertices {
		return summary.Exactly(int64(t.names.Len())), nil
	}
	var occupied [maxLevels]float64
	least := 0.0
	for at, cell := range t.cells {
		if cell != 0 {
			occupied[at/width]++
			least++
		}
	}
	most := math.Inf(1)
	if float64(t.copies) >= least { // or else some deletion had no insertion
		most = float64(t.copies)
	}
	within := func(edges float64) int64 { return int64(min(max(edges, least), most)) }
	edges, deviation := likeliest(occupied, least)
	const sigmas = 2.2 // a little over 95%, as the deviation is itself estimated
	return summary.Estimated(within(math.Round(edges)),
		within(math.Floor(edges-sigmas*deviation)), within(math.Ceil(edges+sigmas*deviation))), nil
}

// likeliest returns the number of edges that best explains the occupied cells, and its standard deviation.
func likeliest(occupied [maxLevels]float64, least float64) (edges, deviation float64) {
	if least == 0 {
		return 0, 0
	}
	hitRate := func(level int) float64 { return math.Ldexp(1.0/width, -min(level+1, maxLevels-1)) }
	low, high := least, math.Ldexp(width, maxLevels+8)
	for range 60 {
		edges = math.Sqrt(low * high)
		slope := 0.0
		for level, count := range occupied {
			slope += hitRate(level) * (count/math.Expm1(edges*hitRate(level)) - (width - count))
		}
		if slope > 0 {
			low = edges
		} else {
			high = edges
		}
	}
	information := 0.0
	for level := range occupied {
		information += width * hitRate(level) * hitRate(level) / math.Expm1(edges*hitRate(level))
	}
	// The model draws the number of edges from a Poisson law; here it is fixed.
	return edges, math.Sqrt(max(0, 1/information-edges))
}

func (t *tally) Bytes() int64 { return 2 * int64(cap(t.cells)) }

func (t *tally) Merge(other summary.Summary, _ []uint32) {
	from := other.(*tally)
	cells := t.grow(len(from.cells))
	for at, cell := range from.cells {
		cells[at] += cell
	}
	t.copies += from.copies
}

func (t *tally) Encode(w *codec.Writer) {
	w.Int(t.copies)
	codec.WriteSlice(w, t.cells)
}

func (t *tally) Decode(r *codec.Reader) {
	t.copies = r.Int()
	t.cells = codec.ReadSlice[uint16](r)
	r.Check(len(t.cells)%width == 0 && len(t.cells) <= maxLevels*width, "the edge counters have the wrong size")
}
