// Package vector has the loops that every update passes through. Each gives as much as it can
// to vector code, which stops at anything unusual, and does the rest portably.
package vector

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// Group is how many rows the loops that list rows take at once.
const Group = 256

// Rows holds places within a group. Vector code writes a little past the last.
type Rows [Group + 16]uint32

// FirstEqual returns the first place at which a and b agree, or len(a).
func FirstEqual(a, b []uint32) int {
	b = b[:len(a)]
	i := firstEqual(a, b)
	for i < len(a) && a[i] != b[i] {
		i++
	}
	return i
}

// Skew sums a hash of each pair that changes its sign when the two change places.
func Skew(a, b []uint32) int64 {
	b = b[:len(a)]
	i, sum := skew(a, b)
	for ; i < len(a); i++ {
		h := (a[i]+b[i])*0x9e3779b1 ^ a[i] ^ b[i]
		sum += int64(int32((h^h>>15)*0x846ca68b|1)) * int64(int32(a[i]-b[i]))
	}
	return sum
}

// HashPairs hashes each pair from the keys of its two. The keys are random already, so one multiplication mixes them enough.
// If a and b go on past the hashes, it fetches the keys for the next call.
func HashPairs(hashes, keys []uint64, a, b []uint32, salt uint64) {
	const cachedKeys = 1 << 16 // these stay in the cache without help
	if next := min(2*len(hashes), len(a)); len(keys) > cachedKeys {
		memory.Prefetch(keys, 1, a[len(hashes):next])
		memory.Prefetch(keys, 1, b[len(hashes):next])
	}
	a, b = a[:len(hashes)], b[:len(hashes)]
	for i := hashPairs(hashes, keys, a, b, salt); i < len(hashes); i++ {
		high, low := bits.Mul64(keys[a[i]]^salt, keys[b[i]]^salt)
		hashes[i] = high ^ low
	}
}

// Unmarked lists the rows of a group in which a or b lacks its bit in marks.
func Unmarked(rows *Rows, marks, a, b []uint32) []uint32 {
	b = b[:len(a)]
	i, n := unmarked(rows, marks, a[:min(len(a), Group)], b)
	for ; i < len(a); i++ {
		rows[n] = uint32(i) // no branch, as the outcome is random
		n += int(^(marks[a[i]/32] >> (a[i] % 32) & (marks[b[i]/32] >> (b[i] % 32))) & 1)
	}
	return rows[:n]
}

// Flagged lists the rows of a group in which a or b has its highest bit set.
func Flagged(rows *Rows, a, b []uint32) []uint32 {
	b = b[:len(a)]
	i, n := flagged(rows, a[:min(len(a), Group)], b)
	for ; i < len(a); i++ {
		rows[n] = uint32(i)
		n += int((a[i] | b[i]) >> 31)
	}
	return rows[:n]
}

// Short is how many items Contains compares at once.
const Short = 64

// Contains is slices.Contains, and takes no branch on a Short list.
func Contains(items []uint32, item uint32) bool {
	if Usable && len(items) <= Short {
		return contains(items, item)
	}
	return slices.Contains(items, item)
}
