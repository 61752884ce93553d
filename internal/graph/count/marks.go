package count

import "math/bits"

func setAll[T uint8 | uint32](marked []T, vertices []uint32, to T) {
	for _, v := range vertices {
		marked[v] = to
	}
}

func countMarked(marked []uint8, vertices []uint32) (count int64) {
	for ; len(vertices) >= 4; vertices = vertices[4:] {
		count += int64(marked[vertices[0]] + marked[vertices[1]] + marked[vertices[2]] + marked[vertices[3]])
	}
	for _, v := range vertices {
		count += int64(marked[v])
	}
	return count
}

// countCommon counts the bits that are in both sets. b must be as long as a, or longer.
func countCommon(a, b []uint64) (count int64) {
	b = b[:len(a)]
	for i, word := range a {
		count += int64(bits.OnesCount64(word & b[i]))
	}
	return count
}
