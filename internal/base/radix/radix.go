// Package radix sorts long slices by a 64-bit key in linear time.
package radix

import (
	"cmp"
	"math"
	"slices"
)

const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
	// Below this many items, clearing the counts costs more than comparing.
	fewItems = 256
)

// Sort returns the items in order of key, with ties as they were. It overwrites
// items, and the result may share its memory.
func Sort[T any](items []T, key func(T) uint64) []T {
	if len(items) < fewItems {
		slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
		return items
	}
	first, varying := key(items[0]), uint64(0)
	for _, item := range items {
		varying |= key(item) ^ first
	}
	spare := make([]T, len(items))
	for shift := 0; varying>>shift != 0; shift += digitBits {
		for varying>>shift&1 == 0 {
			shift++
		}
		var next [digitMask + 1]int
		for _, item := range items {
			next[key(item)>>shift&digitMask]++
		}
		start := 0
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, item := range items {
			digit := key(item) >> shift & digitMask
			spare[next[digit]] = item
			next[digit]++
		}
		items, spare = spare, items
	}
	return items
}

// Int returns a key that sorts as x does.
func Int(x int64) uint64 { return uint64(x) ^ 1<<63 }

// Float returns a key that sorts as x does. The two zeros have one key.
func Float(x float64) uint64 {
	if x < 0 {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | 1<<63
}
