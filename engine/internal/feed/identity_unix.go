//go:build unix

package feed

import (
	"os"
	"strconv"
	"syscall"
)

// inode leaves out the device, whose number can change from one boot to the next.
func inode(info os.FileInfo) string {
	return strconv.FormatUint(uint64(info.Sys().(*syscall.Stat_t).Ino), 16)
}
