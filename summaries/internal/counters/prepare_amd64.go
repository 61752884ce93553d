package counters

import (
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func prepare(changes *[run]uint64, hashes []uint64, ops []update.Op) (last int) {
	if vector.Usable && len(hashes) == run {
		return prepareAVX512(changes, (*[run]uint64)(hashes), (*[run]update.Op)(ops))
	}
	return preparePortably(changes, hashes, ops)
}

//go:noescape
func prepareAVX512(changes, hashes *[run]uint64, ops *[run]update.Op) (last int)
