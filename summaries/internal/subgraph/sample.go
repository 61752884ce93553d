package subgraph

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

const (
	shardBits = 6
	// spilled stands for a count that does not fit in a table's byte.
	spilled = math.MinInt8
	// maxCopies bounds a stored count, so that sums of counts stay in range.
	maxCopies = 1 << 56
)

// sample holds each edge whose ends have one colour, with its count, as in Pagh and
// Tsourakakis's colourful triangle counting. Whenever it passes its budget, one class
// is split in two. Classes never join again, so the count of a held edge is always whole.
//
// A pattern on j vertices in a class with share s stands for s^(1-j) patterns. A split
// keeps it with chance 2^(1-j), by key bits that nothing has looked at yet, and scales
// it by the inverse. The estimate is thus a martingale and the budget a stopping rule,
// which is why choosing the colouring from the data adds no bias.
type sample struct {
	names   *names.Dict
	budget  int
	colours colouring
	size    int
	threads int
	mayOwe  bool // some count may be negative
	// An edge lies in the shard of its newer end's key, so a split reads only its own class.
	shards    [1 << shardBits]edgemap.Table[int8]
	large     map[graph.Pair]int64 // the spilled counts
	spilling  sync.Mutex           // guards large while two threads add
	picked    []uint16             // scratch space of pick and halve
	leading   []uint8              // the first byte of each key, which fits the cache where keys do not
	classes   [256]uint8           // by first byte, the least in its class, under the colouring classesOf
	classesOf colouring
}

func shardOf(key uint64) int { return int(key >> (64 - shardBits)) }

// shardsOf returns the shards that hold the class of the given least key and depth.
func (s *sample) shardsOf(key uint64, depth int) []edgemap.Table[int8] {
	return s.shards[shardOf(key):][:len(s.shards)>>min(depth, shardBits)]
}

func (s *sample) shard(p graph.Pair) *edgemap.Table[int8] {
	_, newer := p.Ends()
	return &s.shards[shardOf(s.names.Keys()[newer])]
}

func (s *sample) holds(p graph.Pair) bool {
	u, v := p.Ends()
	keys := s.names.Keys()
	return s.colours.together(keys[u], keys[v])
}

// count reads what a table stores for p.
func (s *sample) count(p graph.Pair, stored int8) int64 {
	if stored == spilled {
		return s.large[p]
	}
	return int64(stored)
}

// add changes the count of an edge whose ends have one colour, and returns the change in the number of edges.
func (s *sample) add(shard *edgemap.Table[int8], p graph.Pair, copies int64) (grown int) {
	stored := shard.Enter(p)
	if *stored == 0 { // no count that is held is zero
		grown = 1
	}
	if sum := copies + int64(*stored); *stored != spilled && fitsAByte(sum) {
		*stored = int8(sum)
	} else {
		*stored = s.addLarge(p, *stored, copies)
	}
	if *stored == 0 {
		shard.Remove(p)
		grown--
	}
	return grown
}

func fitsAByte(copies int64) bool { return copies > spilled && copies <= math.MaxInt8 }

// addLarge returns what the table is to store.
func (s *sample) addLarge(p graph.Pair, stored int8, copies int64) int8 {
	s.spilling.Lock()
	defer s.spilling.Unlock()
	if copies += s.count(p, stored); fitsAByte(copies) {
		delete(s.large, p)
		return int8(copies)
	}
	if s.large == nil {
		s.large = map[graph.Pair]int64{}
	}
	s.large[p] = copies
	return spilled
}

// fit splits classes until the sample is within its budget.
func (s *sample) fit() {
	for s.size > s.budget && s.colours < maxColouring {
		shards := s.shardsOf(s.colours.next())
		s.colours++
		s.sift(shards)
	}
}

// sift drops the edges whose ends no longer have one colour.
func (s *sample) sift(shards []edgemap.Table[int8]) {
	keys, colours, threads := s.names.Keys(), s.colours, 1
	if s.size >= worthAThread*len(s.shards) {
		threads = max(s.threads, 1)
	}
	rooms := make([][]edgemap.Entry[int8], threads)
	var dropped atomic.Int64
	parallel.For(threads, len(shards), func(worker, i int) {
		entries, n := shards[i].Drain(rooms[worker]), 0
		for _, e := range entries {
			entries[n] = e
			if u, v := e.Pair.Ends(); colours.together(keys[u], keys[v]) {
				n++
			}
		}
		for _, e := range entries[:n] {
			shards[i].Add(e.Pair, e.Value)
		}
		rooms[worker] = entries
		dropped.Add(int64(len(entries) - n))
	})
	s.size -= int(dropped.Load())
	maps.DeleteFunc(s.large, func(p graph.Pair, _ int64) bool { return !s.holds(p) })
}

// entries yields the edges of some shards with their counts, none of which is zero.
func (s *sample) entries(shards []edgemap.Table[int8]) iter.Seq2[graph.Pair, int64] {
	return func(yield func(graph.Pair, int64) bool) {
		for i := range shards {
			for p, stored := range shards[i].All() {
				if !yield(p, s.count(p, stored)) {
					return
				}
			}
		}
	}
}

// sorted yields the entries in an order that does not depend on the tables' history.
// Filling one table in the order of another would also pile its edges up.
func (s *sample) sorted() iter.Seq2[graph.Pair, int64] {
	return func(yield func(graph.Pair, int64) bool) {
		var pairs []graph.Pair
		for i := range s.shards {
			pairs = pairs[:0]
			for p := range s.shards[i].All() {
				pairs = append(pairs, p)
			}
			slices.Sort(pairs)
			for _, p := range pairs {
				if !yield(p, s.count(p, *s.shards[i].Find(p))) {
					return
				}
			}
		}
	}
}

func (s *sample) Copies(u, v uint32) (copies int64, known bool) {
	p := graph.PairOf(u, v)
	if stored := s.shard(p).Find(p); stored != nil {
		return s.count(p, *stored), true
	}
	return 0, s.holds(p)
}

func (s *sample) State() string {
	if s.colours == 0 {
		return "exact, holding " + value.Counted(s.size, "edge")
	}
	return fmt.Sprintf("holding %s, in %s", value.Counted(s.size, "edge"), value.Counted(int(s.colours)+1, "colour"))
}

func (s *sample) bytes() int64 {
	const perSpill = 32
	total := perSpill*int64(len(s.large)) + int64(len(s.leading))
	for i := range s.shards {
		total += s.shards[i].Bytes()
	}
	return total
}

// merge adds all of other before it splits, since counts may cancel.
func (s *sample) merge(other *sample, ids []uint32) {
	if other.colours > s.colours {
		s.colours = other.colours
		s.sift(s.shards[:])
	}
	for theirs, copies := range other.sorted() {
		u, v := theirs.Ends()
		if p := graph.PairOf(ids[u], ids[v]); s.holds(p) {
			s.size += s.add(s.shard(p), p, copies)
		}
	}
	s.mayOwe = s.mayOwe || other.mayOwe
	s.fit()
}

func (s *sample) encode(w *codec.Writer) {
	w.Uint(uint64(s.colours))
	w.Len(s.size)
	for p, copies := range s.sorted() {
		u, v := p.Ends()
		w.ID(u)
		w.ID(v)
		w.Int(copies)
	}
}

func (s *sample) decode(r *codec.Reader) {
	s.colours = colouring(r.Below(maxColouring + 1))
	for range r.Items() {
		u, v, copies := r.ID(s.names.Len()), r.ID(s.names.Len()), r.Int()
		if !r.Check(u < v && copies != 0 && max(copies, -copies) < maxCopies, "a sampled edge is malformed") {
			return
		}
		if held, known := s.Copies(u, v); r.Check(known && held == 0, "an edge is listed twice, or is not of the sample") {
			p := graph.PairOf(u, v)
			s.size, s.mayOwe = s.size+s.add(s.shard(p), p, copies), s.mayOwe || copies < 0
		}
	}
	r.Check(s.size <= s.budget || s.colours == maxColouring, "the sample is over its budget")
}
