package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteback does not wait. The sync that follows reports any error.
func startWriteback(f *os.File, from, length int64) {
	_ = unix.SyncFileRange(int(f.Fd()), from, length, unix.SYNC_FILE_RANGE_WRITE)
}
