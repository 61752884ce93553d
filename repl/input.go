package repl

import (
	"bufio"
	"context"
	"io"

	"golang.org/x/text/encoding/unicode"
)

const chunkSize = 64 << 10

// decoded turns UTF-16 into UTF-8, and drops a byte-order mark. It waits for no byte that it does not need.
func decoded(text io.Reader) io.Reader {
	in := bufio.NewReaderSize(text, chunkSize)
	head, err := in.Peek(1)
	switch {
	case err != nil:
		return failingReader{err}
	case head[0] == 0xEF:
		if head, _ = in.Peek(3); string(head) == "\ufeff" {
			in.Discard(3)
		}
		return in
	case head[0] >= 0xFE || in.Buffered() > 1:
		head, _ = in.Peek(2)
	}
	switch {
	case len(head) < 2:
	case string(head) == "\xff\xfe" || head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in)
	case string(head) == "\xfe\xff" || head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in)
	}
	return in
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// waitingReader gives up on a read when ctx ends. The read is then left behind, with a buffer of its own.
type waitingReader struct {
	ctx        context.Context
	in         io.Reader
	beforeWait func()
	buf        []byte
}

func (r *waitingReader) Read(p []byte) (int, error) {
	r.beforeWait()
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if len(r.buf) < len(p) {
		r.buf = make([]byte, len(p))
	}
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = r.in.Read(r.buf[:len(p)])
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, r.buf[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
