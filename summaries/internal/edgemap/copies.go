package edgemap

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// Plus adds counts of copies, stopping at the greatest that can be stored.
func Plus(a, b uint32) uint32 { return uint32(min(uint64(a)+uint64(b), math.MaxUint32)) }

// WriteCount writes a count of copies, which is at least 1.
func WriteCount(w *codec.Writer, copies uint32) { w.Uint(uint64(copies)) }

// ReadCount reads what [WriteCount] wrote.
func ReadCount(r *codec.Reader) uint32 {
	copies := r.Uint()
	r.Check(copies >= 1 && copies <= math.MaxUint32, "a kept edge has an impossible count")
	return uint32(copies)
}

// Lightest follows the lightest copies of an edge in constant space. Its counts are
// never too high, so a copy that may be gone is never used. To follow the heaviest,
// negate the weights.
type Lightest struct {
	Weight float64
	copies uint32 // of that weight
	newer  uint32 // heavier copies that came after all of those
	Mixed  bool   // there may be heavier copies
}

// One returns the record of a single copy.
func One(weight float64) Lightest { return Lightest{Weight: weight, copies: 1} }

// Insert adds a copy.
func (l *Lightest) Insert(weight float64) { l.Merge(One(weight)) }

// Merge adds copies, which count as the newer ones.
func (l *Lightest) Merge(more Lightest) {
	switch {
	case more.Weight < l.Weight:
		*l = more
		l.Mixed = true
	case more.Weight == l.Weight:
		l.copies, l.newer, l.Mixed = Plus(l.copies, more.copies), more.newer, l.Mixed || more.Mixed
	default:
		l.newer, l.Mixed = Plus(l.newer, more.copies), true
	}
}

// Delete removes a copy of the given weight, or the newest if that is NaN. It reports
// whether a copy of l.Weight is sure to remain; if not, l is of no further use.
func (l *Lightest) Delete(weight float64) (remains bool) {
	switch {
	case weight < l.Weight:
	case weight > l.Weight || math.IsNaN(weight) && l.newer > 0:
		l.newer = max(l.newer, 1) - 1
	default:
		l.copies--
	}
	return l.copies > 0
}

// Encode writes the record.
func (l Lightest) Encode(w *codec.Writer) {
	w.Float(l.Weight)
	WriteCount(w, l.copies)
	w.Uint(uint64(l.newer))
	w.Bool(l.Mixed)
}

// DecodeLightest reads what [Lightest.Encode] wrote.
func DecodeLightest(r *codec.Reader) Lightest {
	weight, copies, newer := r.Float(), ReadCount(r), r.Uint()
	r.Check(math.Abs(weight) <= math.MaxFloat64 && newer <= math.MaxUint32, "a kept edge has an impossible weight or count")
	return Lightest{weight, copies, uint32(newer), r.Bool()}
}
