package subgraph

import (
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// runLength is how many updates go through each small loop at once, so that their
// cache misses overlap. A byte numbers them.
const runLength = 256

// run is a few updates of a batch, with the keys of their ends.
type run struct {
	src, dst         []uint32
	ops              []update.Op
	srcKeys, dstKeys [runLength]uint64
	chosen           [runLength]uint8
}

var insertions [runLength]update.Op

// each fills r with one run of b after another.
func (r *run) each(b *update.Batch, keys []uint64, visit func(*run)) {
	for from := 0; from < b.Len(); from += runLength {
		to := min(from+runLength, b.Len())
		r.src, r.dst, r.ops = b.Src[from:to], b.Dst[from:to], insertions[:to-from]
		if b.Ops != nil {
			r.ops = b.Ops[from:to]
		}
		gather(r.srcKeys[:], keys, r.src)
		gather(r.dstKeys[:], keys, r.dst)
		visit(r)
	}
	r.src, r.dst, r.ops = nil, nil, nil
}

func gather(into, keys []uint64, ids []uint32) {
	into = into[:len(ids)]
	for i, id := range ids {
		into[i] = keys[id]
	}
}

func (r *run) pair(i uint8) graph.Pair { return graph.PairOf(r.src[i], r.dst[i]) }

// newerKey is the key of the end with the greater id.
func (r *run) newerKey(i uint8) uint64 {
	key, other := r.srcKeys[i], r.dstKeys[i]
	if r.src[i] < r.dst[i] {
		key = other
	}
	return key
}

// changeOf is what an update does to its edge's count. It has no branch, as deletions come at random.
func changeOf(op update.Op) int64 { return 1 - 2*int64(min(op, update.Delete)) }
