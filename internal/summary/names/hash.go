package names

import "math/bits"

// EdgeHash hashes an edge from the keys of its ends, in either order. It is the
// same in every process that uses the same seed. Different salts give
// independent hashes, so each use of it picks its own.
func EdgeHash(keyU, keyV, salt uint64) uint64 {
	high, low := bits.Mul64(min(keyU, keyV)^salt, max(keyU, keyV)^0x9e3779b97f4a7c15)
	return Mix(high ^ low)
}

// Mix scrambles the bits of x, one to one.
func Mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}
