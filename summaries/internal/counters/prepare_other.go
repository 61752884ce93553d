//go:build !amd64

package counters

import "github.com/edgewise/edgewise/internal/summary/update"

func prepare(changes *[run]uint64, hashes []uint64, ops []update.Op) (last int) {
	return preparePortably(changes, hashes, ops)
}
