package exact

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

const (
	pageSize = 1024
	// irregular stands for the spares of an edge whose copies are not one short run.
	irregular = math.MaxUint8
	// lookahead is how many edges have their memory fetched together.
	lookahead = 64
	// leap is the most times that the index grows at once.
	leap = 16
)

// page holds consecutive places of the store. A column is nil until it is needed.
type page struct {
	pairs   *[pageSize]graph.Pair // 0 where an edge has gone
	spares  *[pageSize]uint8      // copies beyond the first
	weights *[pageSize]float64
}

// store keeps distinct edges in order of arrival. An edge that goes leaves a hole, and
// takes a new place if it returns, so the order does not depend on when holes are closed.
type store struct {
	salt      uint64
	expected  int // the edges at which it will be dropped, if that is known and they are few
	pages     []page
	places    int // in use, holes included
	live      int
	index     index
	histories map[graph.Pair]*history // of the irregular edges
	held      int64                   // bytes in columns and histories
	packings  int                     // how often the places have changed
	fetched   uint64                  // keeps the compiler from dropping prefetch's reads
}

func (s *store) hash(p graph.Pair) uint64 { return names.Mix(uint64(p) ^ s.salt) }

func (s *store) at(place int) (*page, uint) {
	return &s.pages[uint(place)/pageSize], uint(place) % pageSize
}

func (s *store) pair(place int) graph.Pair {
	page, i := s.at(place)
	return page.pairs[i]
}

// regular returns the copies of the edge at a place, unless it has a history instead.
func (s *store) regular(place int) (r run, ok bool) {
	page, i := s.at(place)
	r = run{1, 1}
	if page.spares != nil {
		r.count += int64(page.spares[i])
	}
	if page.weights != nil {
		r.weight = page.weights[i]
	}
	return r, r.count <= irregular
}

// history returns the record of the edge at a place. A regular edge's lies in scratch.
func (s *store) history(place int, scratch *[1]run) history {
	r, ok := s.regular(place)
	if !ok {
		return *s.histories[s.pair(place)]
	}
	scratch[0] = r
	return history{copies: scratch[:]}
}

// set stores a run at a place. A count of irregular+1 marks an edge with a history.
func (s *store) set(place int, r run) {
	page, i := s.at(place)
	if page.spares == nil && r.count != 1 {
		page.spares = new([pageSize]uint8)
		s.held += pageSize
	}
	if page.spares != nil {
		page.spares[i] = uint8(r.count - 1)
	}
	if page.weights == nil && r.weight != 1 {
		page.weights = new([pageSize]float64)
		for j := range page.weights {
			page.weights[j] = 1
		}
		s.held += 8 * pageSize
	}
	if page.weights != nil {
		page.weights[i] = r.weight
	}
}

// find returns the place of p and its slot, or -1 and the slot that it would take.
func (s *store) find(p graph.Pair, hash uint64) (place int, slot *uint32) {
	x := &s.index
	for i := x.home(hash); ; i = x.after(i) {
		here := x.slot(i)
		if *here < firstPlace {
			if slot == nil {
				slot = here
			}
			if *here == emptySlot {
				return -1, slot
			}
		} else if place := x.candidate(*here, hash); place >= 0 && s.pair(place) == p {
			return place, here
		}
	}
}

// prefetch reads what finding the hashes will read. The reads do not wait for each
// other, so their cache misses overlap.
func (s *store) prefetch(hashes []uint64) {
	x, sum := &s.index, uint64(0)
	var entries [lookahead]uint32
	for i, hash := range hashes {
		entries[i] = *x.slot(x.home(hash))
	}
	for i, hash := range hashes {
		if place := x.candidate(entries[i], hash); place >= 0 {
			sum += uint64(s.pair(place))
		}
	}
	s.fetched = sum
}

// add gives a new edge the next place, and the slot that find returned. There must be room.
func (s *store) add(p graph.Pair, hash uint64, slot *uint32, r run) (place int) {
	place = s.places
	if place == len(s.pages)*pageSize {
		s.pages = append(s.pages, page{pairs: new([pageSize]graph.Pair)})
		s.held += 8 * pageSize
	}
	s.places++
	s.live++
	*slot = s.index.entry(hash, place)
	page, i := s.at(place)
	page.pairs[i] = p
	s.set(place, r)
	return place
}

// drop removes a regular edge.
func (s *store) drop(place int, slot *uint32) {
	page, i := s.at(place)
	page.pairs[i], *slot = 0, vacatedSlot
	s.live--
}

// makeRoom prepares for more edges, and closes the holes if they are most of the store.
// It may move every place and slot.
func (s *store) makeRoom(more int) {
	if s.places+more <= s.index.room() && s.places <= 2*s.live+pageSize {
		return
	}
	if s.live < s.places {
		s.pack()
	}
	// Rebuilding the index at each doubling would cost more than filling it, so a bulk
	// load that looks set to fill the store goes there in one step.
	wanted := s.live + s.live/8 + more
	if more == lookahead && s.expected/leap < s.live {
		wanted = max(wanted, s.expected)
	}
	s.index.reset(wanted)
	if s.live+more > s.index.room() {
		panic(problem.New("EXACT cannot hold more than %s edges", value.Count(s.live)))
	}
	var hashes [lookahead]uint64
	for from := 0; from < s.places; from += lookahead {
		group := hashes[:min(lookahead, s.places-from)]
		for i := range group {
			group[i] = s.hash(s.pair(from + i))
		}
		s.prefetch(group)
		for i, hash := range group {
			s.index.add(hash, from+i)
		}
	}
}

// pack closes the holes, and leaves the index to be rebuilt.
func (s *store) pack() {
	kept := 0
	for place := range s.places {
		if p := s.pair(place); p != 0 {
			r, _ := s.regular(place)
			page, i := s.at(kept)
			page.pairs[i] = p
			s.set(kept, r)
			kept++
		}
	}
	needed := min(kept/pageSize+1, len(s.pages))
	for _, page := range s.pages[needed:] {
		s.held -= page.bytes()
	}
	clear(s.pages[needed:])
	s.pages, s.places = s.pages[:needed], kept
	s.packings++
}

func (p page) bytes() int64 {
	perPlace := int64(8)
	if p.spares != nil {
		perPlace++
	}
	if p.weights != nil {
		perPlace += 8
	}
	return perPlace * pageSize
}

func (s *store) bytes() int64 { return s.held + 24*int64(cap(s.pages)) + 4*int64(s.index.size) }
