package sketch

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// A large batch is dealt to the shards as records. A shard sorts its records by vertex
// once it has enough, so that a table is fetched from memory once for many edges.

// record is an entry, and then the index of its vertex in the shard.
type record [5]byte

func (r *record) entry() uint32 { return binary.LittleEndian.Uint32(r[:]) }

const (
	recordBytes = int(unsafe.Sizeof(record{}))
	pageRecords = pageBytes / recordBytes

	dealStep = update.LongestRun // the most updates that deal takes at once
)

func (p *page) records() *[pageRecords]record { return (*[pageRecords]record)(unsafe.Pointer(p)) }

// buckets hold the records that one worker has dealt, by shard. A page fills from its
// end, and pages are aligned, so a cursor's low bits are the room left; nil has none.
type buckets struct {
	cursors []*record // the newest record
	pages   [][]*page
}

func room(cursor *record) int { return int(uintptr(unsafe.Pointer(cursor)) % uintptr(pageBytes)) }

func (t *buckets) count(shard int) int {
	if shard >= len(t.cursors) {
		return 0
	}
	return len(t.pages[shard])*pageRecords - room(t.cursors[shard])/recordBytes
}

// lot is what one worker had dealt to a shard when that was taken for draining.
type lot struct {
	pages []*page
	room  int // records that the last page lacks
}

// filled returns the records on page i.
func (l lot) filled(i int) []record {
	if i == len(l.pages)-1 {
		return l.pages[i].records()[l.room:]
	}
	return l.pages[i].records()[:]
}

func deleted(op update.Op) uint32 { return (uint32(op) + 1) >> 1 }

// deal gives each end of each update a record.
func (w *worker) deal(b *update.Batch, shards int) {
	t, ops := &w.buckets, b.OpsOf(0, b.Len())
	t.pages, t.cursors = memory.Grown(t.pages, shards), memory.Grown(t.cursors, shards)
	for _, ends := range [2][2][]uint32{{b.Src, b.Dst}, {b.Dst, b.Src}} {
		near, far, ops := ends[0], ends[1][:b.Len()], ops[:b.Len()]
		for {
			n := dealRun(t.cursors, near, far, ops)
			if near, far, ops = near[n:], far[n:], ops[n:]; len(near) == 0 {
				break
			}
			shard, p := near[0]>>shardBits, w.take()
			clear(p[:]) // one bulk write takes the page from another core sooner than a write for each record
			t.pages[shard] = append(t.pages[shard], p)
			t.cursors[shard] = (*record)(unsafe.Add(unsafe.Pointer(p), pageRecords*recordBytes))
		}
	}
}

// dealPortably deals updates to their near ends until one finds its bucket full, and returns how many it dealt.
func dealPortably(cursors []*record, near, far []uint32, ops []update.Op) int {
	far, ops = far[:len(near)], ops[:len(near)]
	for i, v := range near {
		cursor := cursors[v>>shardBits]
		if room(cursor) == 0 {
			return i
		}
		cursor = (*record)(unsafe.Add(unsafe.Pointer(cursor), -recordBytes))
		binary.LittleEndian.PutUint32(cursor[:], entry(far[i], deleted(ops[i])))
		cursor[4], cursors[v>>shardBits] = uint8(v), cursor
	}
	return len(near)
}

// backlog counts the records that wait for a shard.
func (s *incidence) backlog(shard int) (records int) {
	for _, w := range s.workers {
		records += w.buckets.count(shard)
	}
	return records
}

// collect empties a shard's buckets into its lots, so that dealing can go on while it is drained.
func (s *incidence) collect(shard int) {
	sh := s.shards[shard]
	sh.limit = min((sh.listed+sh.folded*tableWords/2)*5/8, mostBacklog*s.width)
	for _, w := range s.workers {
		if t := &w.buckets; t.count(shard) > 0 {
			sh.lots = append(sh.lots, lot{t.pages[shard], room(t.cursors[shard]) / recordBytes})
			t.pages[shard], t.cursors[shard] = make([]*page, 0, len(t.pages[shard])*9/8), nil
		}
	}
}

// gather sorts a shard's lots into w.sorted, and returns where each vertex's entries end.
func (w *worker) gather(sh *shard) (ends [shardSize]uint32) {
	for _, l := range sh.lots {
		touch(l.pages)
		for i := range l.pages {
			next, at := l.pages[min(i+1, len(l.pages)-1)], 0
			for part := range slices.Chunk(l.filled(i), tableBytes/recordBytes+1) {
				prefetch(unsafe.Pointer(&next[at]))
				countRecords(&ends, part)
				at += tableWords
			}
		}
	}
	total := uint32(0)
	for i, count := range ends {
		ends[i], total = total, total+count
	}
	w.sorted = memory.Extended(w.sorted, int(total))
	for _, l := range sh.lots {
		for i := range l.pages {
			placeRecords(w.sorted, &ends, l.filled(i))
		}
		w.release(l.pages)
	}
	clear(sh.lots)
	sh.lots = sh.lots[:0]
	return ends
}

//go:noinline
func countRecords(counts *[shardSize]uint32, records []record) {
	for ; len(records) > 4; records = records[4:] {
		counts[records[0][4]]++
		counts[records[1][4]]++
		counts[records[2][4]]++
		counts[records[3][4]]++
	}
	for i := range records {
		counts[records[i][4]]++
	}
}

// placeRecords claims four places before it fills any, since the processor makes a load
// that may alias wait for the addresses of the stores before it.
//
//go:noinline
func placeRecords(sorted []uint32, ends *[shardSize]uint32, records []record) {
	claim := func(r *record) uint32 {
		end := &ends[r[4]]
		*end++
		return *end - 1
	}
	for ; len(records) > 4; records = records[4:] {
		a, b, c, d := claim(&records[0]), claim(&records[1]), claim(&records[2]), claim(&records[3])
		sorted[a] = records[0].entry()
		sorted[b] = records[1].entry()
		sorted[c] = records[2].entry()
		sorted[d] = records[3].entry()
	}
	for i := range records {
		sorted[claim(&records[i])] = records[i].entry()
	}
}
