package names

import (
	"slices"
	"sync/atomic"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
)

// Order ranks a dictionary's vertices by name.
type Order struct {
	*Dict
	Threads int
}

// Leaders takes, for each vertex, a root that stands for its set, and replaces it by the member whose name sorts first.
func (o Order) Leaders(sets []uint32) {
	// Until the end, a root's entry has this bit and the best member so far.
	const isRoot = 1 << 31
	inPieces := func(do func(from, to int)) {
		const piece = 1 << 16
		parallel.For(o.Threads, (len(sets)+piece-1)/piece, func(_, i int) { do(i*piece, min(i*piece+piece, len(sets))) })
	}
	for v, root := range sets {
		if root == uint32(v) {
			sets[v] |= isRoot
		}
	}
	inPieces(func(from, to int) {
		var members, rivals [GroupSize]uint32
		var held []Packed
		for from < to {
			n := 0
			for ; from < to && n < GroupSize; from++ {
				members[n] = uint32(from)
				n += int(^atomic.LoadUint32(&sets[from]) >> 31)
			}
			for i, v := range members[:n] {
				rivals[i] = sets[v]
			}
			memory.Prefetch(sets, 1, rivals[:n])
			for i, root := range rivals[:n] {
				rivals[i] = atomic.LoadUint32(&sets[root]) &^ isRoot
			}
			held = o.gather(held[:0], rivals[:n])
			for i, v := range members[:n] {
				name, entry := o.at(v), &sets[sets[v]]
				for best, its := rivals[i], held[i]; name.Compare(its) < 0 && !atomic.CompareAndSwapUint32(entry, best|isRoot, v|isRoot); its = o.at(best) {
					best = atomic.LoadUint32(entry) &^ isRoot
				}
			}
		}
	})
	inPieces(func(from, to int) {
		for part := range slices.Chunk(sets[from:to], GroupSize) {
			var roots [GroupSize]uint32
			for i, root := range part {
				roots[i] = root &^ uint32(int32(root)>>31)
			}
			memory.Prefetch(sets, 1, roots[:len(part)])
			for i, root := range part {
				if root < isRoot {
					part[i] = sets[root] &^ isRoot
				}
			}
		}
	})
	for v := range sets {
		sets[v] &^= isRoot
	}
}
