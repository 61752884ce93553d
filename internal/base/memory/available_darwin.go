package memory

import "golang.org/x/sys/unix"

func systemLimit() int64 {
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return int64(size)
	}
	return unknown
}
