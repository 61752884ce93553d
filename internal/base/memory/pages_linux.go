package memory

import (
	"bytes"
	"os"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// PreferHugePages saves most of the page faults and TLB misses of a large block that
// starts on a page boundary. It is only advice, so a refusal does not matter.
func PreferHugePages(block []byte) {
	const hugePage = 2 << 20
	if len(block) >= hugePage {
		_ = unix.Madvise(block[:len(block)&^(os.Getpagesize()-1)], unix.MADV_HUGEPAGE)
	}
}

// PreferHugeHeap gives that advice for the next stretch of Go's heap, by taking the stretch,
// untouched, and giving it back. It runs a collection, so it is for a program to call, and once.
func PreferHugeHeap() {
	const stretch = 128 << 20
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if bytes.Contains(mode, []byte("[madvise]")) { // in the other modes, advice changes nothing
		PreferHugePages(Untouched(stretch))
		debug.FreeOSMemory()
	}
}
