package subgraph

import (
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	momentCells = 2048
	momentSalt  = 0x64656772656573
	// mostUneven is how far the mean square of the counts may exceed their mean, in
	// units, before degrees in copies say too little about degrees in edges.
	mostUneven = 1.25
)

// degrees is what can be known of every edge in little space. All of it is linear,
// and none of it depends on the colours.
type degrees struct {
	at               []int32 // the copies at each vertex
	inserts, deletes int64
	moment           []int64 // a count sketch of the edges' counts, or empty
}

// count adds a batch. It shares nothing with the sample, so both can take it at once.
func (d *degrees) count(b *update.Batch, keys []uint64) {
	deletions := b.Deletions()
	d.inserts, d.deletes = d.inserts+int64(b.Len()-deletions), d.deletes+int64(deletions)
	d.at = memory.Extended(d.at, len(keys))
	var hashes [runLength]uint64
	for from := 0; from < b.Len(); from += runLength {
		d.moment = memory.Grown(d.moment, momentCells)
		to := min(from+runLength, b.Len())
		at, moment := d.at, (*[momentCells]int64)(d.moment)
		src, dst, ops := b.Src[from:to], b.Dst[from:to], b.OpsOf(from, to)
		memory.Prefetch(at, 1, src)
		memory.Prefetch(at, 1, dst)
		vector.HashPairs(hashes[:len(src)], keys, b.Src[from:], b.Dst[from:], momentSalt)
		for i, hash := range hashes[:len(src)] {
			change := changeOf(ops[i])
			moment[hash%momentCells] += change * (int64(hash)>>63 | 1)
			at[src[i]] += int32(change)
			at[dst[i]] += int32(change)
		}
	}
}

// of returns the copies at v, which may be newer than every update.
func (d *degrees) of(v uint32) float64 {
	if int(v) >= len(d.at) {
		return 0
	}
	return float64(d.at[v])
}

// sound reports whether no degree is negative or has overflowed.
func (d *degrees) sound() bool {
	sum := int64(0)
	for _, copies := range d.at {
		if copies < 0 {
			return false
		}
		sum += int64(copies)
	}
	return sum == 2*(d.inserts-d.deletes)
}

// unit returns the number of copies that nearly every edge has, or 0 if they differ.
// It is 2 for a file that lists both directions.
func (d *degrees) unit() float64 {
	divisor, squares := int64(0), 0.0
	for _, cell := range d.moment {
		squares += float64(cell) * float64(cell)
		for cell != 0 {
			divisor, cell = cell, divisor%cell
		}
	}
	unit := float64(max(divisor, -divisor))
	if squares > mostUneven*unit*float64(d.inserts-d.deletes) {
		return 0
	}
	return unit
}

func (d *degrees) bytes() int64 { return int64(4*len(d.at) + 8*cap(d.moment)) }

func (d *degrees) merge(other *degrees, ids []uint32, vertices int) {
	d.at, d.moment = memory.Grown(d.at, vertices), memory.Grown(d.moment, len(other.moment))
	for v, copies := range other.at {
		if copies != 0 {
			d.at[ids[v]] += copies
		}
	}
	for i, cell := range other.moment {
		d.moment[i] += cell
	}
	d.inserts, d.deletes = d.inserts+other.inserts, d.deletes+other.deletes
}

func (d *degrees) encode(w *codec.Writer, vertices int) {
	w.Int(d.inserts)
	w.Int(d.deletes)
	for v := range uint32(vertices) {
		w.Int(int64(d.of(v)))
	}
	w.Len(len(d.moment))
	for _, cell := range d.moment {
		w.Int(cell)
	}
}

func (d *degrees) decode(r *codec.Reader, vertices int) {
	d.inserts, d.deletes, d.at = r.Int(), r.Int(), make([]int32, vertices)
	for v := range d.at {
		copies := r.Int()
		d.at[v] = int32(copies)
		r.Check(int64(d.at[v]) == copies, "a degree is out of range")
	}
	for range r.Items() {
		d.moment = append(d.moment, r.Int())
	}
	r.Check(min(d.inserts, d.deletes) >= 0 && (len(d.moment) == 0 || len(d.moment) == momentCells), "the counts of copies are malformed")
}
