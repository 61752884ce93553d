package names

import (
	"os"

	"golang.org/x/sys/unix"
)

// preferHugePages saves most of the page faults and TLB misses of a large table.
// It is only advice, so a refusal does not matter.
func preferHugePages(memory []byte) {
	const hugePage = 2 << 20
	if len(memory) >= hugePage { // the runtime starts so large a block on a page boundary
		_ = unix.Madvise(memory[:len(memory)&^(os.Getpagesize()-1)], unix.MADV_HUGEPAGE)
	}
}
