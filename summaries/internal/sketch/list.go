package sketch

import (
	"iter"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// entry packs one copy of an edge as its far end, and a low bit that is set for a deletion.
func entry(far uint32, deleted uint32) uint32 { return far<<1 | deleted }

// list is a working copy of the edges that a vertex holds exactly. Its words begin with
// pairs of a neighbour and the residue of a count, and go on with entries. In a tidy
// list no neighbour comes twice and no count is zero.
type list struct {
	words  []uint32
	pairs  int
	tidied int // the length when it was last tidy
}

func (l *list) entries() []uint32 { return l.words[2*l.pairs:] }

// all yields each neighbour and its count.
func (l *list) all() iter.Seq2[uint32, int64] {
	return func(yield func(uint32, int64) bool) {
		for i := range l.pairs {
			if !yield(l.words[2*i], cell.Signed(l.words[2*i+1])) {
				return
			}
		}
		for _, e := range l.entries() {
			if !yield(e>>1, 1-2*int64(e&1)) {
				return
			}
		}
	}
}

func (l *list) count(far uint32) (total int64) {
	for v, count := range l.all() {
		if v == far {
			total += count
		}
	}
	return cell.Signed(cell.Residue(total))
}

// owes reports whether a tidy list has a negative count.
func (l *list) owes() bool {
	signs := uint32(0)
	for i := range l.pairs {
		signs |= l.words[2*i+1] >> 30
	}
	entries := l.entries()
	for ; len(entries) >= 4; entries = entries[4:] {
		signs |= entries[0] | entries[1] | entries[2] | entries[3]
	}
	for _, e := range entries {
		signs |= e
	}
	return signs&1 != 0
}

// add adds copies of an edge, in any number.
func (l *list) add(far uint32, count int64) {
	if count == 1 || count == -1 {
		l.words = append(l.words, entry(far, uint32(1-count)/2))
		return
	}
	// The order of entries is free, so the first two can move to the end.
	at := 2 * l.pairs
	moved := min(2, len(l.words)-at)
	l.words = append(l.words, 0, 0)
	copy(l.words[len(l.words)-moved:], l.words[at:at+moved])
	l.words[at], l.words[at+1] = far, cell.Residue(count)
	l.pairs++
}

// overdue reports whether a list has grown enough to pay for tidying it.
func (s *incidence) overdue(size, tidied int) bool {
	const leastGrowth = 24
	return size-tidied > min(max(tidied, leastGrowth), s.keep*5/8)
}

// tidy cancels the list of v, and folds it until it is short enough.
func (s *incidence) tidy(w *worker, v uint32, l *list) {
	w.cancel(v, l)
	for len(l.words)-l.pairs > s.keep {
		s.deepen(w, v)
		s.foldList(w, v, l)
	}
	l.tidied = len(l.words)
	if l.owes() {
		s.shardOf(v).owing = true
	}
}

// foldList moves to the tables of v all that l holds below its depth.
func (s *incidence) foldList(w *worker, v uint32, l *list) {
	entries, pairs := s.fold(w, v, l.entries()), 0
	for i := range l.pairs {
		far, count := l.words[2*i], l.words[2*i+1]
		if s.level(v, far) < s.depth(v) {
			s.foldCopies(v, far, count)
		} else {
			l.words[2*pairs], l.words[2*pairs+1] = far, count
			pairs++
		}
	}
	l.words, l.pairs = append(l.words[:2*pairs], entries...), pairs
}
