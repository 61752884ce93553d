package counters

import (
	"golang.org/x/sys/cpu"

	"github.com/edgewise/edgewise/internal/summary/update"
)

var hasVectors = cpu.X86.HasAVX512F && cpu.X86.HasAVX512CD

func prepare(changes *[run]uint64, hashes []uint64, ops []update.Op) (last int) {
	if hasVectors && len(hashes) == run {
		return prepareAVX512(changes, (*[run]uint64)(hashes), (*[run]update.Op)(ops))
	}
	return preparePortably(changes, hashes, ops)
}

//go:noescape
func prepareAVX512(changes, hashes *[run]uint64, ops *[run]update.Op) (last int)
