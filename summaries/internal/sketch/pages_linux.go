package sketch

import "golang.org/x/sys/unix"

// preferHugePages saves most of the page faults and TLB misses of a large sketch.
// It is only advice, so a refusal does not matter.
func preferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
