package packed

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
)

// A log starts with small chunks, as there may be many logs. A long one goes on with large ones, which are quicker to read.
const smallChunk, largeChunk, longLog = 128, 2048, 8192

// log holds the updates that wait to be merged into a shelf, in order of arrival.
// A record is a key, and below it a bit that is set for a deletion.
type log struct {
	// The last chunk's arrays are here too, so that adding a record reads nothing of the chunk.
	tail        []uint64
	weights     []float64
	first, last *chunk
	room        int // in all the chunks
}

type chunk struct {
	next    *chunk
	weights []float64 // nil if no update names one
	records []uint64
}

const chunkBytes = int(unsafe.Sizeof(chunk{}))

func (l *log) len() int { return l.room - (cap(l.tail) - len(l.tail)) }

// filled returns the records in one of the log's chunks.
func (l *log) filled(c *chunk) []uint64 {
	if c == l.last {
		return l.tail
	}
	return c.records
}

// unnamed is the weight of a record that names none.
func unnamed(record uint64) float64 {
	if record&1 == 0 {
		return 1
	}
	return math.NaN()
}

// records is a log in one piece.
type records struct {
	keys    []uint64
	weights []float64 // empty if no update names one
}

func (r *records) resize(n int, weighted bool) {
	r.keys, r.weights = slices.Grow(r.keys[:0], n)[:n], r.weights[:0]
	if weighted {
		r.weights = slices.Grow(r.weights, n)[:n]
	}
}

func (r records) part(from, to int) records {
	return records{r.keys[from:to], r.weights[min(from, len(r.weights)):min(to, len(r.weights))]}
}

func (r records) update(i int) update {
	weight := unnamed(r.keys[i])
	if len(r.weights) > 0 {
		weight = r.weights[i]
	}
	return update{Run{weight, 1}, r.keys[i]&1 == 1, math.IsNaN(weight)}
}

// sorted returns the records in order of key, with each edge's in order of arrival.
// One pass parts them by row, and then each row is sorted while it is in the cache.
func (l *log) sorted(w *scratch) records {
	const rowShift = 33
	var next [shelfRows]int
	weighted, used := false, uint64(0)
	for c := l.first; c != nil; c = c.next {
		weighted = weighted || c.weights != nil
		for _, record := range l.filled(c) {
			next[record>>rowShift%shelfRows]++
			used |= record
		}
	}
	startsFrom(next[:])
	w.log.resize(l.len(), weighted)
	all := w.log
	for c := l.first; c != nil; c = c.next {
		for i, record := range l.filled(c) {
			at := next[record>>rowShift%shelfRows]
			next[record>>rowShift%shelfRows]++
			if all.keys[at] = record; c.weights != nil {
				all.weights[at] = c.weights[i]
			} else if weighted {
				all.weights[at] = unnamed(record)
			}
		}
	}
	from, columnBits := 0, bits.Len32(uint32(used>>1))
	for _, to := range next {
		if to-from > 10*(columnBits/8+1) {
			all.part(from, to).radixSort(columnBits, &w.spare)
		} else if to-from > 1 {
			all.part(from, to).insertionSort()
		}
		from = to
	}
	return all
}

// startsFrom turns the sizes of buckets into their starts.
func startsFrom(sizes []int) {
	start := 0
	for i, size := range sizes {
		sizes[i], start = start, start+size
	}
}

func (r records) insertionSort() {
	for i := 1; i < len(r.keys); i++ {
		record, at := r.keys[i], i
		for ; at > 0 && r.keys[at-1] > record|1; at-- {
			r.keys[at] = r.keys[at-1]
		}
		if r.keys[at] = record; len(r.weights) > 0 {
			weight := r.weights[i]
			copy(r.weights[at+1:], r.weights[at:i])
			r.weights[at] = weight
		}
	}
}

// radixSort sorts one row. Package radix would call a function for each key, and takes four times as long.
func (r records) radixSort(columnBits int, spare *records) {
	ordered := 1
	for ordered < len(r.keys) && r.keys[ordered-1] <= r.keys[ordered]|1 {
		ordered++
	}
	if ordered == len(r.keys) {
		return
	}
	spare.resize(len(r.keys), len(r.weights) > 0)
	from, to := r, *spare
	passes := (columnBits + 7) / 8
	digitBits := (columnBits + passes - 1) / passes
	mask := uint8(1<<digitBits - 1)
	for pass := range passes {
		shift := uint(1+pass*digitBits) & 63
		var next [256]int
		for _, record := range from.keys {
			next[uint8(record>>shift)&mask]++
		}
		startsFrom(next[:1<<digitBits])
		keys, weights := to.keys, to.weights
		for i, record := range from.keys {
			digit := uint8(record>>shift) & mask
			at := next[digit]
			next[digit]++
			if keys[at] = record; len(weights) > 0 {
				weights[at] = from.weights[i]
			}
		}
		from, to = to, from
	}
	if passes%2 == 1 {
		copy(r.keys, from.keys)
		copy(r.weights, from.weights)
	}
}
