package window

import (
	"math"
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/radix"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// takeOldest makes shadows of all but the newest keep entries above cutoff, and
// returns what they were, oldest first.
func takeOldest(entries []entry, cutoff int64, keep int) []dated {
	excess := -keep
	for _, e := range entries {
		if e.stamp > cutoff {
			excess++
		}
	}
	if excess <= 0 {
		return nil
	}
	// The newest of the first arrivals is a ceiling, which spares sorting the rest if disorder is mild.
	stamps, ceiling := make([]int64, 0, excess), cutoff
	for _, e := range entries {
		if e.stamp > cutoff && (len(stamps) < excess || e.stamp < ceiling) {
			stamps, ceiling = append(stamps, e.stamp), max(ceiling, e.stamp)
		}
	}
	stamps = radix.Sort(stamps, radix.Int)[:excess]
	last := stamps[len(stamps)-1]
	ties := len(stamps) - slices.Index(stamps, last)
	block := make([]dated, 0, len(stamps))
	for i, e := range entries {
		if e.stamp == last {
			ties--
		}
		if e.stamp > cutoff && (e.stamp < last || e.stamp == last && ties >= 0) {
			block = append(block, dated{stamp: e.stamp, pair: e.pair, lost: e.isDoubtful()})
			entries[i].stamp = oneShadow
		}
	}
	return oldestFirst(block)
}

// foldShadows drops, in place, the entries that are not above cutoff. Those that follow a
// remaining copy of their edge stay as shadows, one to a run of equal weights.
func foldShadows(entries []entry, cutoff int64) []entry {
	for len(entries) > 0 && entries[0].stamp <= cutoff {
		entries = entries[1:]
	}
	const nowhere = -1
	latest := map[graph.Pair]int{} // the place of the last entry kept, for each edge that may have a shadow
	remaining, shaded := newFilter(len(entries)), newFilter(len(entries)/4)
	for _, e := range entries {
		if e.stamp > cutoff {
			remaining.add(e.pair)
		} else if remaining.mayHave(e.pair) {
			latest[e.pair] = nowhere
			shaded.add(e.pair)
		}
	}
	kept := entries[:0]
	for _, e := range entries {
		place, losing := nowhere, false
		if shaded.mayHave(e.pair) {
			place, losing = latest[e.pair]
		}
		if e.stamp <= cutoff {
			if !losing || place == nowhere {
				continue
			}
			if before := &kept[place]; before.isShadow() && before.weight == e.weight {
				before.stamp += e.copies()
				continue
			}
			e.stamp = math.MinInt64 + e.copies()
		}
		if losing {
			latest[e.pair] = len(kept)
		}
		kept = append(kept, e)
	}
	return kept
}

// filter is a Bloom filter with one hash. It keeps most edges away from a slow map.
type filter []uint64

func newFilter(edges int) filter { return make(filter, 1+edges/8) }

func (f filter) bit(p graph.Pair) (word *uint64, mask uint64) {
	hash := names.Mix(uint64(p))
	place, _ := bits.Mul64(hash, uint64(len(f)))
	return &f[place], 1 << (hash % 64)
}

func (f filter) add(p graph.Pair) {
	word, mask := f.bit(p)
	*word |= mask
}

func (f filter) mayHave(p graph.Pair) bool {
	word, mask := f.bit(p)
	return *word&mask != 0
}
