package packed

import (
	"cmp"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
)

const (
	// The logs are merged once they hold two updates for each five edges, so that an
	// edge is packed three or four times. They may always hold leastBacklog.
	backlogFifths, leastBacklog = 2, 1 << 19
	// parallelBacklog is the number of updates from which merging is worth more goroutines.
	parallelBacklog = 1 << 13
)

// table is a sparse matrix of copies, by row and column.
type table struct {
	owner   uint64
	shelves []*shelf // nil where no row has had an edge
	usage
	backlog
}

// backlog is the updates that have been logged and not merged.
type backlog struct {
	logs     []log // by shelf
	waiting  []int // the shelves whose logs are not empty
	pending  int
	spare    [2]*chunk // small and large
	logBytes int
	absent   int // merged deletions that found no copy
}

var owners atomic.Uint64

// snapshot returns a table that shares the shelves. Each side copies one before changing it.
func (t *table) snapshot() table {
	t.owner = owners.Add(1)
	return table{owner: owners.Add(1), shelves: slices.Clone(t.shelves), usage: t.usage}
}

func (t *table) shelfOf(row uint32) *shelf {
	if i := int(row / shelfRows); i < len(t.shelves) {
		return t.shelves[i]
	}
	return nil
}

// writable returns shelf i, as the table's own.
func (t *table) writable(i int) *shelf {
	if i >= len(t.shelves) {
		t.shelves = append(t.shelves, make([]*shelf, i+1-len(t.shelves))...)
	}
	if s := t.shelves[i]; s == nil {
		t.shelves[i] = newShelf(t.owner)
		t.add(t.shelves[i].usage, usage{})
	} else if s.owner != t.owner {
		t.shelves[i] = s.clone(t.owner)
	}
	return t.shelves[i]
}

func (t *table) copies(row, column uint32) (c Copies) {
	if s, key := t.shelfOf(row), keyOf(row, column); s != nil {
		c, _, _ = s.pages[s.pageOf(key)].find(key)
	}
	return c
}

func (t *table) change(row, column uint32, u update) (before, after Copies, taken int64) {
	s := t.writable(int(row / shelfRows))
	used := s.usage
	before, after, taken = s.change(keyOf(row, column), u)
	t.add(s.usage, used)
	return before, after, taken
}

// logFor returns the log of a row, with room for a record.
func (t *table) logFor(row uint32) *log {
	if i := int(row / shelfRows); i < len(t.logs) && len(t.logs[i].tail) < cap(t.logs[i].tail) {
		return &t.logs[i]
	}
	return t.extendLog(int(row / shelfRows))
}

// logGroup is how many updates expectLogs looks at.
const logGroup = 64

// expectLogs fetches the ends of the logs that the next updates go to, if the logs are too many to stay in the cache.
func (t *table) expectLogs(src, dst []uint32) {
	const cached = 2048
	if len(t.logs) <= cached || len(src) < logGroup {
		return
	}
	var shelves [logGroup]uint32
	for i := range shelves {
		shelves[i] = min(max(src[i], dst[i])/shelfRows, uint32(len(t.logs)-1))
	}
	memory.Prefetch(t.logs, 1, shelves[:])
	for _, i := range shelves {
		if l := &t.logs[i]; len(l.tail) < cap(l.tail) {
			if memory.PrefetchOne(&l.tail[:cap(l.tail)][len(l.tail)]); l.weights != nil {
				memory.PrefetchOne(&l.weights[len(l.tail)])
			}
		}
	}
}

func (t *table) extendLog(i int) *log {
	if i >= len(t.logs) {
		t.logs = append(t.logs, make([]log, i+1-len(t.logs))...)
	}
	l, size := &t.logs[i], smallChunk
	if l.room >= longLog {
		size = largeChunk
	}
	c := t.spare[size/largeChunk]
	if c == nil {
		c, t.logBytes = &chunk{records: make([]uint64, size)}, t.logBytes+chunkBytes+8*size
	}
	t.spare[size/largeChunk], c.next = c.next, nil
	if l.first == nil {
		l.first, t.waiting = c, append(t.waiting, i)
	} else {
		l.last.next = c
	}
	l.last, l.tail, l.weights, l.room = c, c.records[:0], c.weights, l.room+size
	return l
}

// put adds a record to a log that has room.
func (l *log) put(record uint64) {
	at := len(l.tail)
	l.tail = l.tail[:at+1]
	if l.tail[at] = record; l.weights != nil {
		l.nameWeight(unnamed(record))
	}
}

// nameWeight sets that of the last record, in a log whose last chunk has weights.
func (l *log) nameWeight(weight float64) { l.weights[len(l.tail)-1] = weight }

// addWeights gives them to the last chunk of a log.
func (t *table) addWeights(l *log) {
	l.weights, t.logBytes = make([]float64, cap(l.tail)), t.logBytes+8*cap(l.tail)
	l.last.weights = l.weights
	for i, record := range l.tail {
		l.weights[i] = unnamed(record)
	}
}

// logged counts records that were put, and merges the longer logs if there are many.
func (t *table) logged(records, threads int) {
	if t.pending += records; t.pending >= max(leastBacklog, t.edges/5*backlogFifths) {
		t.mergeLogs(threads, func(l *log, s *shelf) bool { return l.len() >= s.edges/10*backlogFifths })
	}
}

// settle merges all the logs, and lets their memory go.
func (t *table) settle(threads int) {
	if t.logBytes > 0 {
		t.mergeLogs(threads, func(*log, *shelf) bool { return true })
		t.spare, t.logBytes = [2]*chunk{}, 0
	}
}

func (t *table) mergeLogs(threads int, ripe func(*log, *shelf) bool) {
	type job struct {
		log    *log
		shelf  *shelf
		before usage
		absent int
	}
	var jobs []job
	t.waiting = slices.DeleteFunc(t.waiting, func(i int) bool {
		l, s := &t.logs[i], t.writable(i)
		if !ripe(l, s) {
			return false
		}
		jobs = append(jobs, job{log: l, shelf: s, before: s.usage})
		return true
	})
	if t.pending < parallelBacklog {
		threads = 1
	}
	// The longest go first, so that the threads end together.
	slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(b.log.room, a.log.room) })
	parallel.For(threads, len(jobs), func(_, i int) { jobs[i].absent = jobs[i].shelf.merge(jobs[i].log) })
	for _, j := range jobs {
		t.add(j.shelf.usage, j.before)
		t.absent += j.absent
		t.pending -= j.log.len()
		for c := j.log.first; c != nil; {
			spare, next := &t.spare[len(c.records)/largeChunk], c.next
			c.next, *spare, c = *spare, c, next
		}
		*j.log = log{}
	}
}

// held is the memory in use. A nil table holds none.
func (t *table) held() int64 {
	if t == nil {
		return 0
	}
	const perShelf = 8 + unsafe.Sizeof(shelf{}) + unsafe.Sizeof(log{})
	return int64(t.bytes + t.logBytes + int(perShelf)*len(t.shelves) + int(unsafe.Sizeof(single))*(t.runs-t.edges))
}
