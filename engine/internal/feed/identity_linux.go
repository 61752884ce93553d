package feed

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// identity stays the same when a file is renamed. It has the time of birth too, as inodes are soon used again.
func identity(path string, info os.FileInfo) string {
	var details unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, unix.STATX_BTIME, &details) != nil || details.Mask&unix.STATX_BTIME == 0 {
		return inode(info)
	}
	return fmt.Sprintf("%s-%x.%x", inode(info), details.Btime.Sec, details.Btime.Nsec)
}
