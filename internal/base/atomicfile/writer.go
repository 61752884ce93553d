package atomicfile

import (
	"cmp"
	"errors"
	"io"
	"os"
	"syscall"
	"unsafe"
)

const (
	// cachedStart is how much of a file goes through the system's cache. Finding fresh memory
	// for more would take longer than the disk does, and would push out what others have there.
	cachedStart = 16 << 20
	blockSize   = 4 << 20
	alignment   = 4096
)

// fileWriter writes the rest of a large file in whole blocks, one while the next is filled.
type fileWriter struct {
	disk         disk
	file         *os.File
	cached       int
	block, spare []byte
	writing      chan error // nil if no block is on its way
	err          error
}

func fillFile(d disk, f *os.File, fill func(io.Writer) error) error {
	w := &fileWriter{disk: d, file: f}
	defer w.wait()
	if err := fill(w); err != nil || w.wait() != nil || w.block == nil {
		return cmp.Or(err, w.err)
	}
	bypassCache(f, false) // the tail is no whole block
	_, err := d.Write(f, w.block)
	return err
}

func (w *fileWriter) Write(p []byte) (n int, err error) {
	if w.cached < cachedStart {
		n, err = w.disk.Write(w.file, p[:min(len(p), cachedStart-w.cached)])
		if w.cached += n; err != nil || w.cached < cachedStart {
			return n, err
		}
		bypassCache(w.file, true)
		w.block, w.spare = alignedBlock(), alignedBlock()
	}
	for n < len(p) && w.err == nil {
		taken := copy(w.block[len(w.block):blockSize], p[n:])
		if w.block, n = w.block[:len(w.block)+taken], n+taken; len(w.block) == blockSize && w.wait() == nil {
			full, done := w.block, make(chan error, 1)
			go func() { done <- w.writeBlock(full) }()
			w.block, w.spare, w.writing = w.spare[:0], full, done
		}
	}
	return n, w.err
}

// writeBlock goes back to the cache where the file system refuses to do without it.
func (w *fileWriter) writeBlock(block []byte) error {
	n, err := w.disk.Write(w.file, block)
	if errors.Is(err, syscall.EINVAL) {
		bypassCache(w.file, false)
		_, err = w.disk.Write(w.file, block[n:])
	}
	return err
}

func (w *fileWriter) wait() error {
	if w.writing != nil {
		w.err, w.writing = <-w.writing, nil
	}
	return w.err
}

func alignedBlock() []byte {
	room := make([]byte, blockSize+alignment)
	skip := -uintptr(unsafe.Pointer(&room[0])) % alignment
	return room[skip:skip]
}
