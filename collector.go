package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/edgewise/edgewise/internal/base/memory"
)

// tuneCollector fits Go's garbage collector to this program, unless the environment already does.
func tuneCollector(memoryLimit int64) {
	if memoryLimit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		// The limit is on the streams. Buffers and queries need room too, or the collector would never rest.
		debug.SetMemoryLimit(memoryLimit + memoryLimit/8 + 64<<20)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(collectorPercent(0, 0))
		afterNextCycle(retune)
	}
	if memoryLimit == 0 && os.Getenv("GOMEMLIMIT") == "" {
		// Small jobs end before the first cycle, and would not gain.
		afterNextCycle(memory.PreferHugeHeap)
	}
}

func afterNextCycle(do func()) {
	runtime.AddCleanup(new(*byte), func(struct{}) { do() }, struct{}{})
}

func retune() {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(heap)
	debug.SetGCPercent(collectorPercent(heap[0].Value.Uint64(), heap[1].Value.Uint64()))
	// The gaps that growing arrays leave are too small for their successors, and for the next question. Giving
	// them back costs page faults if they are wanted after all, so it waits for the heap to grow again.
	if live, free := heap[0].Value.Uint64(), heap[2].Value.Uint64(); live > releasedAt+releasedAt/4 && free > max(live/8, 2<<20) {
		releasedAt = live
		debug.FreeOSMemory()
	}
	afterNextCycle(retune)
}

// releasedAt is the size of the live heap when free memory was last given back.
var releasedAt uint64

// collectorPercent is how much garbage may gather, as a percentage of the live heap.
// Go's default lets the heap double. A large heap here is mostly arrays without pointers,
// which cost the collector almost nothing, so the allowance follows the part that it must scan.
// A small heap gets a fixed allowance, so that a flood of small statements causes few cycles.
func collectorPercent(live, scanned uint64) int {
	const leastAllowance, smallestHeap = 12 << 20, 4 << 20
	return int(100 * max(leastAllowance, live/10, min(scanned, live)) / max(live, smallestHeap))
}
