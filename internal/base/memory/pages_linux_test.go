//go:build !race

// The race detector touches memory of its own for every block.

package memory

import (
	"bytes"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func peakKiB(t *testing.T) int64 {
	var usage unix.Rusage
	if err := unix.Getrusage(unix.RUSAGE_SELF, &usage); err != nil {
		t.Fatal(err)
	}
	return int64(usage.Maxrss)
}

func TestAdvisingTheHeapDoesNotFillIt(t *testing.T) {
	// The stretch will start in this used memory, which would make Go clear all of it.
	runtime.KeepAlive(bytes.Repeat([]byte{1}, 16<<20))
	runtime.GC()
	before := peakKiB(t)
	PreferHugeHeap()
	if grown := peakKiB(t) - before; grown > 32<<10 {
		t.Errorf("peak memory grew by %d KiB", grown)
	}
}
