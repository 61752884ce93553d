package subgraph

import (
	"math"
	"math/bits"
)

// colouring divides the vertices into classes by the leading bits of their keys.
// The prefixes form a binary tree whose nodes are numbered as in a heap, and a
// colouring is how many of them have been split. It has one class more than that.
type colouring uint64

const (
	maxDepth     = 32
	maxColouring = 1<<maxDepth - 1
)

// node is the number of a key's prefix of the given length.
func node(key uint64, depth int) uint64 { return (1<<63 | key>>1) >> (uint(63-depth) & 63) }

// together reports whether two keys are in one class.
func (c colouring) together(a, b uint64) bool {
	return node(a, bits.LeadingZeros64(a^b|1<<(63-maxDepth))) > uint64(c)
}

// next returns the least key and the depth of the class that is split next.
func (c colouring) next() (key uint64, depth int) {
	depth = bits.Len64(uint64(c)+1) - 1
	return (uint64(c) + 1) << (64 - depth), depth
}

// depth is the length of the prefix that a key's class shares.
func (c colouring) depth(key uint64) int {
	_, depth := c.next()
	if node(key, depth) <= uint64(c) {
		depth++
	}
	return depth
}

// share is the chance that a vertex falls in a given class of this depth.
func share(depth int) float64 { return math.Ldexp(1, -depth) }

// leastShare is the share of the smallest class.
func (c colouring) leastShare() float64 { return share(c.depth(0)) }
