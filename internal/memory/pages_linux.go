package memory

import (
	"os"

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
