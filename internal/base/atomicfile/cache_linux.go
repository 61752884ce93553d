package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// bypassCache is only a wish: a file system that cannot grant it goes on as before.
func bypassCache(f *os.File, on bool) {
	if flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFL, 0); err == nil {
		if flags &^= unix.O_DIRECT; on {
			flags |= unix.O_DIRECT
		}
		_, _ = unix.FcntlInt(f.Fd(), unix.F_SETFL, flags)
	}
}
