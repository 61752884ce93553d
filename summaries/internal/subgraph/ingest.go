package subgraph

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// runLength is how many updates go through each small loop at once, so that their cache misses overlap.
const runLength = 256

// apply takes a batch. It picks out the updates whose ends may have one colour, and
// fetches the slots of each a little before it needs them.
func (s *sample) apply(b *update.Batch) {
	const ahead = 12
	keys := s.names.Keys()
	// Names that have had no update can be taken back, so only those up to the last that has are noted.
	if b.Len() > 0 && len(s.leading) < len(keys) {
		for n := int(max(slices.Max(b.Src), slices.Max(b.Dst))); len(s.leading) <= n; {
			s.leading = append(s.leading, uint8(keys[len(s.leading)]>>56))
		}
	}
	var chosen [4 * runLength]int32
	for from := 0; from < b.Len(); from += len(chosen) {
		to, colours := min(from+len(chosen), b.Len()), s.colours
		picked := chosen[:s.choose(&chosen, b.Src[from:to], b.Dst[from:to])]
		place := func(i int32) (*edgemap.Table[int8], graph.Pair) {
			u, v := b.Src[from+int(i)], b.Dst[from+int(i)]
			return &s.shards[s.leading[max(u, v)]>>(8-shardBits)], graph.PairOf(u, v)
		}
		for j := -min(ahead, len(picked)); j < len(picked); j++ {
			if next := j + min(ahead, len(picked)); next < len(picked) {
				shard, p := place(picked[next])
				shard.Prefetch(p)
			}
			if j < 0 {
				continue
			}
			// The first bytes settle it while there are at most 256 colours.
			if shard, p := place(picked[j]); colours == s.colours && colours < 256 || s.holds(p) {
				if s.add(shard, p, changeOf(b.Op(from+int(picked[j])))); s.size > s.budget {
					s.fit()
				}
			}
		}
	}
}

//go:noinline
func (s *sample) choose(chosen *[4 * runLength]int32, src, dst []uint32) (n int) {
	if s.classesOf != s.colours {
		for first := range s.classes {
			s.classes[first] = uint8(first) &^ (0xff >> s.colours.depth(uint64(first)<<56))
		}
		s.classesOf = s.colours
	}
	leading, classes, dst := s.leading, &s.classes, dst[:len(src)]
	for i, u := range src {
		// No branch, as the outcome is random.
		chosen[uint(n)%uint(len(chosen))] = int32(i)
		n += int((uint32(classes[leading[u]]^classes[leading[dst[i]]]) - 1) >> 31)
	}
	return n
}

// changeOf is what an update does to its edge's count. It has no branch, as deletions come at random.
func changeOf(op update.Op) int64 { return 1 - 2*int64(min(op, update.Delete)) }
