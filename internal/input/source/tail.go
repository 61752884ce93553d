package source

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"time"
)

const (
	pollInterval = 20 * time.Millisecond
	// remembered is how many bytes are compared to notice a file that was truncated and has grown again.
	remembered = 4096
)

var ErrTruncated = errors.New("the file was truncated")

// tail reads a growing file. It ends when another file has taken its name.
type tail struct {
	ctx     context.Context
	file    *os.File
	path    string
	offset  int64
	last    []byte // the bytes just before offset
	scratch [remembered]byte
}

// Follow makes a regular file wait for more at its end, and reports whether s is one.
func (s *Source) Follow() bool {
	if s.file == nil || !s.regular {
		return false
	}
	s.in, s.Size = &tail{ctx: s.ctx, file: s.file, path: s.Name}, 0
	return true
}

func (t *tail) Read(p []byte) (int, error) {
	for {
		// Asked first, so that lines written just before the rename are still read.
		replaced := t.replaced()
		n, err := t.file.ReadAt(p, t.offset)
		if err != nil && err != io.EOF {
			return 0, err
		}
		if now := t.scratch[:len(t.last)]; len(now) > 0 {
			if got, _ := t.file.ReadAt(now, t.offset-int64(len(now))); !bytes.Equal(now[:got], t.last) {
				return 0, ErrTruncated
			}
		}
		if n > 0 {
			t.offset += int64(n)
			t.last = append(t.last, p[max(0, n-remembered):n]...)
			t.last = append(t.last[:0], t.last[max(0, len(t.last)-remembered):]...)
			return n, nil
		}
		if replaced {
			return 0, io.EOF
		}
		select {
		case <-t.ctx.Done():
			return 0, t.ctx.Err()
		case <-time.After(pollInterval):
		}
	}
}

// replaced waits for the new file's first bytes, since the writer may go on using the old one until then.
func (t *tail) replaced() bool {
	named, err := os.Stat(t.path)
	if err != nil || named.Size() == 0 {
		return false
	}
	opened, err := t.file.Stat()
	return err == nil && !os.SameFile(named, opened)
}
