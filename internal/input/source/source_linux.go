package source

import (
	"context"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// polled reads only when there is something to read. Unlike an abandoned read,
// an interrupted one then takes nothing from whoever reads the terminal or pipe next.
type polled struct {
	ctx  context.Context
	file *os.File
}

func interruptibleFile(ctx context.Context, file *os.File) io.Reader { return polled{ctx, file} }

func (r polled) Read(p []byte) (int, error) {
	raw, err := r.file.SyscallConn()
	for ready := 0; ready <= 0 && err == nil; {
		err = raw.Control(func(fd uintptr) {
			var failure error
			ready, failure = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, int(pollInterval.Milliseconds()))
			if failure != nil && failure != unix.EINTR {
				ready = 1 // the read will say what is wrong
			}
		})
		if r.ctx.Err() != nil {
			return 0, r.ctx.Err()
		}
	}
	return r.file.Read(p)
}

const pollInterval = 20 * time.Millisecond
