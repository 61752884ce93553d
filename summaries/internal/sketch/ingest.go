package sketch

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	leastBuffered = 128      // a batch shorter than this goes straight to the lists
	dealLimit     = 1 << 18  // updates dealt before the full shards are drained
	sweepGap      = 64       // updates for each shard between two looks at them all
	leastBacklog  = 1536     // records that a shard waits for, when it is small
	mostBacklog   = 48 << 10 // and when it is large; these sort within the second-level cache
)

// apply adds a batch to the sketch.
func (s *incidence) apply(b *update.Batch) {
	s.mayCancel = s.mayCancel || slices.ContainsFunc(b.Ops, func(op update.Op) bool { return op != update.Insert })
	if b.Len() < leastBuffered {
		s.finish()
		for i, u := range b.Src {
			s.addEntry(u, entry(b.Dst[i], deleted(b.Op(i))))
			s.addEntry(b.Dst[i], entry(u, deleted(b.Op(i))))
		}
		return
	}
	for from := 0; from < b.Len(); {
		// The buckets' pages stay with the sketch, so a small one deals less at a time.
		step := min(max(len(s.shards)*shardSize, s.allowed/8, dealStep/2), dealLimit)
		s.buffer(b.Slice(from, min(from+step, b.Len())))
		from += step
	}
}

// buffer deals a batch, and starts to drain the fullest shards.
func (s *incidence) buffer(b *update.Batch) {
	// Dealing is a small part of the work, and each dealer keeps a page open for each shard.
	steps := (b.Len() + dealStep - 1) / dealStep
	dealers := min(1+s.threads/4, steps, 1+s.pool.size()/(3*len(s.shards)))
	s.addWorkers(dealers)
	parallel.For(dealers, steps, func(worker, step int) {
		s.workers[worker].deal(b.Slice(step*dealStep, min((step+1)*dealStep, b.Len())), len(s.shards))
	})
	if s.sinceSweep += b.Len(); s.sinceSweep < sweepGap*len(s.shards) {
		return
	}
	s.sinceSweep = 0
	frozen := *s
	for _, shard := range s.fullest() {
		s.start(&frozen, shard)
	}
	// Enough is left to keep the other threads busy until the next batch is dealt.
	left := (s.threads - 1) * min(4*b.Len(), s.allowed/8)
	s.helpWhile(func() bool { return s.background.records > left })
}

// fullest returns the shards to drain now. Taking a share of them whenever the buckets
// are half full on average staggers the shards, which halves the memory for buckets.
func (s *incidence) fullest() []int {
	s.fullness = s.fullness[:0]
	waiting, allowed, over := 0, 0, 0
	for i, sh := range s.shards {
		backlog, limit := s.backlog(i), max(sh.limit, leastBacklog)
		s.fullness = append(s.fullness, float32(backlog)/float32(limit))
		waiting, allowed, over = waiting+backlog, allowed+limit, over+backlog/(limit+limit/4)
	}
	if s.allowed = allowed; over == 0 && 16*waiting < 9*allowed {
		return nil
	}
	due := s.due[:0]
	for i, fullness := range s.fullness {
		if fullness >= 0.5 {
			due = append(due, i)
		}
	}
	slices.SortStableFunc(due, func(a, b int) int { return cmp.Compare(s.fullness[b], s.fullness[a]) })
	// Draining about as much as is dealt keeps the work of each batch even.
	share := 0
	for ; share < len(due) && (16*waiting >= 9*allowed || s.fullness[due[share]] >= 1.25); share++ {
		waiting -= s.backlog(due[share])
	}
	s.due = due
	return due[:share]
}

// drainAll drains the given shards, in parallel if they are large enough.
func (s *incidence) drainAll(shards []int, settle bool) {
	const workPerThread = 16 << 10
	work := 0
	for _, shard := range shards {
		work += s.backlog(shard) + s.shards[shard].listed
	}
	threads := min(s.threads, len(shards), 1+work/workPerThread)
	s.addWorkers(threads)
	parallel.For(threads, len(shards), func(worker, i int) { s.drain(s.workers[worker], shards[i], settle) })
}

// drain gives a shard's vertices their records, and packs their lists into a new arena.
// With settle it tidies every list, and not only those that are overdue.
func (s *incidence) drain(w *worker, shard int, settle bool) {
	s.collect(shard)
	s.drainLots(w, shard, settle)
}

func (s *incidence) drainLots(w *worker, shard int, settle bool) {
	sh := s.shards[shard]
	ends := w.gather(sh)
	old, l := sh.words, &w.list
	var start, fetched uint32
	touch(old.pages)
	sh.words, sh.untidy = arena{pages: w.spare[:0]}, false
	for i, end := range ends {
		sp, v := &sh.lists[i], uint32(shard<<shardBits|i)
		if sp.room = 0; sp.size == 0 && start == end {
			continue
		}
		w.ahead = w.ahead[:0]
		if sh.tables != nil && i+1 < shardSize && ends[i+1]-end >= leastForVectors {
			w.ahead = append(w.ahead, s.tablesOf(v+1)...)
		}
		for ; fetched < min(old.size, sp.at+sp.size+2*uint32(tableWords)); fetched += uint32(tableWords) {
			prefetch(unsafe.Pointer(&old.run(fetched, 1)[0]))
		}
		l.words, l.pairs, l.tidied = old.appendTo(l.words[:0], sp.at, sp.size), int(sp.pairs), int(sp.tidied)
		s.extend(w, v, l, w.sorted[start:end])
		for start = end; len(w.ahead) > 0; {
			w.fetchAhead()
		}
		if settle && len(l.words) != l.tidied {
			s.tidy(w, v, l)
		}
		s.store(w, v, l, 0)
	}
	w.release(old.pages)
	w.spare = old.pages
}

// extend adds entries to v, whose list is l. A hub's go in pieces, so that it
// deepens early and most of them never enter the list.
func (s *incidence) extend(w *worker, v uint32, l *list, entries []uint32) {
	for len(entries) > 0 {
		n := min(len(entries), max(s.keep, tableWords)<<(1+s.depth(v)))
		l.words, entries = append(l.words, s.fold(w, v, entries[:n])...), entries[n:]
		if s.overdue(len(l.words), l.tidied) {
			s.tidy(w, v, l)
		}
	}
}

// fetchAhead prefetches one of the tables that the next vertex needs. Spread among the
// work on this vertex, the fetches cost nothing; all at once, they would stall.
func (w *worker) fetchAhead() {
	if last := len(w.ahead) - 1; last >= 0 {
		prefetch(unsafe.Pointer(w.ahead[last]))
		w.ahead = w.ahead[:last]
	}
}

// addEntry adds one entry to v, in amortised constant time.
func (s *incidence) addEntry(v, e uint32) {
	w, sh := s.workers[0], s.shardOf(v)
	w.sorted = memory.Extended(w.sorted, 1)
	one := append(w.sorted[:0], e)
	if len(s.fold(w, v, one)) == 0 {
		return
	}
	sp := &sh.lists[uint8(v)]
	overdue := s.overdue(int(sp.size)+1, int(sp.tidied))
	if sp.size < sp.room && !overdue {
		sh.words.write(sp.at+sp.size, one)
		sp.size++
		sh.listed++
		sh.untidy = true
		return
	}
	l := s.load(w, v)
	if l.words = append(l.words, e); overdue {
		s.tidy(w, v, l)
	}
	s.store(w, v, l, 2+len(l.words)/4)
	if int(sh.words.size) > sh.listed*5/2+3*shardSize {
		s.drain(w, int(v>>shardBits), false) // most of the arena is places that lists have left
	}
}

// catchUp gives v the records that wait for it.
func (s *incidence) catchUp(v uint32) {
	s.finish()
	if shard := int(v >> shardBits); s.backlog(shard) > 0 {
		s.drain(s.workers[0], shard, false)
	}
}

// neighbours returns the tidy list of v, which is valid until the next call.
func (s *incidence) neighbours(v uint32) *list {
	s.catchUp(v)
	w := s.workers[0]
	l := s.load(w, v)
	if l.tidied != len(l.words) {
		s.tidy(w, v, l)
		s.store(w, v, l, 0)
	}
	return l
}

// settle leaves no record waiting and, with tidy, every list tidy.
func (s *incidence) settle(tidy bool) {
	s.finish()
	var due []int
	for i, sh := range s.shards {
		if s.backlog(i) > 0 || tidy && sh.untidy {
			due = append(due, i)
		}
	}
	s.drainAll(due, tidy)
}
