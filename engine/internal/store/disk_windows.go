package store

import (
	"io/fs"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// lock takes a byte that no file reaches, as a lock on Windows also bars reading.
func lock(file *os.File) error {
	err := windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY,
		0, 1, 0, &windows.Overlapped{Offset: math.MaxUint32, OffsetHigh: math.MaxUint32})
	if err == windows.ERROR_LOCK_VIOLATION {
		return errInUse
	}
	return err
}

func copyOwner(*os.File, fs.FileInfo) {}
