package exact

import (
	"math"
	"slices"
)

// mostInRun keeps counts from overflowing, however often a stream is merged with itself.
const mostInRun = 1 << 53

// run is some copies of an edge that arrived in a row with one weight.
type run struct {
	weight float64
	count  int64
}

// history is all that is known of one edge.
type history struct {
	copies []run // oldest first
	owed   []run // deletions that found no copy; NaN where they named no weight
}

func sameWeight(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// insert adds copies, after paying off the deletions that they match.
func (h *history) insert(r run) {
	h.owed, r.count = take(h.owed, r)
	h.owed, r.count = take(h.owed, run{math.NaN(), r.count})
	h.copies = extend(h.copies, r)
}

// remove takes the newest copies of the run's weight, or of any weight if that is
// NaN. It returns how many it did not find.
func (h *history) remove(r run) (missing int64) {
	if !math.IsNaN(r.weight) {
		h.copies, missing = take(h.copies, r)
		return missing
	}
	for r.count > 0 && len(h.copies) > 0 {
		newest := h.copies[len(h.copies)-1]
		newest.count = min(newest.count, r.count)
		h.copies, _ = take(h.copies, newest)
		r.count -= newest.count
	}
	return r.count
}

func extend(runs []run, r run) []run {
	if last := len(runs) - 1; last >= 0 && sameWeight(runs[last].weight, r.weight) {
		runs[last].count = min(runs[last].count+r.count, mostInRun)
	} else if r.count > 0 {
		runs = append(runs, r)
	}
	return runs
}

// take removes r from the newest runs of its weight, and returns the count that is left over.
func take(runs []run, r run) ([]run, int64) {
	for i := len(runs) - 1; i >= 0 && r.count > 0; i-- {
		if !sameWeight(runs[i].weight, r.weight) {
			continue
		}
		taken := min(runs[i].count, r.count)
		r.count -= taken
		if runs[i].count -= taken; runs[i].count > 0 {
			continue
		}
		gone := 1
		if i > 0 && i+1 < len(runs) && sameWeight(runs[i-1].weight, runs[i+1].weight) {
			runs[i-1].count, gone = min(runs[i-1].count+runs[i+1].count, mostInRun), 2
		}
		runs = slices.Delete(runs, i, i+gone)
	}
	return runs, r.count
}

func total(runs []run) (count int64) {
	for _, r := range runs {
		count = min(count+r.count, math.MaxInt64-mostInRun)
	}
	return count
}

// bytes includes the history's entry in a map.
func (h *history) bytes() int64 { return 80 + 16*int64(cap(h.copies)+cap(h.owed)) }
