package window

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// deleted is the pair of an entry whose copy was deleted.
const deleted graph.Pair = 0

// entry is one insertion, or a shadow.
//
// A shadow stands for copies that have left the log although they arrived after a copy of
// their edge that is still in it. They are ahead of that copy in line for deletion. Its
// stamp is math.MinInt64 plus their number, which is below every cutoff.
type entry struct {
	stamp  int64
	pair   graph.Pair
	weight float64
}

const (
	entryBytes = 24
	oneShadow  = math.MinInt64 + 1
)

func (e entry) isShadow() bool { return e.stamp < never }

func (e entry) within(cutoff int64) bool { return e.stamp > cutoff && e.pair != deleted }

func (e entry) copies() int64 {
	if e.isShadow() {
		return e.stamp - math.MinInt64
	}
	return 1
}

// log holds insertions whole, in order of arrival.
type log struct {
	entries  []entry
	unsorted bool // the stamps may fall
	holes    bool // some entries may be deleted
	forgets  bool // it may lack copies that the stream has
	doubts   bool // some entries may be doubtful: see merge.go
	expired  int  // so many entries at the start are known to have left the window

	byPair, byWeight edgemap.Index
}

// extend adds n entries and returns them. At most room are due before the next trim.
func (l *log) extend(n, room int) []entry {
	held := len(l.entries)
	if held+n > cap(l.entries) {
		l.entries = append(make([]entry, 0, held+min(room, max(n, held))), l.entries...)
	}
	l.entries = l.entries[:held+n]
	return l.entries[held:]
}

// fit gives back the memory of a burst that has passed.
func (l *log) fit(room int) {
	if cap(l.entries) > 4*(len(l.entries)+room) {
		*l = log{entries: slices.Clone(l.entries), unsorted: l.unsorted, forgets: l.forgets, doubts: l.doubts}
	}
}

// since returns a part of the log that has all the entries above cutoff, and few others.
// Nothing at or below expiry will be asked for again.
func (l *log) since(cutoff, expiry int64) []entry {
	if !l.unsorted {
		return l.entries[sort.Search(len(l.entries), func(i int) bool { return l.entries[i].stamp > cutoff }):]
	}
	for l.expired < len(l.entries) && !l.entries[l.expired].within(expiry) {
		l.expired++
	}
	return l.entries[l.expired:]
}

// trim drops the entries that are deleted or not above cutoff. Of the rest it keeps
// the newest keep, and returns the others, oldest first.
func (l *log) trim(cutoff int64, keep int) (block []dated) {
	before := l.countUnlessForgets()
	rest := l.since(cutoff, cutoff)
	if l.holes {
		rest = slices.DeleteFunc(rest, func(e entry) bool { return e.pair == deleted })
	}
	if l.unsorted {
		block = takeOldest(rest, cutoff, keep)
		rest = foldShadows(rest, cutoff)
		l.unsorted = !slices.IsSortedFunc(rest, byStamp)
	} else if excess := len(rest) - keep; excess > 0 {
		block = make([]dated, excess)
		for i := range block {
			block[i] = dated{stamp: rest[i].stamp, pair: rest[i].pair, lost: rest[i].isDoubtful()}
		}
		rest = rest[excess:]
	}
	l.entries = l.entries[:copy(l.entries, rest)]
	l.forgets = l.forgets || l.countUnlessForgets() < before
	l.doubts = l.doubts && slices.ContainsFunc(l.entries, entry.isDoubtful)
	l.holes, l.expired = false, 0
	l.dropIndexes()
	return block
}

func (l *log) dropIndexes() {
	l.byPair.Reset()
	l.byWeight.Reset()
}

// countUnlessForgets counts the copies in the log, while that can still tell anything.
func (l *log) countUnlessForgets() (copies int64) {
	for i := 0; i < len(l.entries) && !l.forgets; i++ {
		if l.entries[i].pair != deleted {
			copies += l.entries[i].copies()
		}
	}
	return copies
}

func byStamp(a, b entry) int { return cmp.Compare(a.stamp, b.stamp) }

func (l *log) bytes() int64 {
	return entryBytes*int64(cap(l.entries)) + l.byPair.Bytes() + l.byWeight.Bytes()
}
