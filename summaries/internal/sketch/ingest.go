package sketch

import (
	"encoding/binary"
	"slices"

	"github.com/edgewise/edgewise/internal/parallel"
	"github.com/edgewise/edgewise/internal/update"
)

// A large batch is dealt to the shards as records, each an entry and the vertex's
// index in its shard. A shard sorts its records by vertex once it has enough, so
// that a table is fetched from memory once for many edges.
const (
	recordBytes = 5
	// A record is written and read as eight bytes, so a page ends with three to spare.
	trayBytes = (pageBytes - 3) / recordBytes * recordBytes

	leastBuffered = 128      // a batch shorter than this goes straight to the lists
	dealStep      = 8 << 10  // updates in one piece of parallel work
	dealLimit     = 1 << 18  // updates dealt before the full shards are drained
	leastBacklog  = 4 << 10  // records that a shard waits for, when it is small
	mostBacklog   = 64 << 10 // and when it is large; these sort within the second-level cache
)

// tray holds the records that one worker has dealt to one shard.
type tray struct {
	last  *[pageBytes]byte
	left  int // the free bytes of last, which fills from its end
	pages []*page
}

func (t *tray) records() int { return (len(t.pages)*trayBytes - t.left) / recordBytes }

// filled returns the bytes of page i that hold records, and the three after them.
func (t *tray) filled(i int) []byte {
	if i == len(t.pages)-1 {
		return t.last[t.left : trayBytes+3]
	}
	return t.pages[i].bytes()[:trayBytes+3]
}

func deleted(op update.Op) uint32 { return (uint32(op) + 1) >> 1 }

// apply adds a batch to the sketch.
func (s *incidence) apply(b *update.Batch) {
	if b.Len() < leastBuffered {
		for i, u := range b.Src {
			s.addEntry(u, entry(b.Dst[i], deleted(b.Op(i))))
			s.addEntry(b.Dst[i], entry(u, deleted(b.Op(i))))
		}
		return
	}
	for from := 0; from < b.Len(); from += dealLimit {
		s.buffer(b.Slice(from, min(from+dealLimit, b.Len())))
	}
}

func (s *incidence) buffer(b *update.Batch) {
	steps := (b.Len() + dealStep - 1) / dealStep
	s.hire(min(s.threads, steps))
	parallel.For(s.threads, steps, func(worker, step int) {
		w := s.workers[worker]
		w.inbox = append(w.inbox, make([]tray, len(s.shards)-len(w.inbox))...)
		w.deal(b.Slice(step*dealStep, min((step+1)*dealStep, b.Len())))
	})
	if s.sinceSweep += b.Len(); s.sinceSweep < len(s.shards) {
		return
	}
	s.sinceSweep = 0
	// When one shard is full, those that nearly are go with it, to keep every thread busy.
	var due []int
	full := false
	for i, sh := range s.shards {
		backlog, limit := s.backlog(i), min(max(sh.listed+sh.folded*pageWords/2, leastBacklog), mostBacklog*s.width)
		if backlog >= limit-limit/4 {
			due, full = append(due, i), full || backlog >= limit
		}
	}
	if full {
		s.hire(min(s.threads, len(due)))
		parallel.For(s.threads, len(due), func(worker, i int) { s.drain(s.workers[worker], due[i], false) })
	}
}

func (w *worker) deal(b *update.Batch) {
	inbox, dst, ops := w.inbox, b.Dst[:len(b.Src)], b.Ops
	for i, u := range b.Src {
		v, sign := dst[i], uint32(0)
		if ops != nil {
			sign = deleted(ops[i])
		}
		w.put(&inbox[u>>shardBits], uint8(u), entry(v, sign))
		w.put(&inbox[v>>shardBits], uint8(v), entry(u, sign))
	}
}

func (w *worker) put(t *tray, index uint8, e uint32) {
	if t.left == 0 {
		t.pages = append(t.pages, w.take())
		t.last, t.left = t.pages[len(t.pages)-1].bytes(), trayBytes
	}
	t.left -= recordBytes
	record := t.last[t.left:][:recordBytes]
	binary.LittleEndian.PutUint32(record, e)
	record[4] = index
}

// backlog counts the records that wait for a shard.
func (s *incidence) backlog(shard int) (records int) {
	for _, w := range s.workers {
		if shard < len(w.inbox) {
			records += w.inbox[shard].records()
		}
	}
	return records
}

// gather empties a shard's trays into w.sorted, and returns where each vertex's entries end.
func (s *incidence) gather(w *worker, shard int) (ends [shardSize]uint32) {
	var trays []*tray
	for _, dealer := range s.workers {
		if shard < len(dealer.inbox) {
			trays = append(trays, &dealer.inbox[shard])
		}
	}
	for _, t := range trays {
		for i := range t.pages {
			for records := t.filled(i); len(records) >= 8; records = records[recordBytes:] {
				ends[records[4]]++
			}
		}
	}
	total := uint32(0)
	for i, count := range ends {
		ends[i], total = total, total+count
	}
	w.sorted = slices.Grow(w.sorted[:0], int(total))[:total]
	sorted := w.sorted
	for _, t := range trays {
		for i := range t.pages {
			for records := t.filled(i); len(records) >= 8; records = records[recordBytes:] {
				record := binary.LittleEndian.Uint64(records)
				end := &ends[uint8(record>>32)]
				sorted[*end] = uint32(record)
				*end++
			}
		}
		w.release(t.pages)
		*t = tray{pages: t.pages[:0]}
	}
	return ends
}

// drain gives a shard's vertices their records, and packs their lists into a new arena.
// With settle it tidies every list, and not only those that are overdue.
func (s *incidence) drain(w *worker, shard int, settle bool) {
	sh, ends := s.shards[shard], s.gather(w, shard)
	old, l, start := sh.words, &w.list, uint32(0)
	sh.words, sh.untidy = arena{pages: w.spare[:0]}, false
	for i, end := range ends {
		sp, v := &sh.lists[i], uint32(shard<<shardBits|i)
		if sp.room = 0; sp.size == 0 && start == end {
			continue
		}
		l.words = append(old.appendTo(l.words[:0], sp.at, sp.size), s.fold(w, v, w.sorted[start:end])...)
		l.pairs, l.tidied, start = int(sp.pairs), int(sp.tidied), end
		if s.overdue(len(l.words), l.tidied) || settle && len(l.words) != l.tidied {
			s.tidy(w, v, l)
		}
		s.store(w, v, l, 0)
	}
	w.release(old.pages)
	w.spare = old.pages
}

// addEntry adds one entry to v, in amortised constant time.
func (s *incidence) addEntry(v, e uint32) {
	w, sh := s.workers[0], s.shardOf(v)
	w.sorted = append(w.sorted[:0], e)
	if len(s.fold(w, v, w.sorted)) == 0 {
		return
	}
	sp := &sh.lists[uint8(v)]
	overdue := s.overdue(int(sp.size)+1, int(sp.tidied))
	if sp.size < sp.room && !overdue {
		sh.words.write(sp.at+sp.size, w.sorted)
		sp.size++
		sh.listed++
		sh.untidy = true
		return
	}
	l := s.load(w, v)
	if l.words = append(l.words, e); overdue {
		s.tidy(w, v, l)
	}
	s.store(w, v, l, 3+len(l.words)/2)
	if int(sh.words.size) > 2*sh.listed+4*shardSize {
		s.drain(w, int(v>>shardBits), false) // most of the arena is places that lists have left
	}
}

// catchUp gives v the records that wait for it.
func (s *incidence) catchUp(v uint32) {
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

// settle leaves no record waiting and every list tidy.
func (s *incidence) settle() {
	var due []int
	work := 0
	for i, sh := range s.shards {
		if backlog := s.backlog(i); backlog > 0 || sh.untidy {
			due, work = append(due, i), work+backlog+sh.listed
		}
	}
	threads := min(s.threads, len(due), 1+work/mostBacklog)
	s.hire(threads)
	parallel.For(threads, len(due), func(worker, i int) { s.drain(s.workers[worker], due[i], true) })
}
