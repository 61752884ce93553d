package subgraph

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// runLength is how many updates go through each small loop at once, so that their cache misses overlap.
const runLength = 256

const (
	// stretch is how many updates are sifted at once.
	stretch = 1 << 16
	// worthAThread is the fewest picked updates that are shared between two.
	worthAThread = 1 << 11
)

// apply takes a batch.
func (s *sample) apply(b *update.Batch) {
	keys := s.names.Keys()
	// Names that have had no update can be taken back, so only those up to the last that has are noted.
	if b.Len() > 0 && len(s.leading) < len(keys) {
		for n := int(max(slices.Max(b.Src), slices.Max(b.Dst))); len(s.leading) <= n; {
			s.leading = append(memory.WithRoom(s.leading, 1), uint8(keys[len(s.leading)]>>56))
		}
	}
	s.mayOwe = s.mayOwe || b.Deletions() > 0
	for from := 0; from < b.Len(); from += stretch {
		b := b.Slice(from, min(from+stretch, b.Len()))
		picked := s.pick(b.Src, b.Dst)
		if s.threads < 2 || len(picked) < worthAThread || s.size+len(picked) > s.budget {
			s.size = s.addPicked(b, picked)
			continue
		}
		// No class can be split meanwhile, so the order matters only within a shard.
		low, high := s.halve(b, picked)
		var withLow, withHigh int
		parallel.Both(s.threads, func() { withLow = s.addPicked(b, low) }, func() { withHigh = s.addPicked(b, high) })
		s.size = withLow + withHigh - s.size
	}
}

// pick lists the updates whose ends may have one colour.
func (s *sample) pick(src, dst []uint32) []uint16 {
	if s.classesOf != s.colours {
		for first := range s.classes {
			s.classes[first] = uint8(first) &^ (0xff >> s.colours.depth(uint64(first)<<56))
		}
		s.classesOf = s.colours
	}
	s.picked = memory.Extended(s.picked, 2*len(src))
	picked, leading, classes, dst, n := s.picked, s.leading, &s.classes, dst[:len(src)], 0
	for i, u := range src {
		// No branch, as the outcome is random.
		picked[n] = uint16(i)
		n += int((uint32(classes[leading[u]]^classes[leading[dst[i]]]) - 1) >> 31)
	}
	return picked[:n]
}

// halve parts what pick returned by the half of the shards that it goes to.
func (s *sample) halve(b *update.Batch, picked []uint16) (low, high []uint16) {
	high, lows, highs := s.picked[len(picked):], 0, 0
	for _, i := range picked {
		_, newer := graph.PairOf(b.Src[i], b.Dst[i]).Ends()
		half := int(s.leading[newer] >> 7)
		picked[lows], high[highs] = i, i
		lows, highs = lows+1-half, highs+half
	}
	return picked[:lows], high[:highs]
}

// addPicked returns the size that it brings the sample to, and splits classes whenever that passes the budget.
func (s *sample) addPicked(b *update.Batch, picked []uint16) int {
	const together = 64
	var pairs [together]graph.Pair
	var shards [together]*edgemap.Table[int8]
	colours, size := s.colours, s.size
	for run := range slices.Chunk(picked, together) {
		for j, i := range run {
			pairs[j] = graph.PairOf(b.Src[i], b.Dst[i])
			_, newer := pairs[j].Ends()
			shards[j] = &s.shards[s.leading[newer]>>(8-shardBits)]
		}
		edgemap.Prefetch(shards[:len(run)], pairs[:len(run)])
		for j, i := range run {
			// The first bytes settle it while there are at most 256 colours.
			if colours == s.colours && colours < 256 || s.holds(pairs[j]) {
				if size += s.add(shards[j], pairs[j], changeOf(b.Op(int(i)))); size > s.budget {
					s.size = size
					s.fit()
					size = s.size
				}
			}
		}
	}
	return size
}

// changeOf is what an update does to its edge's count. It has no branch, as deletions come at random.
func changeOf(op update.Op) int64 { return 1 - 2*int64(min(op, update.Delete)) }
