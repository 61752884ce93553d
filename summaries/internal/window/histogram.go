package window

import (
	"slices"
	"sort"
)

// histogram is a smooth histogram of greedy matchings (Braverman and Ostrovsky, 2007), with
// a bucket starting at each block. A cutoff falls between the starts of two neighbours, and
// the window's matching is found among their edges and the log's, in one of two ways.
//
// If no bucket was dropped between them, the older one's opening is a maximal matching of
// the edges from the cutoff to the newer one's start. Two maximal matchings cover every
// edge, and their union is paths and even cycles, so it has a matching of a third the size.
//
// Otherwise the older one was once at most 1+ε/2 times the newer. Its vertices then and the
// newer one's now cover every edge, and number at most 3+ε times the newer one's edges.
//
// Either way needs that no edge came late into the stretch between them.
type histogram struct {
	buckets []bucket // oldest first
	late    int64    // the newest stamp that came after a newer one had
	unseen  int64    // the newest stamp that a merged window may have left out
}

type bucket struct {
	start   int64
	matched []dated // greedy, and maximal among the edges above start
	opening []dated // greedy from the end of its first block backwards; nil once its successor is dropped
}

// add takes a block, oldest first. The newest stamp before it was horizon.
func (h *histogram) add(block []dated, horizon int64, s *scratch) {
	from := func(stamp int64) []dated {
		return block[sort.Search(len(block), func(i int) bool { return block[i].stamp >= stamp }):]
	}
	timely := from(horizon)
	if late := len(block) - len(timely); late > 0 {
		h.late = max(h.late, block[late-1].stamp)
		h.buckets[0].start = min(h.buckets[0].start, block[0].stamp)
	}
	if len(timely) > 0 {
		backwards := slices.Clone(timely)
		slices.Reverse(backwards)
		h.buckets = append(h.buckets, bucket{start: timely[0].stamp, opening: s.extend(nil, backwards)})
	}
	for i := range h.buckets {
		b := &h.buckets[i]
		b.matched = s.extend(b.matched, from(b.start))
	}
}

// thin drops the buckets that no cutoff from this one on needs.
func (h *histogram) thin(cutoff int64, epsilon float64) {
	h.buckets = slices.Delete(h.buckets, 0, h.covering(cutoff))
	for i := 0; i < len(h.buckets); i++ {
		older := &h.buckets[i]
		for j := len(h.buckets) - 1; j > i+1; j-- {
			if float64(len(older.matched)) <= (1+epsilon/2)*float64(len(h.buckets[j].matched)) {
				older.opening, h.buckets = nil, slices.Delete(h.buckets, i+1, j)
				break
			}
		}
	}
}

// covering returns the newest bucket that has seen all the edges above cutoff.
func (h *histogram) covering(cutoff int64) int {
	return max(0, sort.Search(len(h.buckets), func(i int) bool { return h.buckets[i].start > cutoff })-1)
}

// candidates returns the edges in which to look for the matching above cutoff. Some are older.
func (h *histogram) candidates(cutoff int64) []dated {
	i := h.covering(cutoff)
	edges := slices.Concat(h.buckets[i].matched, h.buckets[i].opening)
	if i+1 < len(h.buckets) {
		edges = append(edges, h.buckets[i+1].matched...)
	}
	return edges
}

// extend adds to a matching each of the edges, in turn, whose ends are both free.
func (s *scratch) extend(matching, edges []dated) []dated {
	s.mark(matching, true)
	matched := s.matched
	for _, e := range edges {
		if u, v := e.pair.Ends(); !matched[u] && !matched[v] {
			matched[u], matched[v] = true, true
			matching = append(matching, e)
		}
	}
	s.mark(matching, false)
	return matching
}

func (s *scratch) mark(matching []dated, matched bool) {
	for _, e := range matching {
		u, v := e.pair.Ends()
		s.matched[u], s.matched[v] = matched, matched
	}
}
