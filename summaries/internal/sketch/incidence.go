package sketch

import (
	"unsafe"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

const (
	shardBits = 8
	shardSize = 1 << shardBits
)

// incidence is a linear sketch of each vertex's signed incidence vector.
//
// An edge's hash gives it a level. A vertex has a depth: its edges at levels below
// the depth are summed into that level's tables, and the rest are in its list. The
// depth rises whenever the list has more than keep neighbours.
type incidence struct {
	keys    []uint64 // of the vertices; see use
	cover   uint32   // 1 for the double cover, else 0
	keep    int
	width   int    // tables to a level; an edge is in one of them
	spread  uint32 // masks an edge's place; tests clear bits to make the tables tiny
	threads int
	kernel  kernel // nil where there is no vector code

	shards     []*shard
	workers    []*worker
	pool       *pool
	background *background
	// sinceSweep counts the updates buffered since the shards were last looked over.
	sinceSweep int
	fullness   []float32 // by shard; scratch for fullest
	due        []int     // likewise
	allowed    int       // the records that all the shards would wait for, as of then
	// mayCancel is false while every count is known to be positive, tidy or not.
	mayCancel bool
}

// shard holds consecutive vertices, which one worker at a time may change.
type shard struct {
	lists  [shardSize]span
	depths [shardSize]uint8
	tables *[shardSize][]*cell.Table // by level, side and column; nil until a vertex is folded
	words  arena
	queued bool  // for the background
	limit  int   // the records that it waits for, going by its size before the last drain
	lots   []lot // empty, except just before a drain

	listed, folded int  // words in lists, and tables
	untidy         bool // some list has entries that were appended since it was tidied
	owing          bool // some list has had a negative count
}

// span places a vertex's list in its shard's arena.
type span struct {
	at, size, room uint32
	pairs          uint32 // as in list
	tidied         uint32 // the size when it was last tidied
}

// worker is the scratch space of one thread.
type worker struct {
	pageCache
	buckets     buckets
	ahead       []*cell.Table // to prefetch
	sorted      []uint32
	spare       []*page // an arena's page table, for reuse
	list        list
	accumulator accumulator
	pairing     *pairing
	rest        list // what pairing leaves to the accumulator
	block       *block
	_           [64]byte // keeps two workers off one cache line
}

func newIncidence(keep, width, threads int) *incidence {
	s := &incidence{keep: keep, width: width, spread: ^uint32(0), threads: max(threads, 1), pool: new(pool), background: new(background)}
	s.background.done.L = &s.background.mu
	if usable := kernels(); len(usable) > 0 {
		s.kernel = usable[0]
	}
	s.addWorkers(1)
	return s
}

func (s *incidence) addWorkers(workers int) {
	for len(s.workers) < workers {
		s.workers = append(s.workers, &worker{pageCache: pageCache{pool: s.pool}})
	}
}

// use sets the vertices' keys. They must cover every vertex that an update names.
func (s *incidence) use(keys []uint64) {
	s.keys = keys
	for len(s.shards)*shardSize < s.vertices() {
		s.shards = append(s.shards, new(shard))
	}
}

func (s *incidence) shardOf(v uint32) *shard { return s.shards[v>>shardBits] }
func (s *incidence) depth(v uint32) int      { return int(s.shardOf(v).depths[uint8(v)]) }

// stride is the number of tables that a vertex has for each level.
func (s *incidence) stride() int { return s.width * s.sides() }

// tablesOf returns v's tables, by level and then by column.
func (s *incidence) tablesOf(v uint32) []*cell.Table {
	if sh := s.shardOf(v); sh.tables != nil {
		return sh.tables[uint8(v)]
	}
	return nil
}

// deepen gives v empty tables for one more level. Its list is still to be folded.
func (s *incidence) deepen(w *worker, v uint32) {
	sh := s.shardOf(v)
	if sh.tables == nil {
		sh.tables = new([shardSize][]*cell.Table)
	}
	tables := &sh.tables[uint8(v)]
	if *tables == nil {
		*tables = make([]*cell.Table, 0, 4*s.stride())
	}
	for range s.stride() {
		*tables = append(*tables, w.newTable())
	}
	sh.depths[uint8(v)]++
	sh.folded += s.stride()
}

// load returns v's list, which is valid until the worker loads another.
func (s *incidence) load(w *worker, v uint32) *list {
	sh := s.shardOf(v)
	sp := &sh.lists[uint8(v)]
	w.list.words, w.list.pairs = sh.words.appendTo(w.list.words[:0], sp.at, sp.size), int(sp.pairs)
	w.list.tidied = int(sp.tidied)
	return &w.list
}

// store makes l the list of v. One that has outgrown its place moves, and gets slack words to grow into.
func (s *incidence) store(w *worker, v uint32, l *list, slack int) {
	sh := s.shardOf(v)
	sp, size := &sh.lists[uint8(v)], uint32(len(l.words))
	if size > sp.room {
		sp.room = size + uint32(slack)
		sp.at = sh.words.extend(sp.room, &w.pageCache)
	}
	sh.words.write(sp.at, l.words)
	sh.listed += int(size) - int(sp.size)
	sp.size, sp.pairs, sp.tidied = size, uint32(l.pairs), uint32(l.tidied)
	sh.untidy = sh.untidy || l.tidied != len(l.words)
}

// copies returns the count of an edge, if one of its ends lists it.
func (s *incidence) copies(u, v uint32) (count int64, known bool) {
	if u == v || int(max(u, v)) >= s.vertices() {
		return 0, true
	}
	level := s.level(u, v)
	for _, ends := range [2][2]uint32{{u, v}, {v, u}} {
		if s.catchUp(ends[0]); level >= s.depth(ends[0]) {
			return s.load(s.workers[0], ends[0]).count(ends[1]), true
		}
	}
	return 0, false
}

// listedWords is the size of all the lists, and so about the cost of a decode.
func (s *incidence) listedWords() (total int) {
	s.finish()
	for _, sh := range s.shards {
		total += sh.listed
	}
	return total
}

func (s *incidence) bytes() int64 {
	// A page has a pointer in some slice, and a share of that slice's slack and header.
	const pageOverhead = 64
	total := s.background.bytes() + s.pool.size()*(pageBytes+pageOverhead) + len(s.shards)*int(unsafe.Sizeof(shard{}))
	for _, w := range s.workers {
		total += w.bytes()
	}
	return int64(total)
}

func (w *worker) bytes() int {
	return 32*cap(w.buckets.cursors) + 4*(len(w.sorted)+cap(w.list.words)+cap(w.rest.words)) + w.accumulator.bytes() + w.pairing.bytes()
}
