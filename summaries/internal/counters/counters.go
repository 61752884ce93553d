package counters

import (
	"context"
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// An edge's hash is cut into a level, a fingerprint and a cell.
const (
	cellBits  = 13
	width     = 1 << cellBits
	maxLevels = 64 - 16 - cellBits
	salt      = 0x74616c6c79
)

// run is how many updates are hashed at a time.
const run = 256

var signs = [4]uint16{update.Insert: 1, update.Delete: math.MaxUint16, update.DeleteSpare: math.MaxUint16}

// counters is a linear sketch of the number of distinct edges. An edge falls in level l
// with probability 2^-(l+1) and adds an odd fingerprint to one cell there, which its
// deletion takes away again. The cells that are not zero are then a Flajolet-Martin
// bitmap of the present edges, whatever was repeated or deleted, and its maximum
// likelihood estimate has a standard error of 0.7%. A level is 16 KiB.
type counters struct {
	names  *names.Dict
	cells  []uint16 // whole levels, as many as have been hit
	copies int64    // insertions less deletions
	hashes [run]uint64
}

func (t *counters) Apply(b *update.Batch) {
	keys := t.names.Keys()
	for from := 0; from < b.Len(); from += len(t.hashes) {
		to := min(from+len(t.hashes), b.Len())
		hashes := t.hashes[:to-from]
		vector.HashPairs(hashes, keys, b.Src[from:], b.Dst[from:], salt)
		t.add(hashes, b.OpsOf(from, to))
	}
	t.copies += int64(b.Len() - 2*b.Deletions())
}

// add works out all the changes before it makes any, and reads four before it writes one, since
// the processor makes a load that may alias wait for the addresses of the stores before it.
func (t *counters) add(hashes []uint64, ops []update.Op) {
	var changes [run]uint64 // a cell, and above it what to add there
	last := prepare(&changes, hashes, ops)
	t.cells = memory.Extended(t.cells, (last/width+1)*width)
	cells, rest := t.cells, changes[:len(hashes)]
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := rest[0], rest[1], rest[2], rest[3]
		cells[uint32(a)] += uint16(a >> 32)
		cells[uint32(b)] += uint16(b >> 32)
		cells[uint32(c)] += uint16(c >> 32)
		cells[uint32(d)] += uint16(d >> 32)
	}
	for _, a := range rest {
		cells[uint32(a)] += uint16(a >> 32)
	}
}

// preparePortably returns the last cell that changes.
func preparePortably(changes *[run]uint64, hashes []uint64, ops []update.Op) (last int) {
	ops = ops[:len(hashes)]
	for i, hash := range hashes {
		at := bits.TrailingZeros64(hash|1<<(maxLevels-1))*width + int(hash>>(64-cellBits))
		// No branch: deletions come at random, and would be mispredicted.
		changes[uint8(i)] = uint64((uint16(hash>>maxLevels)|1)*signs[ops[i]&3])<<32 | uint64(at)
		last = max(last, at)
	}
	return last
}

func (t *counters) Answer(_ context.Context, q summary.Question) (summary.Answer, error) {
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

func (t *counters) Bytes() int64 { return 2 * int64(len(t.cells)) }

func (t *counters) Merge(other summary.Summary, _ []uint32) {
	from := other.(*counters)
	t.cells = memory.Grown(t.cells, len(from.cells))
	for at, cell := range from.cells {
		t.cells[at] += cell
	}
	t.copies += from.copies
}

func (t *counters) Encode(w *codec.Writer) {
	w.Int(t.copies)
	codec.WriteSlice(w, t.cells)
}

func (t *counters) Decode(r *codec.Reader) {
	t.copies = r.Int()
	t.cells = codec.ReadSlice[uint16](r)
	r.Check(len(t.cells)%width == 0 && len(t.cells) <= maxLevels*width, "the edge counters have the wrong size")
}
